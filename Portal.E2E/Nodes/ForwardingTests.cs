using System.Net;
using System.Security.Cryptography;
using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.E2E.Nodes;

public sealed class ForwardingTests
{
    private const string PublicUrl = "https://portal.example/sub/";

    [Theory]
    [OnASharedDatabase]
    public async Task A_forwarded_answer_equals_the_owners_and_an_owner_that_is_down_is_named(string provider)
    {
        await using var nodes = await TwoNodes.StartAsync([
            .. await SharedDatabases.CreateAsync(provider),
            $"--Portal:PublicUrl={PublicUrl}",
        ]);
        var (a, b) = nodes;
        var script = $@"printf latin >$'%\xe9'; head -c 50000000 /dev/urandom > big; {ApiClient.Gate}";
        var id = await nodes.RunOnAsync(b, ApiClient.Bash(script));
        var big = new FileInfo(b.PathOf(id, "big"));
        await Eventually.True(() => File.Exists(big.FullName) && new FileInfo(big.FullName).Length == 50_000_000);
        var output = $"api/v3/jobs/{id}/output";

        Assert.Equal(await HeadersOfAsync(b, $"{output}/big"), await HeadersOfAsync(a, $"{output}/big"));
        await using (var download = await a.Api.GetStreamAsync($"{output}/big"))
        await using (var original = big.OpenRead())
            Assert.Equal(await SHA256.HashDataAsync(original), await SHA256.HashDataAsync(download));

        Assert.Equal("latin", await a.Api.OutputAsync(id, Uri.EscapeDataString("%25%E9")));

        var listing = await a.Api.GetJsonAsync($"sub/{output}");
        Assert.StartsWith($"{PublicUrl}{output}/", (string?)listing["files"]![0]!["url"], StringComparison.Ordinal);
        Assert.True(HasLoadedYarp(a));

        await b.KillAsync();
        try
        {
            Assert.Contains(
                "on the node `b`, which does not answer",
                await a.Api.RefusalAsync(HttpStatusCode.ServiceUnavailable, HttpMethod.Get, $"{output}/big"),
                StringComparison.Ordinal
            );
        }
        finally
        {
            b.OpenGate(id);
            await b.StartAgainAsync();
        }
    }

    [Fact]
    public async Task A_lone_server_does_not_load_the_forwarder()
    {
        await using var server = await PortalProcess.StartAsync();
        var id = await server.Api.SubmitAsync(ApiClient.Bash("echo here"));
        await server.Api.EndOfAsync(id);

        Assert.Equal("here\n", await server.Api.OutputAsync(id));
        Assert.False(HasLoadedYarp(server));
    }

    private static bool HasLoadedYarp(PortalProcess server) =>
        File.ReadAllText($"/proc/{server.ProcessId}/maps").Contains("Yarp.ReverseProxy.dll", StringComparison.Ordinal);

    private static async Task<List<string>> HeadersOfAsync(PortalProcess node, string path)
    {
        using var response = await node.Api.ExpectAsync(HttpStatusCode.OK, HttpMethod.Head, path);
        return
        [
            .. response
                .Headers.NonValidated.Concat(response.Content.Headers.NonValidated)
                .Where(header => header.Key != "Date")
                .Select(header => $"{header.Key}: {header.Value}")
                .Order(),
        ];
    }
}
