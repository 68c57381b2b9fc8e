using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Scheduling;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Jobs;

public sealed class SharedCommitTests
{
    [Fact]
    public async Task A_write_that_fails_takes_none_of_the_others_in_its_commit_with_it()
    {
        await using var portal = await StartPausedAsync();
        var taken = await portal.SubmitAsync(Bash("true"));
        var changed = await portal.SubmitAsync(Bash("true"));
        var broken = await portal.SubmitAsync(Bash("true"));
        var jobStore = portal.Get<JobStore>();

        var withTakenId = await TogetherAsync(portal, () =>
            [Record(portal, "before"), Record(portal, taken.Id), Record(portal, "after")]
        );
        var withFault = await TogetherAsync(portal, () =>
            [
                jobStore.ChangeAsync(changed.Number, Kill),
                jobStore.ChangeAsync(broken.Number, _ => throw new FormatException()),
            ]
        );

        Assert.Equal([null, typeof(PortalException), null], withTakenId.Select(error => error?.GetType()));
        Assert.Equal([null, typeof(FormatException)], withFault.Select(error => error?.GetType()));
        Assert.Equal(
            [taken.Id, broken.Id, "before", "after"],
            (await jobStore.LoadUnfinishedAsync()).Select(job => job.Id)
        );
        Assert.Equal(
            [JobState.Queued, JobState.Killed],
            (await portal.ReloadAsync(changed)).History.Select(change => change.State)
        );
        Assert.Equal(4, portal.Get<Scheduler>().Load.Waiting);
    }

    [Fact]
    public async Task A_taken_id_beside_a_job_that_is_to_be_retried_is_refused_and_stops_nothing()
    {
        await using var portal = await StartPausedAsync();
        var flaky = await portal.SubmitAsync(Bash("true") with { Options = new() { Retry = new() { Attempts = 2 } } });
        static void Fail(Job job) =>
            job.Finish(JobOutcome.Failure(JobPhase.Command, JobMessages.Failed, 1), job.Created);

        var errors = await TogetherAsync(portal, () =>
                [portal.Get<JobStore>().ChangeAsync(flaky.Number, Fail), Record(portal, flaky.Id)]
            )
            .WaitAsync(Testing.Eventually.Timeout);

        Assert.Equal([null, typeof(PortalException)], errors.Select(error => error?.GetType()));
        Assert.True((await portal.ReloadAsync(flaky)).IsRetried);
    }

    [Fact]
    public async Task When_the_database_does_not_answer_the_writes_of_a_commit_wait_for_it_only_once()
    {
        await using var portal = await StartPausedAsync();
        var jobs = await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => portal.SubmitAsync(Bash("true"))));
        var timeouts = 0;

        var errors = await TogetherAsync(portal, () =>
            [
                .. jobs.Select(job =>
                    portal
                        .Get<JobStore>()
                        .ChangeAsync(job.Number, _ =>
                            throw new Npgsql.NpgsqlException($"Time-out {++timeouts}", new TimeoutException())
                        )
                ),
            ]
        );

        Assert.All(errors, error => Assert.Equal("Time-out 1", error?.Message));
    }

    [Theory]
    [InlineData("Portal:Jobs:MaxQueued=3")]
    [InlineData("Portal:Jobs:MaxActivePerUser=3")]
    public async Task A_limit_counts_the_jobs_of_the_same_commit(string limit)
    {
        await using var portal = await StartPausedAsync(limit);

        var refusals = await TogetherAsync(portal, () =>
            [.. Enumerable.Range(0, 8).Select(number => Record(portal, $"job{number}"))]
        );

        Assert.All(refusals, Assert.Null);
        Assert.Equal(
            ["job0", "job1", "job2"],
            (await portal.Get<JobStore>().LoadUnfinishedAsync()).Select(job => job.Id)
        );
    }

    private static void Kill(Job job) => job.TryMoveTo(JobState.Killed, "Killed", job.Created);

    private static async Task<Support.TestPortal> StartPausedAsync(params string[] settings)
    {
        var portal = await StartAsync(settings);
        await portal.Get<QueueControl>().PauseAsync(Admin, null);
        return portal;
    }

    /// <summary>What a submission does from the moment that it asks for a commit.</summary>
    private static Task Record(Support.TestPortal portal, string id)
    {
        var details = new JobDetails
        {
            Request = Bash("true") with { Id = id },
            Attachments = [],
            Candidates = [],
            Origin = JobOrigin.Unknown,
        };
        var job = new Job(Guid.NewGuid(), Identity.Of(Admin), details, 60, DateTimeOffset.UnixEpoch)
        {
            Executor = "local",
        };
        return portal
            .Get<JobStore>()
            .RecordAsync(job, async (db, unsaved) =>
            {
                if (await portal.Get<QueueLimits>().CheckAsync(db, job, unsaved) is not null)
                    Kill(job);
            });
    }

    /// <summary>Begins the writes while the writer is held up by an earlier one, and returns how each failed.</summary>
    private static async Task<Exception?[]> TogetherAsync(Support.TestPortal portal, Func<Task[]> begin)
    {
        var held = new TaskCompletionSource();
        var release = new TaskCompletionSource<Job>(TaskCreationOptions.RunContinuationsAsynchronously);
        var earlier = portal
            .Get<JobWriter>()
            .SaveAsync(null, (_, _) =>
            {
                held.SetResult();
                return release.Task;
            });
        await held.Task.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        var writes = begin();
        release.SetException(new TimeoutException());
        await Assert.ThrowsAsync<TimeoutException>(() => earlier);
        return await Task.WhenAll(writes.Select(async write => await Xunit.Record.ExceptionAsync(() => write)));
    }
}
