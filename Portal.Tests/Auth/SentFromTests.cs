using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Portal.Core.Access;

namespace Portal.Tests.Auth;

[Trait("Database", "Sqlite")]
public sealed class SentFromTests
{
    [Theory]
    [InlineData(null, "127.0.0.1")]
    [InlineData("192.0.2.99", "127.0.0.1")]
    [InlineData("127.0.0.1", "192.0.2.1")]
    public async Task A_job_records_a_forwarded_address_only_as_far_as_trusted_proxies_vouch_for_it(
        string? trustedProxy,
        string expected
    )
    {
        string[] settings = trustedProxy is null ? [] : [$"--Portal:TrustedProxies:0={trustedProxy}"];
        await using var portal = await HostedPortal.StartAsync(settings);
        var token = await portal.TokenAsync("ada", Role.Analyst);
        using var client = portal.Client(token.Secret);

        // The client wrote the first address itself, and a proxy would have appended the second.
        client.DefaultRequestHeaders.Add("X-Forwarded-For", "198.51.100.1, 192.0.2.1");
        var request = JsonNode.Parse(
            """
            {"name": "test", "user": "ada", "version": "1", "commandArgs": "-c true",
             "clusterCriterias": [{"tags": ["type:local"]}], "commandCriteria": ["type:bash"]}
            """
        );
        using var accepted = await client.PostAsJsonAsync("api/v3/jobs", request);

        var job = accepted.EnsureSuccessStatusCode().Headers.Location;
        var metadata = await client.GetFromJsonAsync<JsonObject>($"{job}/metadata");
        Assert.Equal(expected, (string?)metadata!["clientHost"]);
    }
}
