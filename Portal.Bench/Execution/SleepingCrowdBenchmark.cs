using Portal.Bench.Support;
using Portal.Testing;

namespace Portal.Bench.Execution;

/// <summary>What each of 5,000 sleeping jobs costs the server, compared with each of 500.</summary>
internal sealed class SleepingCrowdBenchmark : IBenchmark
{
    private const int Few = 500;
    private const int Many = 5000;

    private static readonly TimeSpan Period = TimeSpan.FromSeconds(30);

    public string Name => "server-sleeping-crowd";

    public async Task RunAsync(Report report)
    {
        await using var portal = await TrivialJobs.StartAsync(
            "exec sleep 900",
            $"--Portal:Jobs:MaxRunning={Many}",
            "--Portal:Jobs:DefaultMemoryMb=1"
        );
        var batches = new List<string>();
        try
        {
            var few = await MeasureAsync(Few);
            var many = await MeasureAsync(Many);
            report.AtMost(1, $"each of {Many} against each of {Few}", many / few, "times");
        }
        finally
        {
            foreach (var batch in batches)
                await portal.Server.Api.KillAsync(batch);

            await WaitForRunningAsync(portal, 0);
        }

        async Task<double> MeasureAsync(int jobs)
        {
            batches.Add(await portal.SubmitBatchAsync(jobs - await portal.LoadAsync("running")));
            await WaitForRunningAsync(portal, jobs);
            await Eventually.True(async () => await portal.CountAsync("INIT") == 0);

            var load = await portal.Server.LoadAsync(Period);
            var microsecondsEach = load * 10_000 / jobs;
            report.Figure($"processor time with {jobs}", load, "% core");
            report.Figure("for each job", microsecondsEach, "µs/s");
            report.Figure("the server's peak resident memory", portal.Server.PeakResidentBytes() / 1e6, "MB");
            return microsecondsEach;
        }
    }

    /// <summary>Gives up only when the number stops changing.</summary>
    private static async Task WaitForRunningAsync(TrivialJobs portal, int wanted)
    {
        var running = await portal.LoadAsync("running");
        while (running != wanted)
        {
            await Task.Delay(500);
            var before = running;
            running = await Eventually.Get(() => portal.LoadAsync("running"), now => now != before);
        }
    }
}
