using Microsoft.EntityFrameworkCore;
using Portal.Core;
using Portal.Core.Batches;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Batches;
using Portal.Core.Persistence;
using Portal.Core.Registry;
using Portal.Core.Scheduling;
using Portal.Testing;
using Portal.Tests.Support;
using static Portal.Core.Jobs.JobState;
using static Portal.Tests.Support.TestPeople;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Sequencing;

/// <summary>When the rows of a batch get their turn.</summary>
public sealed class BatchQueueTests
{
    [Fact]
    public async Task The_limit_can_be_raised_and_lowered_while_it_runs_and_a_kill_ends_every_row()
    {
        await using var portal = await StartAsync("Portal:Jobs:MaxRunning=3");
        var batch = await portal.SubmitAsync(Bash(Gate).Retried(3, 0, "failed", "lost").Each(300, parallel: 2));
        var control = portal.Get<BatchControl>();
        await portal.WaitForCountsAsync(batch, "298 Held, 2 Running");

        await control.SetParallelAsync(Admin, batch.Id, 6);
        await portal.WaitForCountsAsync(batch, "294 Held, 3 Queued, 3 Running");

        await control.SetParallelAsync(Admin, batch.Id, 1);
        Assert.Equal("297 Held, 3 Running", await portal.CountsAsync(batch));
        foreach (var row in (await portal.RowsAsync(batch)).Where(row => row.State == Running))
            portal.OpenGate(row.Job!);
        await portal.WaitForCountsAsync(batch, "296 Held, 1 Running, 3 Succeeded");

        await portal.KillAsync(batch);
        Assert.Equal(Killed, (await portal.EndOfAsync(batch)).State);
        Assert.Equal("297 Killed, 3 Succeeded", await portal.CountsAsync(batch));
        Assert.Empty(await portal.Get<JobStore>().LoadUnfinishedAsync());
    }

    [Fact]
    public async Task A_single_job_goes_before_its_owners_batch_and_jobs_can_be_moved_up()
    {
        await using var portal = await StartAsync("Portal:Jobs:MaxRunning=1");
        var (ada, bob) = (await portal.SignInAsync("ada"), await portal.SignInAsync("bob"));
        var batch = await portal.SubmitAsync(ada, Bash(Gate).Each(150));
        await portal.WaitForCountsAsync(batch, "149 Queued, 1 Running");
        Job[] jobs =
        [
            await portal.SubmitAsync(ada, Bash("true")),
            await portal.SubmitAsync(ada, Bash("true")),
            await portal.SubmitAsync(bob, Bash("true")),
        ];
        var order = portal.Get<QueueOrder>();
        IEnumerable<int> Places() => jobs.Select(job => portal.Get<Scheduler>().Explain(job)!.Place);

        Assert.Equal([2, 3, 1], Places());

        await order.MoveToFrontAsync(ada, jobs[1].Id, ofAll: false);
        Assert.Equal([3, 2, 1], Places());

        await RefusalAsync(Refusal.Forbidden, () => order.MoveToFrontAsync(ada, jobs[0].Id, ofAll: true));
        await order.MoveToFrontAsync(Admin, jobs[0].Id, ofAll: true);
        await portal.StartAgainAsync();
        Assert.Equal([1, 3, 2], Places());
    }

    [Fact]
    public async Task A_batch_waits_while_it_has_no_cluster_and_says_so()
    {
        await using var portal = await StartAsync();
        var batch = await portal.SubmitAsync(Bash(portal.Until("go")).Each(3, parallel: 1));
        await portal.WaitForCountsAsync(batch, "2 Held, 1 Running");

        await SetStatusAsync(ClusterStatus.OutOfService);
        portal.Temp.Write("go", "");
        await Eventually.Get(() => portal.ReloadAsync(batch), job => job.Message.Contains("No further row can start"));
        await SetStatusAsync(ClusterStatus.Up);

        Assert.Equal(Succeeded, (await portal.EndOfAsync(batch)).State);

        Task SetStatusAsync(ClusterStatus status) =>
            portal.EditRegistryAsync(registry =>
                registry.Change<Cluster>("local", local => local with { Status = status })
            );
    }

    [Fact]
    public async Task A_row_that_waits_out_its_delay_leaves_its_place_to_the_next()
    {
        await using var portal = await StartAsync();

        var batch = await portal.SubmitAsync(Bash("((N > 1))").Retried(2, delaySeconds: 600).Each(3, parallel: 1));

        await portal.WaitForCountsAsync(batch, "1 Held, 2 Succeeded");
    }

    [Fact]
    public async Task A_batch_that_cannot_be_moved_on_is_stopped_and_holds_up_no_other_job()
    {
        await using var portal = await StartAsync();
        var batch = await portal.SubmitAsync(Bash(portal.Until("go")).Each(2, parallel: 1));
        await portal.WaitForCountsAsync(batch, "1 Held, 1 Running");
        await portal
            .Get<Database>()
            .WriteAsync(db =>
                db.Set<Batch>()
                    .ExecuteUpdateAsync(set => set.SetProperty(stored => stored.FileColumn, "NO_SUCH_COLUMN"))
            );

        portal.Temp.Write("go", "");

        Assert.Equal(Succeeded, (await portal.RunAsync(Bash("true").AfterAny(batch.Id))).State);
        Assert.StartsWith(JobMessages.InternalError, (await portal.ReloadAsync(batch)).Message);
        Assert.Equal("1 Killed, 1 Succeeded", await portal.CountsAsync(batch));
    }
}
