using Portal.Bench.Support;
using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Dashboard;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Search;

namespace Portal.Bench.Jobs;

/// <summary>
/// The job list and the dashboard with a million stored jobs, beside the same with ten thousand. It times Core's reads
/// alone: drawing a page costs the same at either size, and would only flatter the ratio.
/// </summary>
internal sealed class MillionJobs : IBenchmark
{
    private const int Rounds = 101;

    private static readonly Caller Admin = Caller.Named("admin", Role.Admin);
    private static readonly Caller Runner = Caller.Named("finance", Role.Runner);

    /// <summary>What the Jobs page asks for.</summary>
    private static readonly JobSlice FirstPage = new(0, 50, CountUpTo: 1000);

    public string Name => "jobs-million";

    public async Task RunAsync(Report report)
    {
        var now = DateTimeOffset.UtcNow;
        await using var small = await FilledPortal.WithAsync(10_000, now);
        await using var large = await FilledPortal.WithAsync(1_000_000, now);

        async Task CompareAsync(string what, Func<FilledPortal, Task> read, bool hasGoal = true)
        {
            var times = await Measure.InTurnsAsync(hasGoal ? Rounds : 5, () => read(small), () => read(large));
            what = $"{what}: {times[0]:0.00} ms, then {times[1]:0.00} ms";
            if (hasGoal) report.AtMost(2, what, times[1] / times[0], "times");
            else report.Figure(what, times[1] / times[0], "times");
        }

        foreach (var (what, filter) in Filters(now)) await CompareAsync(what, List(filter));
        await CompareAsync("text without a match", List(new JobFilter { Text = "zebra" }, matches: false));
        await CompareAsync("a runner's list", List(new JobFilter(), caller: Runner));
        await CompareAsync("sorted by name", List(new JobFilter(), JobOrder.ByColumn(hit => hit.Job.Name, descending: false)));
        await CompareAsync("sorted by user", List(new JobFilter(), JobOrder.ByColumn(hit => hit.Job.User, descending: true)));
        await CompareAsync("dashboard, 24 hours", Dashboard(Admin, Period.Day));
        await CompareAsync("dashboard, 30 days", Dashboard(Admin, Period.All[^1]));
        await CompareAsync("a runner's dashboard", Dashboard(Runner, Period.Day));

        // No one index answers these, so they grow with the jobs that they must pass over.
        await CompareAsync("user and failed", List(new JobFilter { User = new("ml"), States = [JobState.Failed] }), hasGoal: false);
        await CompareAsync("start of many words", List(new JobFilter { Text = "re" }), hasGoal: false);
        await CompareAsync("user pattern", List(new JobFilter { User = new TextPattern("%ance") }), hasGoal: false);
        await CompareAsync("sorted by run time", List(new JobFilter(), JobOrder.ByColumn(JobOrder.RunTime(now), descending: true)), hasGoal: false);
    }

    private static (string What, JobFilter Filter)[] Filters(DateTimeOffset now) =>
    [
        ("no filter", new()),
        ("text", new() { Text = "churn" }),
        ("text, half a word", new() { Text = "inven" }),
        ("text, an id", new() { Text = MadeUpJobs.IdOf(9000) }),
        ("id", new() { Id = new(MadeUpJobs.IdOf(9000)) }),
        ("running", new() { States = JobStates.Started }),
        ("succeeded", new() { States = [JobState.Succeeded] }),
        ("failed", new() { States = [JobState.Failed, JobState.Invalid] }),
        ("user", new() { User = new("ml") }),
        ("tag", new() { Tags = ["topic:fraud"] }),
        ("cluster", new() { ClusterName = new("gpu-slurm") }),
        ("command", new() { CommandName = new("hive") }),
        ("last 24 hours", new() { Created = new(now.AddDays(-1), null) }),
        ("a day long ago", new() { Created = new(now.AddDays(-28), now.AddDays(-27)) }),
        ("failed in 7 days", new() { States = [JobState.Failed, JobState.Invalid], Created = new(now.AddDays(-7), null) }),
        ("user and waiting", new() { User = new("etl"), States = [JobState.Queued] }),
    ];

    private static Func<FilledPortal, Task> List(JobFilter filter, IReadOnlyList<JobOrder>? order = null, Caller? caller = null, bool matches = true) => async portal =>
    {
        var found = await portal.Get<JobSearch>().SearchAsync(caller ?? Admin, filter, order ?? JobOrder.NewestFirst, FirstPage);
        Measure.Check(found.Jobs.Count > 0 == matches, "A search did not find what the made-up jobs hold.");
    };

    private static Func<FilledPortal, Task> Dashboard(Caller caller, Period period) => async portal =>
        Measure.Check((await portal.Get<DashboardQueries>().ReadAsync(caller, period)).Outcomes.Total > 0, "The dashboard counted no job.");
}
