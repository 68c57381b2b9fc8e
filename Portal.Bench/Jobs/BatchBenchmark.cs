using System.Diagnostics;
using Portal.Bench.Execution;
using Portal.Bench.Support;
using Portal.Testing;

namespace Portal.Bench.Jobs;

/// <summary>What a row costs in a batch of 100,000 against one of 10,000, and that batch's page against one of 100.</summary>
internal sealed class BatchBenchmark : IBenchmark
{
    private const int Small = 10_000;
    private const int Large = 100_000;
    private const int Rounds = 3;
    private const int RowsPerRound = 1000;

    public string Name => "batch-rows";

    public async Task RunAsync(Report report)
    {
        await using var small = await StartAsync();
        await using var large = await StartAsync();

        // Each round adds a batch, and kills the one before. The last of each size is then run.
        var ids = new Dictionary<TrivialJobs, string>();
        var sent = new Dictionary<TrivialJobs, List<double>> { [small] = [], [large] = [] };
        for (var round = 0; round <= Rounds; round++)
        {
            foreach (var (portal, rows) in ((TrivialJobs, int)[])[(small, Small), (large, Large)])
            {
                if (ids.TryGetValue(portal, out var earlier))
                    await KillAsync(portal, earlier);

                var watch = Stopwatch.StartNew();
                ids[portal] = await portal.SubmitBatchAsync(rows);
                sent[portal].Add(watch.Elapsed.TotalMicroseconds / rows);
            }
        }

        Compare(
            report,
            "submitting a row",
            sent[small].Skip(1).Percentile(50),
            sent[large].Skip(1).Percentile(50),
            "µs"
        );

        var ran = await Measure.InterleavedAsync(
            Rounds,
            () => RunRowsAsync(small, ids[small]),
            () => RunRowsAsync(large, ids[large])
        );
        Compare(report, "running a row", ran[0] / RowsPerRound, ran[1] / RowsPerRound, "ms");

        var hundred = await large.SubmitBatchAsync(100);
        await using var browser = await BenchBrowser.SignInAsync(large.Server);
        var opened = await Measure.InterleavedAsync(7, () => OpenAsync(hundred), () => OpenAsync(ids[large]));
        report.Figure("the page of 100 rows", opened[0], "ms");
        report.Figure("the page of 100,000 rows", opened[1], "ms");
        report.AtMost(2, "100,000 against 100", opened[1] / opened[0], "times");

        report.Figure("the server's peak memory with 10,000", small.Server.PeakResidentBytes() >> 20, "MB");
        report.Figure("the server's peak memory with 100,000", large.Server.PeakResidentBytes() >> 20, "MB");

        async Task OpenAsync(string id)
        {
            await browser.Page.GotoAsync(new Uri(large.Server.Url, $"batches/{id}").ToString());
            await browser.Page.Locator(".row-cell").First.WaitForAsync();
        }
    }

    private static async Task<TrivialJobs> StartAsync()
    {
        var portal = await TrivialJobs.StartAsync();
        await portal.PauseAsync(true);
        return portal;
    }

    private static void Compare(Report report, string what, double small, double large, string unit)
    {
        report.Figure($"{what} of 10,000", small, unit);
        report.Figure($"{what} of 100,000", large, unit);
        report.AtMost(1.2, "100,000 against 10,000", large / small, "times");
    }

    private static async Task KillAsync(TrivialJobs portal, string id)
    {
        await portal.Server.Api.KillAsync(id);
        await portal.Server.Api.EndOfAsync(id);
    }

    /// <summary>Lets the queue run until that many more rows have succeeded.</summary>
    private static async Task RunRowsAsync(TrivialJobs portal, string id)
    {
        var goal = await SucceededAsync() + RowsPerRound;
        await portal.PauseAsync(false);
        while (await SucceededAsync() < goal)
            await Task.Delay(250);

        await portal.PauseAsync(true);
        await Eventually.True(async () => await portal.LoadAsync("running") == 0);

        async Task<int> SucceededAsync()
        {
            var counts = (await portal.Server.Api.GetJsonAsync($"api/portal/batches/{id}"))["counts"]!;
            Measure.Check(counts["failed"] is null, "Some rows failed.");
            return (int?)counts["succeeded"] ?? 0;
        }
    }
}
