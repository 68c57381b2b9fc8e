using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Audit;
using Portal.Core.Jobs;
using Portal.Core.Scheduling;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Scheduling;

public sealed class PausingTests
{
    [Fact]
    public async Task A_pause_holds_new_jobs_through_a_restart_and_lets_running_ones_finish()
    {
        await using var portal = await StartAsync();
        var running = await portal.WaitForAsync(await portal.SubmitAsync(Bash(Gate)), JobState.Running);

        await portal.Get<QueueControl>().PauseAsync(Admin, "upgrade");
        var held = await portal.SubmitAsync(Bash("true"));
        await portal.StartAgainAsync();
        portal.OpenGate(running);

        Assert.Equal(JobState.Succeeded, (await portal.EndOfAsync(running)).State);
        var scheduler = portal.Get<Scheduler>();
        Assert.Contains(
            "the queue is paused (upgrade)",
            scheduler.Explain(await portal.ReloadAsync(held))?.Reason,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "the queue is paused",
            scheduler.Forecast(await portal.Get<JobPlanner>().PreviewAsync(Admin, Bash("true")))?.Reason,
            StringComparison.Ordinal
        );

        await portal.Get<QueueControl>().ResumeAsync(Admin);

        Assert.Equal(JobState.Succeeded, (await portal.EndOfAsync(held)).State);
    }

    [Fact]
    public async Task Only_what_changes_the_queue_is_audited()
    {
        await using var portal = await StartAsync();
        var queue = portal.Get<QueueControl>();

        await queue.ResumeAsync(Admin);
        await queue.PauseAsync(Admin, "first");
        await queue.PauseAsync(Admin, "second");
        await queue.ResumeAsync(Admin);

        var entries = await portal.Get<AuditLog>().SearchAsync(Admin, new AuditFilter { Kind = "queue" }, 9);
        Assert.Equal([("resumed", null), ("paused", "first")], entries.Select(entry => (entry.Action, entry.Note)));
    }

    [Fact]
    public async Task Only_an_admin_may_pause_or_resume()
    {
        await using var portal = await StartAsync();
        var queue = portal.Get<QueueControl>();
        var analyst = Caller.Named("analyst", Role.Analyst);

        Assert.Equal(
            Refusal.Forbidden,
            (await Assert.ThrowsAsync<PortalException>(() => queue.PauseAsync(analyst, null))).Kind
        );
        Assert.Equal(
            Refusal.Forbidden,
            (await Assert.ThrowsAsync<PortalException>(() => queue.ResumeAsync(analyst))).Kind
        );
    }
}
