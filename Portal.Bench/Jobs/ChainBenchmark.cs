using System.Text.Json.Nodes;
using Portal.Bench.Execution;
using Portal.Bench.Support;
using Portal.Testing;

namespace Portal.Bench.Jobs;

/// <summary>40 jobs of 10 ms, each after the last, from the first submission to the last end, against a shell loop.</summary>
internal sealed class ChainBenchmark : IBenchmark
{
    private const int Jobs = 40;
    private const string Work = "sleep 0.01";

    public string Name => "job-chain";

    public async Task RunAsync(Report report)
    {
        using var temp = new TempFolder();
        await using var portal = await TrivialJobs.StartAsync(Work);
        var times = await Measure.InterleavedAsync(
            9,
            () => ThroughputBenchmark.RunBareAsync(temp, $"for n in {{1..{Jobs}}}; do {Work}; done"),
            () => RunChainAsync(portal)
        );

        report.Figure("a shell loop", times[0], "ms");
        report.Figure("Portal", times[1], "ms");
        report.AtMost(2.5, "Portal against the loop", times[1] / times[0], "times");
    }

    private static async Task RunChainAsync(TrivialJobs portal)
    {
        var last = await portal.SubmitAsync();
        for (var job = 1; job < Jobs; job++)
        {
            var request = TrivialJobs.Request.DeepClone().AsObject();
            request["metadata"] = new JsonObject { ["portal"] = new JsonObject { ["after"] = new JsonArray(last) } };
            last = await portal.Server.Api.SubmitAsync(request);
        }

        // It runs only if all before it have succeeded.
        Measure.Check(await portal.Server.Api.EndOfAsync(last) == "SUCCEEDED", "The chain did not succeed.");
    }
}
