using System.Net;
using System.Text.Json.Nodes;
using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.E2E.Nodes;

/// <summary>Two real servers, `a` and `b`, that started at the same moment on one empty database.</summary>
internal sealed record TwoNodes(PortalProcess A, PortalProcess B) : IAsyncDisposable
{
    public static async Task<TwoNodes> StartAsync(params string[] settings)
    {
        var nodes = new TwoNodes(
            PortalProcess.Prepare(["--Portal:Nodes:Name=a", .. settings]),
            PortalProcess.Prepare(["--Portal:Nodes:Name=b", .. settings])
        );

        // By default an archive goes into the data folder of the node that accepted the job, whichever node writes it.
        var archives = $"--Portal:Jobs:ArchiveRoot={nodes.A.Temp.PathOf("archives")}";
        try
        {
            await Task.WhenAll(nodes.A.StartAgainAsync(archives), nodes.B.StartAgainAsync(archives));
            return nodes;
        }
        catch
        {
            await Task.WhenAll(nodes.A.KillAsync(), nodes.B.KillAsync());
            throw;
        }
    }

    public static string IdOf(PortalProcess node) => File.ReadAllText(Path.Combine(node.DataFolder, "node-id"));

    /// <summary>What one node's list says of another.</summary>
    public static async Task<JsonNode> DescribeAsync(PortalProcess asked, PortalProcess node) =>
        (await asked.Api.GetJsonAsync("api/portal/nodes"))
            .AsArray()
            .Single(entry => (string?)entry!["id"] == IdOf(node))!;

    public static Task DrainAsync(PortalProcess node, bool draining = true) =>
        node.Api.ExpectAsync(
            HttpStatusCode.NoContent,
            draining ? HttpMethod.Put : HttpMethod.Delete,
            $"api/portal/nodes/{IdOf(node)}/drain"
        );

    public PortalProcess OtherThan(PortalProcess node) => node == A ? B : A;

    /// <summary>Submits a job through the other node, and returns once it runs on this one.</summary>
    public async Task<string> RunOnAsync(PortalProcess node, object request)
    {
        var other = OtherThan(node);
        await DrainAsync(other);
        var id = await other.Api.SubmitAsync(request);
        await Eventually.Get(() => other.Api.StatusAsync(id), status => status != "INIT");
        await DrainAsync(other, draining: false);
        return id;
    }

    public async Task<PortalProcess> LeaderAsync() =>
        (
            await Eventually.Get(
                async () =>
                    (bool)(await DescribeAsync(A, A))["leader"]! ? A
                    : (bool)(await DescribeAsync(B, B))["leader"]! ? B
                    : null,
                leader => leader is not null
            )
        )!;

    public async ValueTask DisposeAsync()
    {
        // `b` goes first, since it may still be writing an archive into the folder of `a`.
        await using (A)
            await B.DisposeAsync();
    }
}
