using System.Net;
using System.Text.Json;
using Microsoft.AspNetCore.SignalR;
using Microsoft.AspNetCore.SignalR.Client;
using Portal.E2E.Nodes;
using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.E2E.Teams;

public sealed class SharingOnTwoNodesTests
{
    [Theory]
    [OnASharedDatabase]
    public async Task A_reader_gets_all_from_the_other_node_and_a_stream_ends_with_the_membership_or_the_share(
        string provider
    )
    {
        await using var nodes = await TwoNodes.StartAsync([
            .. await SharedDatabases.CreateAsync(provider),
            "--Portal:Jobs:RunAs=Server",
            "--Portal:Auth:RecheckSeconds=1",
        ]);
        var (a, b) = nodes;
        var refusal = await a.Api.RefusalAsync(
            HttpStatusCode.PreconditionFailed,
            HttpMethod.Put,
            "api/portal/secrets/DB",
            new { value = "a value" }
        );
        Assert.Contains("give every node the same Portal:Secrets:Key", refusal);

        const string Key = "--Portal:Secrets:Key=one key for both nodes, of 32 characters";
        await Task.WhenAll(a.StartAgainAsync(Key), b.StartAgainAsync(Key));
        var token = (string)
            (await a.Api.PostJsonAsync("api/portal/tokens", new { name = "test", user = "bob" }))["token"]!;
        await a.Api.PutJsonAsync("api/portal/teams/data", new { members = (string[])["bob"] });
        await a.Api.PutJsonAsync("api/portal/secrets/DB", new { value = "set on the other node" });
        var options = new { secrets = (string[])["DB"], share = (string[])["team:data"] };
        var id = await nodes.RunOnAsync(b, ApiClient.BashWith(options, $"echo \"${{#DB}} $DB\"; {ApiClient.Gate}"));
        using var bob = new ApiClient(a.Url, token);

        await Eventually.Get(() => bob.OutputAsync(id), output => output == "21 ***\n");
        await bob.GetJsonAsync($"api/portal/jobs/{id}/statistics");
        Assert.Single((await bob.GetJsonAsync($"api/portal/jobs/{id}/search?q=21"))["matches"]!.AsArray());
        await bob.ExpectAsync(HttpStatusCode.Forbidden, HttpMethod.Delete, $"api/v3/jobs/{id}");

        await using var hub = new HubConnectionBuilder()
            .WithUrl(new Uri(a.Url, "hubs/jobs"), http =>
                http.AccessTokenProvider = () => Task.FromResult<string?>(token)
            )
            .Build();
        await hub.StartAsync();
        async Task ExpectStreamToEndAfterAsync(Func<Task> change)
        {
            using var timeout = new CancellationTokenSource(Eventually.Timeout);
            await using var chunks = hub.StreamAsync<JsonElement>("Tail", id, "stdout", 0, timeout.Token)
                .GetAsyncEnumerator();
            Assert.True(await chunks.MoveNextAsync());
            await change();
            var ended = await Assert.ThrowsAsync<HubException>(async () => await chunks.MoveNextAsync());
            Assert.Contains("belongs to admin", ended.Message);
        }

        await ExpectStreamToEndAfterAsync(() => b.Api.PutJsonAsync("api/portal/teams/data", new { }));
        await bob.ExpectAsync(HttpStatusCode.Forbidden, HttpMethod.Get, $"api/v3/jobs/{id}/output/stdout");

        await b.Api.PutJsonAsync($"api/portal/jobs/{id}/shares", (string[])["user:bob"]);
        await ExpectStreamToEndAfterAsync(() =>
            b.Api.PutJsonAsync($"api/portal/jobs/{id}/shares", Array.Empty<string>())
        );
    }
}
