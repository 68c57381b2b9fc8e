using System.Text;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging.Abstractions;
using Portal.Api.Usage;
using Portal.Core;
using Portal.Core.Auth;
using Portal.Core.Jobs;
using Portal.Core.Outputs;
using Portal.Core.Persistence;
using Portal.Core.Statistics;
using Portal.Core.Usage;
using Portal.Testing;
using Portal.Tests.Archives;
using Portal.Tests.Support;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Usage;

public sealed class UsageReportTests
{
    private static readonly DateTimeOffset InMarch = new(2026, 3, 10, 12, 0, 0, TimeSpan.Zero);
    private static readonly UsageRequest March = UsageRequest.MonthOf(new DateOnly(2026, 3, 1));
    private static readonly UsageRequest Ever = new(new DateOnly(2020, 1, 1), new DateOnly(2100, 1, 1));

    [Fact]
    public async Task Jobs_add_up_in_each_grouping_and_what_was_not_measured_stays_unknown()
    {
        await using var portal = await StartAsync();
        await PastJob.StoreAsync(
            portal,
            Past("a") with
            {
                Tags = ["etl", "nightly"],
                CpuSeconds = 4,
                PeakMemoryMb = 100,
            },
            Past("b") with
            {
                Tags = ["etl"],
                CpuSeconds = 1.5,
                PeakMemoryMb = 2000,
                State = JobState.Failed,
            },
            Past("c") with
            {
                Command = "hive",
                State = JobState.Killed,
            },
            Past("d") with
            {
                User = "bob",
                Cluster = "hpc",
                Run = TimeSpan.FromSeconds(60),
            },
            Past("e") with
            {
                User = "cat",
                Wait = null,
                State = JobState.Failed,
            }
        );

        var byUser = await ReadAsync(portal, March);

        Assert.Equal(new UsageFigures(5, 2, 90, 5.5, 2, 1024, 1050, 2000, 2, 1), byUser.Total);
        Assert.Equal(
            [
                new UsageLine("bob", new UsageFigures(1, 0, 60, null, 0, 1024, null, null, 0, 0)),
                new UsageLine("ann", new UsageFigures(3, 1, 30, 5.5, 2, 1024, 1050, 2000, 2, 1)),
                new UsageLine("cat", new UsageFigures(1, 1, 0, null, 0, null, null, null, 0, 0)),
            ],
            byUser.Lines
        );
        Assert.Equal([("hpc", 1), ("prod", 4)], await CountsAsync(portal, UsageGrouping.Cluster));
        Assert.Equal([("spark", 4), ("hive", 1)], await CountsAsync(portal, UsageGrouping.Command));
        Assert.Equal([(null, 3), ("etl", 2), ("nightly", 1)], await CountsAsync(portal, UsageGrouping.Tag));
        Assert.Equal(byUser.Total, (await ReadAsync(portal, March with { By = UsageGrouping.Tag })).Total);
    }

    [Fact]
    public async Task A_job_counts_on_the_day_that_it_ended_and_a_long_range_is_cut_into_months()
    {
        await using var portal = await StartAsync();
        var april = new DateTimeOffset(2026, 4, 1, 0, 0, 0, TimeSpan.Zero);
        await PastJob.StoreAsync(
            portal,
            Past("last of March") with
            {
                Created = april.AddSeconds(-12),
            },
            Past("into April") with
            {
                Created = april.AddSeconds(-11),
            }
        );

        var march = await ReadAsync(portal, March);
        var spring = await ReadAsync(portal, new UsageRequest(new DateOnly(2026, 2, 15), new DateOnly(2026, 5, 2)));

        Assert.Equal((31, 1, 1), (march.Steps.Count, march.Steps[^1].Figures.Jobs, march.Total.Jobs));
        Assert.Equal(
            [(15, 28, 0), (1, 31, 1), (1, 30, 1), (1, 2, 0)],
            spring.Steps.Select(step => (step.From.Day, step.To.Day, step.Figures.Jobs))
        );
    }

    [Fact]
    public async Task What_a_job_used_outlives_its_record_also_if_nobody_had_looked()
    {
        await using var portal = await StartAsync(AfterTheJob.CleanAtOnce);
        var job = await portal.SubmitAsync(Bash($"printf -v held %20000000s; {Gate}"));
        await Eventually.True(() => portal.Get<UsageSampler>().Watch(job)?.PeakMemoryBytes > 20_000_000);
        portal.OpenGate(job);
        await portal.SettledAsync(job);
        await Eventually.True(() => portal.Get<UsageSampler>().Watch(job) is null);

        Assert.Equal(1, await portal.CleanRecordsAsync());
        await portal.StartAgainAsync();

        var total = (await ReadAsync(portal, Ever)).Total;
        Assert.True(total is { Jobs: 1, CpuSeconds: > 0, MemoryUsedMb: >= 19, MemoryAskedMb: 1024 }, $"{total}");
    }

    [Fact]
    public async Task Each_job_counts_once_however_many_nodes_count_at_a_time()
    {
        await using var portal = await StartAsync();
        await PastJob.StoreAsync(portal, Past("first"));
        await ReadAsync(portal, March);
        await PastJob.StoreAsync(portal, Enumerable.Range(0, 1200).Select(index => Past($"job-{index}")));
        var counter = portal.Get<UsageCounter>();

        var isComplete = await counter.CatchUpAsync(CancellationToken.None, maxBatches: 1);
        await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => Task.Run(() => CountAsAnotherNodeAsync(portal))));

        Assert.False(isComplete);
        Assert.Equal(1201, (await ReadAsync(portal, March)).Total.Jobs);
    }

    [Fact]
    public async Task A_job_of_the_first_release_gets_its_figures_from_its_statistics()
    {
        await using var portal = await StartAsync();
        await portal
            .Get<Database>()
            .WriteAsync(async db =>
            {
                await using var transaction = await db.Database.BeginTransactionAsync();
                var job = db.Add(Past("old").ToJob()).Entity;
                await db.SaveChangesAsync();
                db.Add(new StoredUsage(job.Number, new JobUsage(7, 1, 30 << 20, 1, 0, []), StreamSnapshot.None));
                await db.SaveChangesAsync();
                await transaction.CommitAsync();
                return job;
            });

        var total = (await ReadAsync(portal, March)).Total;

        var stored = await portal.Get<Database>().ReadAsync(db => db.Set<Job>().SingleAsync());
        Assert.Equal((7, 30), (total.CpuSeconds, total.MemoryUsedMb));
        Assert.Equal((7, 30 << 20), (stored.CpuSeconds, stored.PeakMemoryBytes));
    }

    [Theory]
    [InlineData("nobody", null, "nobody named `nobody`")]
    [InlineData(null, "none", "no team `none`")]
    public async Task An_unknown_person_or_team_is_named(string? user, string? team, string message)
    {
        await using var portal = await StartAsync();

        var refusal = await Assert.ThrowsAsync<PortalException>(() =>
            ReadAsync(portal, March with { User = user, Team = team })
        );

        Assert.Contains(message, refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task In_the_csv_a_tag_stays_text_and_an_unknown_figure_is_empty()
    {
        await using var portal = await StartAsync();
        await PastJob.StoreAsync(portal, Past("a") with { Tags = ["=1+1,\"x\""] });

        var csv = UsageCsv.Write(await ReadAsync(portal, March with { By = UsageGrouping.Tag }), UsageGrouping.Tag);

        Assert.Equal("\"'=1+1,\"\"x\"\"\",1,0,10,,0,1024,,,0,0", Encoding.UTF8.GetString(csv).Split("\r\n")[1]);
    }

    private static async Task CountAsAnotherNodeAsync(TestPortal portal)
    {
        // With a database of its own, it does not share this node's write lock.
        using var database = new Database(portal.Get<IDatabaseEngine>());
        using var counter = new UsageCounter(
            database,
            portal.Get<RememberedRoles>(),
            TimeProvider.System,
            NullLogger<UsageCounter>.Instance
        );
        await counter.CatchUpAsync(CancellationToken.None);
    }

    private static PastJob Past(string id) => new(id) { Created = InMarch };

    private static Task<UsageReport> ReadAsync(TestPortal portal, UsageRequest request) =>
        portal.Get<UsageQueries>().ReadAsync(Admin, request);

    private static async Task<IEnumerable<(string?, long)>> CountsAsync(TestPortal portal, UsageGrouping by) =>
        (await ReadAsync(portal, March with { By = by })).Lines.Select(line => (line.Name, line.Figures.Jobs));
}
