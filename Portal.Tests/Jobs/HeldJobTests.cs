using Portal.Api.Jobs;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Search;
using Portal.Core.Scheduling;
using Portal.Tests.Support;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Jobs;

public sealed class HeldJobTests
{
    [Fact]
    public async Task A_held_job_takes_no_place_in_the_queue_even_after_a_restart_and_runs_once_it_is_queued()
    {
        await using var portal = await StartAsync("Portal:Jobs:MaxRunning=1");
        var held = await HoldAsync(portal);
        await portal.StartAgainAsync();

        await portal.RunAsync(Bash("true"));
        held = await portal.ReloadAsync(held);
        Assert.Equal((JobState.Held, "Waiting for the test."), (held.State, held.Message));
        Assert.Equal((GenieStatus.Init, StateGroup.Waiting), (held.State.ToGenie(), held.State.Group()));
        Assert.DoesNotContain(held.Number, portal.Get<Scheduler>().Known);

        await portal
            .Get<JobStore>()
            .ChangeAsync(held.Number, job =>
                job.TryMoveTo(JobState.Queued, JobMessages.Accepted, DateTimeOffset.UtcNow)
            );
        Assert.Equal(JobState.Succeeded, (await portal.EndOfAsync(held)).State);
    }

    [Fact]
    public async Task A_held_job_is_killed_at_once()
    {
        await using var portal = await StartAsync();
        var held = await HoldAsync(portal);

        await portal.KillAsync(held);

        Assert.Equal(JobState.Killed, (await portal.ReloadAsync(held)).State);
    }

    [Fact]
    public async Task A_skipped_job_has_ended_and_reads_as_failed()
    {
        await using var portal = await StartAsync();
        var held = await HoldAsync(portal);

        var skipped = await portal
            .Get<JobStore>()
            .ChangeAsync(held.Number, job =>
                job.Finish(new JobOutcome(JobState.Skipped, "It never came."), DateTimeOffset.UtcNow)
            );

        Assert.Equal((GenieStatus.Failed, StateGroup.Failed), (skipped.State.ToGenie(), skipped.State.Group()));
        Assert.Empty(await portal.Get<JobStore>().LoadUnfinishedAsync());
    }

    [Fact]
    public async Task An_ending_that_cannot_follow_the_state_is_an_error_and_changes_nothing()
    {
        await using var portal = await StartAsync();
        var held = await HoldAsync(portal);

        foreach (var ending in (JobState[])[JobState.Succeeded, JobState.Queued])
        {
            await Assert.ThrowsAsync<IllegalEndingException>(() =>
                portal
                    .Get<JobStore>()
                    .ChangeAsync(held.Number, job => job.Finish(new JobOutcome(ending, ""), DateTimeOffset.UtcNow))
            );
        }

        Assert.Equal(JobState.Held, (await portal.ReloadAsync(held)).State);
    }

    private static async Task<Job> HoldAsync(TestPortal portal)
    {
        var plan = await portal.Get<JobPlanner>().PreviewAsync(Admin, Bash("true"));
        var details = new JobDetails
        {
            Request = plan.Request,
            Placement = plan.Route.Placement,
            CommandLine = plan.CommandLine,
            Candidates = [],
            Attachments = [],
            Origin = JobOrigin.Unknown,
        };
        var job = new Job(
            Guid.NewGuid(),
            Identity.Of(Admin),
            details,
            60,
            DateTimeOffset.UtcNow,
            heldFor: "Waiting for the test."
        )
        {
            Executor = plan.Executor!.Name,
        };
        await portal.Get<JobStore>().RecordAsync(job, (_, _) => Task.CompletedTask);
        return job;
    }
}
