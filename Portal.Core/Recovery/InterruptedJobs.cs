using Microsoft.EntityFrameworkCore;
using Portal.Core.Execution;
using Portal.Core.Jobs;
using Portal.Core.Persistence;

namespace Portal.Core.Recovery;

/// <summary>After a restore, brings the unfinished jobs and the executors' launches into agreement.</summary>
internal sealed class InterruptedJobs(
    IEnumerable<IJobExecutor> executors,
    JobStore jobStore,
    Database database,
    ThisNode node,
    TimeProvider clock
)
{
    /// <returns>How many launches had no record, and were stopped.</returns>
    public async Task<int> ReconcileAsync(CancellationToken cancellation)
    {
        var stopped = 0;
        foreach (var executor in executors.Where(executor => executor.ControlFolder is not null))
        {
            // Listed before the records are read, so that what another node launches meanwhile has one.
            var launched = LaunchRecords.KeysOf(executor).Union(executor.FindRunning()).ToList();
            var unfinished = await jobStore.LoadUnfinishedAsync();
            await Task.WhenAll(
                unfinished
                    .Where(job => job.Executor == executor.Descriptor.Name)
                    .Select(job => ReconcileAsync(job, launched.Contains(job.Key)))
            );

            var known = await database.ReadAsync(db =>
                db.Set<Job>().Select(job => job.Key).Where(key => launched.Contains(key)).ToListAsync(cancellation)
            );
            var unknown = launched.Except(known).ToList();
            await Task.WhenAll(unknown.Select(key => executor.CleanUpAsync(key, cancellation)));
            stopped += unknown.Count;
        }

        return stopped;
    }

    private async Task ReconcileAsync(Job job, bool isLaunched)
    {
        if (job.State.IsWaiting() && isLaunched)
        {
            // It started after the backup. The dispatcher follows it from here, as after a crash.
            await jobStore.ChangeAsync(job.Number, waiting =>
            {
                waiting.ReviewAt = null;
                waiting.Release(clock.GetUtcNow());
                waiting.TryClaim(node, clock.GetUtcNow());
            });
        }
        else if (job.State.IsStarted() && job.NodeId == node.Id && job.Handle is null && !isLaunched)
        {
            // The dispatcher would delete its folder and launch it, perhaps for the second time.
            const string Why = "it was about to start when the restored backup was made, and may have run since";
            await jobStore.ChangeAsync(job.Number, staging => staging.GiveUp(Why, clock.GetUtcNow()));
        }
    }
}
