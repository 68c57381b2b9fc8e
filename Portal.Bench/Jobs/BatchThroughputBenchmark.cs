using System.Diagnostics;
using Portal.Bench.Execution;
using Portal.Bench.Support;
using Portal.Testing;

namespace Portal.Bench.Jobs;

/// <summary>Rows a second of one batch of <c>/bin/true</c>, from its submission to its end, compared with bare bash.</summary>
internal sealed class BatchThroughputBenchmark : IBenchmark
{
    private const int Rows = 10_000;
    private const int WarmUpRows = 1000;

    public string Name => "batch-throughput";

    public async Task RunAsync(Report report)
    {
        using var temp = new TempFolder();
        await using var portal = await TrivialJobs.StartAsync();
        var bare = await ThroughputBenchmark.BareRateAsync(temp);
        await RunAsync(portal, WarmUpRows);

        var (own, jobs) = (portal.Server.ProcessorTime(), portal.Server.JobsProcessorTime());
        var watch = Stopwatch.StartNew();
        await RunAsync(portal, Rows);
        var rate = Rows / watch.Elapsed.TotalSeconds;

        report.Figure("bare bash -c in a new folder", bare, "jobs/s");
        report.Figure("Portal", rate, "rows/s");
        report.Figure(
            "the server's processor time for a row",
            (portal.Server.ProcessorTime() - own).TotalMilliseconds / Rows,
            "ms"
        );
        report.Figure(
            "that of its supervisor, run script and command",
            (portal.Server.JobsProcessorTime() - jobs).TotalMilliseconds / Rows,
            "ms"
        );
        report.AtLeast(0.4, "Portal against bare", rate / bare, "times");
    }

    private static async Task RunAsync(TrivialJobs portal, int rows)
    {
        var id = await portal.SubmitBatchAsync(rows);
        string? status;
        do
        {
            await Task.Delay(100);
            status = (string?)(await portal.Server.Api.GetJsonAsync($"api/v3/jobs/{id}/status"))["status"];
        } while (status is "INIT" or "RUNNING");

        Measure.Check(status == "SUCCEEDED", "Some rows did not succeed.");
    }
}
