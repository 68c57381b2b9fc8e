using System.Net;
using System.Text.Json.Nodes;
using Portal.Bench.Support;
using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.Bench.Execution;

/// <summary>A server with its default settings, and one command that does next to nothing.</summary>
internal sealed class TrivialJobs(PortalProcess server) : IAsyncDisposable
{
    public const int Clients = 8;

    public PortalProcess Server => server;

    public static JsonObject Request { get; } =
        new()
        {
            ["name"] = "trivial",
            ["user"] = "admin",
            ["version"] = "1",
            ["clusterCriterias"] = new JsonArray(new JsonObject { ["tags"] = new JsonArray("type:local") }),
            ["commandCriteria"] = new JsonArray("type:trivial"),
        };

    public static async Task<TrivialJobs> StartAsync(string executable = "/bin/true", params string[] settings)
    {
        var server = await PortalProcess.StartAsync(settings);
        string[] names = ["trivial"];
        string[] tags = ["type:trivial"];
        await server.Api.ExpectAsync(
            HttpStatusCode.Created,
            HttpMethod.Post,
            "api/v3/commands",
            new
            {
                id = names[0],
                name = names[0],
                user = "admin",
                version = "1",
                status = "ACTIVE",
                tags,
                executable,
            }
        );
        await server.Api.ExpectAsync(
            HttpStatusCode.NoContent,
            HttpMethod.Post,
            "api/v3/clusters/local/commands",
            names
        );
        return new TrivialJobs(server);
    }

    public static Task InParallelAsync(int count, Func<int, Task> work) =>
        Parallel.ForAsync(0, count, new ParallelOptions { MaxDegreeOfParallelism = Clients }, async (index, _) =>
            await work(index)
        );

    public Task<string> SubmitAsync() => server.Api.SubmitAsync(Request);

    public async Task<string> SubmitBatchAsync(int count)
    {
        var id = Guid.NewGuid().ToString();
        var rows = Enumerable.Range(1, count).Select(n => new { number = $"{n}", file = $"part-{n:000000}.csv" });
        await server.Api.ExpectAsync(
            HttpStatusCode.Accepted,
            HttpMethod.Post,
            "api/portal/batches",
            new
            {
                id,
                request = Request,
                rows,
            }
        );
        return id;
    }

    /// <summary>Returns when all of them have succeeded.</summary>
    public async Task RunAsync(int count)
    {
        var before = await CountAsync("SUCCEEDED");
        await InParallelAsync(count, _ => SubmitAsync());
        await Eventually.True(async () => await CountAsync("INIT,RUNNING") == 0);
        Measure.Check(await CountAsync("SUCCEEDED") == before + count, "Some jobs did not succeed.");
    }

    public Task PauseAsync(bool paused) =>
        server.Api.ExpectAsync(
            HttpStatusCode.NoContent,
            paused ? HttpMethod.Put : HttpMethod.Delete,
            "api/portal/queue/pause"
        );

    public async Task<int> CountAsync(string statuses) =>
        (int)(await server.Api.GetJsonAsync($"api/v3/jobs?size=1&status={statuses}"))["page"]!["totalElements"]!;

    public async Task<int> LoadAsync(string figure) =>
        (int)(await server.Api.GetJsonAsync("api/portal/queue"))["load"]![figure]!;

    /// <summary>Jobs that are still queued are deleted with the data folder.</summary>
    public async ValueTask DisposeAsync()
    {
        await PauseAsync(true);
        await Eventually.True(async () => await LoadAsync("running") == 0);
        await server.KillAsync();
        server.Temp.Dispose();
    }
}
