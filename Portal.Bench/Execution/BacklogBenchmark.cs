using System.Collections.Concurrent;
using System.Diagnostics;
using Portal.Bench.Support;

namespace Portal.Bench.Execution;

/// <summary>Throughput under a standing queue: for each job that ends, a client submits another.</summary>
internal sealed class BacklogBenchmark : IBenchmark
{
    private const int Jobs = 1000;

    // The clients follow this many jobs at once, so that their polling does not set the pace.
    private const int Stride = 50;

    public string Name => "job-backlog";

    public async Task RunAsync(Report report)
    {
        var (small, large) = (await RateAsync(1000), await RateAsync(10_000));
        report.Figure("1,000 waiting", small, "jobs/s");
        report.Figure("10,000 waiting", large, "jobs/s");
        report.AtLeast(0.8, "10,000 against 1,000", large / small, "times");
    }

    private static async Task<double> RateAsync(int waiting)
    {
        await using var portal = await TrivialJobs.StartAsync();
        var queue = new ConcurrentQueue<string>();
        Task SubmitAsync(int count) => TrivialJobs.InParallelAsync(count, async _ => queue.Enqueue(await portal.SubmitAsync()));

        await portal.RunAsync(2 * Jobs);
        await portal.PauseAsync(true);
        await SubmitAsync(waiting);
        await portal.PauseAsync(false);
        var rates = new List<double>();
        while (rates.Count < 3)
        {
            var watch = Stopwatch.StartNew();
            for (var ended = 0; ended < Jobs; ended += Stride)
            {
                await SubmitAsync(Stride);
                var last = Enumerable.Range(0, Stride).Select(_ => queue.TryDequeue(out var id) ? id : "").ToList()[^1];
                Measure.Check(await portal.Server.Api.EndOfAsync(last) == "SUCCEEDED", "A job did not succeed.");
            }

            rates.Add(Jobs / watch.Elapsed.TotalSeconds);
        }

        var left = (int)(await portal.Server.Api.GetJsonAsync("api/portal/queue"))["load"]!["waiting"]!;
        Measure.Check(left > waiting * 0.8, $"The queue shrank to {left}.");
        return rates.Percentile(50);
    }
}
