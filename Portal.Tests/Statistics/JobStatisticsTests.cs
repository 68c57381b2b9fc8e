using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Outputs;
using Portal.Core.Statistics;
using Portal.Testing;
using Portal.Tests.Support;

namespace Portal.Tests.Statistics;

public sealed class JobStatisticsTests
{
    /// <summary>Spins until its own shell has used 0.3 s in user mode, however busy the machine is.</summary>
    private const string Burn =
        "until read -ra stat </proc/$BASHPID/stat; ((stat[13] >= 30)); do for ((i = 0; i < 1000; i++)); do :; done; "
        + "done";

    [Fact]
    public async Task The_whole_tree_is_measured_and_kept_with_the_finished_job()
    {
        await using var portal = await TestPortal.StartAsync();
        var bystander = await portal.SubmitAsync(TestPortal.Bash("exec sleep 600"));
        var job = await portal.SubmitAsync(
            TestPortal.Bash(
                $"""
                printf 12345; printf 678 >&2; ({Burn})
                (setsid bash -c '{Burn}; printf -v held %20000000s; {TestPortal.Gate}' &)
                {TestPortal.Gate}
                """
            )
        );
        await using var tail = portal
            .Get<LogTails>()
            .TailAsync(TestPortal.Admin, job.Id, "stdout", 0)
            .GetAsyncEnumerator();
        await tail.MoveNextAsync();

        var live = await Eventually.Get(
            () => StatisticsAsync(portal, job),
            seen => seen.Usage is { CpuSeconds: >= 0.6, PeakMemoryBytes: > 20_000_000 }
        );
        Assert.Equal(
            (false, 8, new StreamSnapshot(5, 5, 5, 1, 0, Viewers: 1)),
            (live.Ended, live.Usage.PrintedBytes, live.Streams)
        );
        Assert.True(
            (await StatisticsAsync(portal, bystander)).Usage is { CpuSeconds: < 0.3, PeakMemoryBytes: < 10_000_000 }
        );

        portal.OpenGate(job);
        Assert.False(await tail.MoveNextAsync());
        await Eventually.True(async () =>
            await portal.Get<UsageStore>().FindAsync(job) is not null && portal.Get<UsageSampler>().Watch(job) is null
        );
        var ended = await StatisticsAsync(portal, job);
        await portal.StartAgainAsync();

        var kept = await StatisticsAsync(portal, job);
        Assert.Equivalent(ended, kept, strict: true);
        Assert.Equal((true, live.Streams with { Viewers = 0 }), (kept.Ended, kept.Streams));
        Assert.Equal(live.Usage.Series, kept.Usage.Series.Take(live.Usage.Series.Count));
        Assert.Equal(kept.Usage.PeakMemoryBytes, kept.Usage.Series.Max(point => point.MemoryBytes));

        // The restarted server samples the job that it adopted.
        await Eventually.Get(() => StatisticsAsync(portal, bystander), seen => seen.Usage.PeakProcesses >= 1);
    }

    [Fact]
    public async Task After_a_restart_no_rate_is_made_up_for_the_time_before()
    {
        await using var portal = await TestPortal.StartAsync();
        var job = await portal.SubmitAsync(TestPortal.Bash($"({Burn}); printf 12345; exec sleep 600"));
        await Eventually.True(() => portal.Read(job) == "12345");

        await portal.StartAgainAsync();

        var sampled = await Eventually.Get(() => StatisticsAsync(portal, job), seen => seen.Usage.Series.Count > 0);
        var usage = sampled.Usage;
        Assert.Equal((0, 5), (usage.Series[0].PrintedPerSecond, usage.PrintedBytes));
        Assert.InRange(usage.CpuSeconds!.Value, 0.3, 10);
        Assert.InRange(usage.MeasuredFromSeconds, 0.3, usage.Series[0].Seconds);

        await portal.KillAsync(job);
        var stored = await Eventually.Get(() => portal.Get<UsageStore>().FindAsync(job), found => found is not null);
        Assert.Equal(usage.MeasuredFromSeconds, stored!.Usage.MeasuredFromSeconds);

        // Its processes still hold their processor time, but its peak may have come before the restart.
        job = await portal.ReloadAsync(job);
        Assert.InRange(job.CpuSeconds!.Value, 0.3, 10);
        Assert.Null(job.PeakMemoryBytes);
    }

    [Fact]
    public async Task A_job_that_is_never_sampled_stores_nothing_and_still_has_its_times_and_size()
    {
        await using var portal = await TestPortal.StartAsync();

        // On a busy machine even this job may last long enough to be sampled.
        var job = await Eventually.Get(
            () => portal.RunAsync(TestPortal.Bash("printf abc")),
            ran => ran.Finished - ran.Started < TimeSpan.FromMilliseconds(100)
        );
        await portal.StartAgainAsync();

        Assert.Null(await portal.Get<UsageStore>().FindAsync(job));
        var statistics = await StatisticsAsync(portal, job);
        Assert.Equal(JobUsage.None with { PrintedBytes = 3 }, statistics.Usage);
        var (queued, staging, running) = statistics.Times;
        Assert.Equal((job.Finished - job.Created)!.Value.TotalSeconds, queued + staging + running, tolerance: 0.001);
    }

    [Fact]
    public async Task A_job_killed_in_the_queue_was_only_ever_queued_and_only_its_owner_may_ask()
    {
        await using var portal = await TestPortal.StartAsync("Portal:Jobs:MaxRunning=1");
        await portal.WaitForAsync(await portal.SubmitAsync(TestPortal.Bash(TestPortal.Gate)), JobState.Running);
        var job = await portal.SubmitAsync(TestPortal.Bash("true"));
        await Eventually.Get(
            () => StatisticsAsync(portal, job),
            seen => seen.Times is { QueuedSeconds: > 0.05, StagingSeconds: 0 }
        );

        await portal.KillAsync(job);

        job = await portal.EndOfAsync(job);
        Assert.Equal(
            new JobTimes((job.Updated - job.Created).TotalSeconds, 0, 0),
            (await StatisticsAsync(portal, job)).Times
        );
        var refusal = await Assert.ThrowsAsync<PortalException>(() =>
            portal.Get<StatisticsQueries>().GetAsync(Caller.Named("other", Role.Analyst), job.Id)
        );
        Assert.Equal(Refusal.Forbidden, refusal.Kind);
    }

    [Theory]
    [InlineData(2000, false, 16)]
    [InlineData(2000, true, 2)]
    [InlineData(1_000_000, false, 60)]
    public void Passes_grow_rarer_with_the_processes_unless_somebody_watches(
        int processes,
        bool watched,
        int seconds
    ) => Assert.Equal(TimeSpan.FromSeconds(seconds), UsageSampler.MinInterval(processes, watched));

    private static Task<JobStatistics> StatisticsAsync(TestPortal portal, Job job) =>
        portal.Get<StatisticsQueries>().GetAsync(TestPortal.Admin, job.Id);
}
