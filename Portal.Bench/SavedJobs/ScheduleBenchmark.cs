using System.Globalization;
using System.Text.Json.Nodes;
using Portal.Bench.Execution;
using Portal.Bench.Support;
using Portal.Testing;

namespace Portal.Bench.SavedJobs;

/// <summary>What schedules cost while none is due, how soon a due one runs, and many that are due at once.</summary>
internal sealed class ScheduleBenchmark : IBenchmark
{
    private const string PrintTime = "/bin/date +%s%N";
    private const string Root = "api/portal/saved-jobs";
    private const int Idle = 10_000;
    private const int Due = 1000;
    private const int Samples = 60;

    private static readonly TimeSpan IdleWindow = TimeSpan.FromSeconds(30);

    public string Name => "schedules";

    public async Task RunAsync(Report report)
    {
        await using var portal = await TrivialJobs.StartAsync(PrintTime);
        await portal.RunAsync(100);
        var without = await IdleShareAsync(portal);
        var distant = CronAt(DateTimeOffset.UtcNow.AddDays(100));
        await TrivialJobs.InParallelAsync(Idle, index => SaveAsync(portal, $"idle-{index}", distant));
        var with = await IdleShareAsync(portal);
        report.Figure("idle, with no schedule", without, "% core");
        report.AtMost(1, $"added by {Idle:N0} schedules", with - without, "% core");

        var (direct, scheduled) = await LatenciesAsync(portal);
        report.Figure("from a submission to its command", direct, "ms");
        report.Figure("from a due time to its command", scheduled, "ms");
        report.AtMost(2, "scheduled against submitted", scheduled / direct, "times");

        report.Figure($"{Due:N0} due in one second, until all ran once", await CrowdAsync(portal), "s");
    }

    private static string CronAt(DateTimeOffset time) =>
        $"{time.Second} {time.Minute} {time.Hour} {time.Day} {time.Month} *";

    private static Task<JsonNode> SaveAsync(TrivialJobs portal, string id, string? cron) =>
        portal.Server.Api.PutJsonAsync(
            $"{Root}/{id}",
            new
            {
                name = id,
                request = TrivialJobs.Request,
                schedule = cron is null ? null : new { cron },
            }
        );

    private static async Task<JsonArray> RunsAsync(TrivialJobs portal, string id) =>
        (await portal.Server.Api.GetJsonAsync($"{Root}/{id}/runs"))["runs"]!.AsArray();

    /// <summary>The first window lets the runtime finish compiling and collecting what came before.</summary>
    private static async Task<double> IdleShareAsync(TrivialJobs portal)
    {
        await Task.Delay(IdleWindow);
        var before = portal.Server.ProcessorTime();
        await Task.Delay(IdleWindow);
        return (portal.Server.ProcessorTime() - before) / IdleWindow * 100;
    }

    /// <summary>A schedule fires each second, and a job is submitted at each half second between, so both meet the same load.</summary>
    private static async Task<(double Direct, double Scheduled)> LatenciesAsync(TrivialJobs portal)
    {
        await SaveAsync(portal, "each-second", "* * * * * *");
        var submitted = new List<(string Job, DateTimeOffset At)>();
        while (submitted.Count < Samples)
        {
            await Task.Delay(1500 - DateTimeOffset.UtcNow.Millisecond);
            var at = DateTimeOffset.UtcNow;
            submitted.Add((await portal.SubmitAsync(), at));
        }

        await SaveAsync(portal, "each-second", null);
        await Eventually.True(async () => await portal.CountAsync("INIT,RUNNING") == 0);
        var runs = (await RunsAsync(portal, "each-second"))
            .Select(run => (Job: (string?)run!["job"], At: (DateTimeOffset)run["logicalTime"]!))
            .ToList();
        Measure.Check(runs.TrueForAll(run => run.Job is not null), "An occurrence did not run.");
        return (
            submitted.Select(job => DelayOf(job.Job, job.At)).Percentile(50),
            runs.Select(run => DelayOf(run.Job!, run.At)).Percentile(50)
        );

        double DelayOf(string job, DateTimeOffset from)
        {
            var nanoseconds = long.Parse(
                File.ReadAllText(portal.Server.PathOf(job, "stdout")),
                CultureInfo.InvariantCulture
            );
            return (DateTimeOffset.UnixEpoch.AddTicks(nanoseconds / 100) - from).TotalMilliseconds;
        }
    }

    private static async Task<double> CrowdAsync(TrivialJobs portal)
    {
        var before = await portal.CountAsync("SUCCEEDED");
        var due = DateTimeOffset.FromUnixTimeSeconds(DateTimeOffset.UtcNow.ToUnixTimeSeconds() + 30);
        await TrivialJobs.InParallelAsync(Due, index => SaveAsync(portal, $"due-{index}", CronAt(due)));
        Measure.Check(DateTimeOffset.UtcNow < due, "They were not all saved in time.");

        await Task.Delay(due - DateTimeOffset.UtcNow);
        await Eventually.True(async () => await portal.CountAsync("SUCCEEDED") >= before + Due);
        var seconds = (DateTimeOffset.UtcNow - due).TotalSeconds;
        await TrivialJobs.InParallelAsync(Due, async index =>
            Measure.Check(
                await RunsAsync(portal, $"due-{index}") is [{ } run] && (string?)run["state"] == "succeeded",
                "A schedule did not run once."
            )
        );
        Measure.Check(await portal.CountAsync("INIT,RUNNING,SUCCEEDED") == before + Due, "There are jobs too many.");
        return seconds;
    }
}
