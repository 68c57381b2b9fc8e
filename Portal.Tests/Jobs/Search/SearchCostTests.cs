using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Search;
using Portal.Core.Persistence;
using Portal.Tests.Sequencing;
using Portal.Tests.Support;
using SQLitePCL;

namespace Portal.Tests.Jobs.Search;

/// <summary>
/// Protects the job list's query plans by counting the instructions that SQLite runs, which unlike a time is the same
/// on every run. Portal gathers no statistics, so SQLite plans for a few thousand jobs as it does for a million.
/// </summary>
[Trait("Database", "Sqlite")]
public sealed class SearchCostTests : IAsyncLifetime
{
    private const int Many = JobMatches.FewMatches + 100;
    private const int PageSize = 5;
    private const int InstructionsPerTick = 50;

    private static readonly DateTimeOffset Noon = new(2026, 1, 5, 12, 0, 0, TimeSpan.Zero);

    private TestPortal _portal = null!;

    public async ValueTask InitializeAsync() =>
        _portal = await TestPortal.StartAsync("Portal:Database:Provider=Sqlite", "Portal:Database:ConnectionString=");

    public ValueTask DisposeAsync() => _portal.DisposeAsync();

    [Fact]
    public async Task With_no_filter_or_one_in_any_order_a_page_costs_no_more_as_jobs_pile_up()
    {
        await PastJob.StoreAsync(_portal, CommonJobs(0, Many));
        await PastJob.StoreAsync(_portal, RareJob());
        var views = Views().ToList();
        var before = new List<Cost>();
        foreach (var view in views)
            before.Add(await MeasureAsync(view));

        await PastJob.StoreAsync(_portal, CommonJobs(Many, Many));

        var costlier = new List<string>();
        foreach (var (view, earlier) in views.Zip(before))
        {
            var later = await MeasureAsync(view);
            if (later.Instructions > earlier.Instructions + Many)
                costlier.Add($"{view.Name}: {earlier.Instructions} instructions, then {later.Instructions}");
        }

        Assert.True(costlier.Count == 0, string.Join('\n', costlier));
    }

    [Fact]
    public async Task A_words_jobs_far_down_the_list_are_sorted_without_reading_their_rows()
    {
        await PastJob.StoreAsync(_portal, CommonJobs(0, Many));
        await PastJob.StoreAsync(_portal, CommonJobs(Many, Many).Select(job => job with { Name = "daily" }));

        foreach (var order in (JobOrder[])[JobOrder.NewestFirst, JobOrder.ByName(descending: false)])
        {
            var cost = await MeasureAsync(new View("far", TestPortal.Admin, new() { Text = "week" }, order));

            Assert.DoesNotContain("\"Jobs\"", cost.Statements[^1]);
        }
    }

    [Fact]
    public async Task The_list_opens_without_passing_over_the_rows_of_a_batch()
    {
        await PastJob.StoreAsync(_portal, CommonJobs(0, Many));
        var batch = await _portal.RunAsync(TestPortal.Bash("true").Each(1));
        var view = new View("folded", TestPortal.Admin, new() { IsFolded = true }, JobOrder.NewestFirst);
        var before = await MeasureAsync(view);

        await PastJob.StoreAsync(_portal, CommonJobs(Many, Many));
        await _portal
            .Get<Database>()
            .WriteAsync(db =>
                db.Set<Job>()
                    .Where(job => job.Number > Many + 2)
                    .ExecuteUpdateAsync(set => set.SetProperty(job => job.BatchNumber, batch.Number))
            );

        Assert.InRange((await MeasureAsync(view)).Instructions, 1, before.Instructions + Many);
    }

    [Fact]
    public async Task A_mix_of_filters_looks_at_each_job_only_a_few_times()
    {
        await PastJob.StoreAsync(_portal, CommonJobs(0, Many));
        var filter = new JobFilter
        {
            Text = "weekly report",
            Tags = ["common"],
            States = [JobState.Succeeded, JobState.Failed],
        };

        var cost = await MeasureAsync(new View("mix", TestPortal.Admin, filter, JobOrder.NewestFirst));

        Assert.InRange(cost.Instructions / Many, 1, 200);
    }

    private static IEnumerable<PastJob> CommonJobs(int first, int count) =>
        Enumerable
            .Range(first, count)
            .Select(n => new PastJob($"{n}")
            {
                Name = "weekly report",
                Tags = ["common"],
                Created = Noon.AddSeconds(n),
            });

    private static PastJob RareJob() =>
        new("odd")
        {
            Name = "zebra",
            User = "bob",
            Cluster = "test",
            Command = "hive",
            Tags = ["rare"],
            State = JobState.Failed,
            Created = Noon.AddDays(-1),
        };

    private static IEnumerable<View> Views()
    {
        var filters = new Dictionary<string, JobFilter>
        {
            ["no filter"] = new(),
            ["a common word"] = new() { Text = "week" },
            ["two common words"] = new() { Text = "week rep" },
            ["a rare word"] = new() { Text = "zeb" },
            ["a common tag"] = new() { Tags = ["common"] },
            ["a rare tag"] = new() { Tags = ["rare"] },
            ["a common state"] = new() { States = [JobState.Succeeded] },
            ["rare states"] = new() { States = [JobState.Failed, JobState.Invalid] },
            ["a common user"] = new() { User = new("ann") },
            ["a rare user"] = new() { User = new("bob") },
            ["a common pattern"] = new() { User = new("%nn") },
            ["a common cluster"] = new() { ClusterName = new("prod") },
            ["a rare cluster"] = new() { ClusterName = new("test") },
            ["a common command"] = new() { CommandName = new("spark") },
            ["a rare command"] = new() { CommandName = new("hive") },
            ["a common cluster id"] = new() { ClusterId = "prod-id" },
            ["a rare cluster id"] = new() { ClusterId = "test-id" },
            ["a common command id"] = new() { CommandId = "spark-id" },
            ["a rare command id"] = new() { CommandId = "hive-id" },
            ["a busy time"] = new() { Created = new(Noon, null) },
            ["a quiet time"] = new() { Created = new(null, Noon) },

            ["an id"] = new() { Id = new("odd") },
        };

        foreach (var (orderName, order) in Orders(descending: false).Concat(Orders(descending: true)))
        {
            foreach (var (filterName, filter) in filters)
                yield return new View($"{filterName}, by {orderName}", TestPortal.Admin, filter, order);

            foreach (var runner in (string[])["ann", "bob"])
                yield return new View($"{runner}'s, by {orderName}", Caller.Named(runner, Role.Runner), new(), order);
        }
    }

    private static IEnumerable<(string Name, JobOrder Order)> Orders(bool descending)
    {
        var direction = descending ? "descending" : "ascending";
        yield return ($"arrival {direction}", JobOrder.ByArrival(descending));
        yield return ($"name {direction}", JobOrder.ByName(descending));
        yield return ($"wait {direction}", JobOrder.ByWait(Noon, descending));
        yield return ($"run time {direction}", JobOrder.ByRunTime(Noon, descending));

        string[] columns = [nameof(Job.State), nameof(Job.User), nameof(Job.ClusterName), nameof(Job.CommandName)];
        foreach (var column in columns)
            yield return ($"{column} {direction}", JobOrder.ByColumn(column, descending));
    }

    private Task<Cost> MeasureAsync(View view) =>
        _portal
            .Get<Database>()
            .ReadAsync(async db =>
            {
                await db.Database.OpenConnectionAsync();
                var connection = ((SqliteConnection)db.Database.GetDbConnection()).Handle;
                var instructions = 0;
                var statements = new List<string>();
                raw.sqlite3_trace(connection, (object _, string sql) => statements.Add(sql), null);
                raw.sqlite3_progress_handler(
                    connection,
                    InstructionsPerTick,
                    _ =>
                    {
                        instructions += InstructionsPerTick;
                        return 0;
                    },
                    null
                );
                try
                {
                    var matches = await JobMatches.FindAsync(
                        await SearchConditions.CreateAsync(db, view.Caller, view.Filter)
                    );
                    Assert.NotEmpty(await matches.ReadPageAsync(view.Order, 0, PageSize));
                    await matches.CountAsync(JobMatches.FewMatches + 1);
                    return new Cost(instructions, statements);
                }
                finally
                {
                    // The connection goes back to a pool.
                    raw.sqlite3_trace(connection, (strdelegate_trace?)null, null);
                    raw.sqlite3_progress_handler(connection, 0, null, null);
                    await db.Database.CloseConnectionAsync();
                }
            });

    private sealed record View(string Name, Caller Caller, JobFilter Filter, JobOrder Order);

    private sealed record Cost(int Instructions, List<string> Statements);
}
