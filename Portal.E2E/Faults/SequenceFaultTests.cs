using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Portal.E2E.Nodes;
using Portal.E2E.Support;
using Portal.Testing;
using static Portal.E2E.Faults.PatientClient;

namespace Portal.E2E.Faults;

/// <summary>Servers are killed at random under retries, diamonds of jobs and a capped batch. Each launch writes to one log.</summary>
public sealed class SequenceFaultTests
{
    private const int Series = 4;
    private const int Diamonds = 3;
    private const int Parallel = 3;

    private static readonly string[] Settings = ["--Portal:Jobs:MaxRunning=5"];

    private static int Rows => FaultSizes.Jobs / 2;

    [Fact]
    public async Task On_one_node_nothing_runs_twice_is_missed_or_stays_held()
    {
        await using var server = await PortalProcess.StartAsync(Settings);

        await RunAsync(server);
    }

    [Theory]
    [OnASharedDatabase]
    public async Task On_two_nodes_nothing_runs_twice_is_missed_or_stays_held(string provider)
    {
        await using var nodes = await TwoNodes.StartAsync([
            .. await SharedDatabases.CreateAsync(provider),
            .. Settings,
            "--Portal:Nodes:SilenceSeconds=120",
        ]);

        await RunAsync(nodes.A, nodes.B);
    }

    private static async Task RunAsync(params PortalProcess[] nodes)
    {
        var log = nodes[0].Temp.Write("launches", "");
        var requests = RequestsFor(log).ToList();
        string[] expected =
        [
            .. from series in Enumerable.Range(1, Series)
            from attempt in Enumerable.Range(1, 3)
            select $"flaky-{series} {attempt}",
            .. requests.Select(IdOf).Where(id => id.Contains("diamond")).Select(id => $"{id} 1"),
            .. Enumerable
                .Range(1, Rows)
                .SelectMany(row => Enumerable.Range(1, row % 5 == 0 ? 2 : 1).Select(attempt => $"row-{row} {attempt}")),
            "sum 1",
        ];
        List<string> Launches() => [.. File.ReadLines(log).Where(line => line != "end")];

        var random = new Random(FaultSizes.Seed);
        var submitting = SubmitAsync(nodes, requests);
        foreach (
            var after in Enumerable
                .Range(0, FaultSizes.Kills)
                .Select(_ => random.Next(1, expected.Length))
                .Order()
                .ToList()
        )
        {
            await Eventually.True(() => Launches().Count >= after || submitting.IsFaulted);
            await Task.Delay(random.Next(60));
            await nodes[random.Next(nodes.Length)].StartAgainAsync();
        }

        await submitting;
        var api = nodes[0].Api;
        foreach (var id in requests.Select(IdOf))
        {
            var job = await Eventually.Get(
                () => api.GetJsonAsync($"api/portal/jobs/{id}"),
                job => (bool)job["settled"]!,
                $"{id} settles"
            );
            Assert.True((string?)job["attempts"]!.AsArray()[^1]!["state"] == "succeeded", job.ToJsonString());
        }

        Assert.Equal(expected.Order(), Launches().Order());
        Assert.InRange(MostRowsAtOnce(log), 1, Parallel);
        Assert.Equal($"{Rows}\n", await api.OutputAsync("sum"));
        Assert.Equal("top\ntop\n", await api.OutputAsync("diamond-1-join"));
        Assert.Null((await api.GetJsonAsync("api/v3/jobs?status=INIT,RUNNING"))["_embedded"]);
    }

    private static string IdOf(JsonObject request) => (string)request["id"]!;

    private static int MostRowsAtOnce(string log)
    {
        var running = 0;
        return File.ReadLines(log)
            .Max(line =>
                running +=
                    line == "end" ? -1
                    : line.StartsWith("row-", StringComparison.Ordinal) ? 1
                    : 0
            );
    }

    private static IEnumerable<JsonObject> RequestsFor(string log)
    {
        var rows = Enumerable.Range(1, Rows).Select(row => new { N = row });
        yield return Request(
            "row-$N",
            new { batch = new { rows, parallel = Parallel }, retry = new { attempts = 2, delaySeconds = 0 } },
            $"sleep 0.1; touch out; echo end >> {log}; ((N % 5 || PORTAL_ATTEMPT == 2))"
        );
        yield return Request("sum", new { }, "ls row-*/out | wc -l", "job:batch/out");

        for (var n = 1; n <= Math.Max(Series, Diamonds); n++)
        {
            yield return Request(
                $"flaky-{n}",
                new { retry = new { attempts = 5, delaySeconds = n % 2 } },
                "sleep 0.2; ((PORTAL_ATTEMPT == 3))"
            );
            if (n > Diamonds)
                continue;

            var diamond = $"diamond-{n}";
            yield return Request($"{diamond}-top", new { }, $"sleep 0.{n}; echo top > top");
            yield return Request($"{diamond}-left", new { }, "sleep 0.3; cp top left", $"job:{diamond}-top/top");
            yield return Request(
                $"{diamond}-right",
                new { afterAny = new[] { $"flaky-{n}" } },
                "cp top right",
                $"job:{diamond}-top/top"
            );
            yield return Request(
                $"{diamond}-join",
                new { },
                "cat left right",
                $"job:{diamond}-left/left",
                $"job:{diamond}-right/right"
            );
        }

        JsonObject Request(string label, object options, string script, params string[] dependencies)
        {
            var request = ApiClient.BashWith(options, $"echo {label} $PORTAL_ATTEMPT >> {log}; {script}");
            request["id"] = label.Contains('$') ? "batch" : label;
            request["dependencies"] = new JsonArray([.. dependencies.Select(address => JsonValue.Create(address))]);
            return request;
        }
    }

    /// <summary>A conflict means that an earlier try was recorded, though its answer was lost.</summary>
    private static async Task SubmitAsync(PortalProcess[] nodes, List<JsonObject> requests)
    {
        foreach (var (index, request) in requests.Index())
        {
            var node = nodes[index % nodes.Length];
            using var api = new ApiClient(node.Url, node.Token);
            await UntilAnsweredAsync(
                () => api.PostAsJsonAsync("api/v3/jobs", request),
                HttpStatusCode.Accepted,
                HttpStatusCode.Conflict
            );
        }
    }
}
