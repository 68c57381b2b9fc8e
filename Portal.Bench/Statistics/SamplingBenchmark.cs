using Portal.Bench.Support;
using Portal.E2E.Support;

namespace Portal.Bench.Statistics;

/// <summary>The server's processor time while 700 jobs sleep, beside its time with none. Sampling is only a part of the difference.</summary>
internal sealed class SamplingBenchmark : IBenchmark
{
    private const int Jobs = 700;

    public string Name => "statistics-idle";

    public async Task RunAsync(Report report)
    {
        await using var server = await PortalProcess.StartAsync($"--Portal:Jobs:MaxRunning={Jobs}", "--Portal:Jobs:DefaultMemoryMb=1");
        report.Figure("no job", await LoadAsync(TimeSpan.FromSeconds(5)), "% core");

        var last = "";
        for (var i = 0; i < Jobs; i++) last = await server.Api.SubmitAsync(ApiClient.Bash("exec sleep 600"));
        await server.Api.WaitForAsync(last, "RUNNING");
        report.AtMost(3, $"{Jobs} sleeping jobs", await LoadAsync(TimeSpan.FromSeconds(40)), "% core");

        var usage = (await server.Api.GetJsonAsync($"api/portal/jobs/{last}/statistics"))["usage"]!;
        Measure.Check(usage["peakMemoryBytes"] is not null, "The last job was never sampled.");

        async Task<double> LoadAsync(TimeSpan period)
        {
            // The runtime goes on compiling for a while after a burst of work.
            await Task.Delay(TimeSpan.FromSeconds(5));
            var before = server.ProcessorTime();
            await Task.Delay(period);
            return 100 * (server.ProcessorTime() - before) / period;
        }
    }
}
