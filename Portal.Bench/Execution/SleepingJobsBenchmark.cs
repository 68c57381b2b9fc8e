using Microsoft.Playwright;
using Portal.Bench.Support;
using Portal.E2E.Support;

namespace Portal.Bench.Execution;

/// <summary>
/// What 700 sleeping jobs cost one node, compared with the same node with one: processor time, memory, and the time
/// that its pages take.
/// </summary>
internal sealed class SleepingJobsBenchmark : IBenchmark
{
    private const int Jobs = 700;

    public string Name => "server-sleeping-jobs";

    public async Task RunAsync(Report report)
    {
        await using var server = await PortalProcess.StartAsync(
            $"--Portal:Jobs:MaxRunning={Jobs}",
            "--Portal:Jobs:DefaultMemoryMb=1"
        );
        var job = await server.LaunchAsync("echo asleep; exec sleep 600");
        (string Name, string Path, string Shows)[] pages =
        [
            ("dashboard", "", ".figure strong"),
            ("job list", "jobs", ".job-table .main-cell"),
            ("job page", $"jobs/{job}", ".log-line"),
        ];
        var withOne = await PageTimesAsync();
        report.Figure("processor time with one job", await server.LoadAsync(TimeSpan.FromSeconds(10)), "% core");

        await TrivialJobs.InParallelAsync(Jobs - 2, _ => server.Api.SubmitAsync(ApiClient.Bash("exec sleep 600")));
        var last = await server.LaunchAsync("exec sleep 600");
        report.AtMost(3, $"processor time with {Jobs}", await server.LoadAsync(TimeSpan.FromSeconds(40)), "% core");
        Measure.Check(
            (int)(await server.Api.GetJsonAsync("api/portal/queue"))["load"]!["running"]! == Jobs,
            "Not all jobs are running."
        );
        Measure.Check(
            (await server.Api.GetJsonAsync($"api/portal/jobs/{last}/statistics"))["usage"]!["peakMemoryBytes"]
                is not null,
            "The last job was never sampled."
        );

        foreach (var (page, one, many) in pages.Zip(withOne, await PageTimesAsync()))
        {
            report.Figure($"{page.Name} with one job", one, "ms");
            report.AtMost(Math.Round(2 * one), $"{page.Name} with {Jobs}", many, "ms");
        }

        report.Figure("the server's peak resident memory", server.PeakResidentBytes() / 1e6, "MB");

        async Task<double[]> PageTimesAsync()
        {
            await using var browser = await BenchBrowser.SignInAsync(server);
            return await Measure.InterleavedAsync(
                5,
                [
                    .. pages.Select(page =>
                        (Func<Task>)(
                            async () =>
                            {
                                await browser.Page.GotoAsync(
                                    $"{server.Url}{page.Path}",
                                    new() { WaitUntil = WaitUntilState.Commit }
                                );
                                await browser.Page.WaitForFunctionAsync(
                                    "selector => document.querySelector(selector)",
                                    page.Shows
                                );
                            }
                        )
                    ),
                ]
            );
        }
    }
}
