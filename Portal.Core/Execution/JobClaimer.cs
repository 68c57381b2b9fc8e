using Microsoft.Extensions.Logging;
using Portal.Core.Jobs;
using Portal.Core.Scheduling;

namespace Portal.Core.Execution;

/// <summary>Claims a job for this node in the database, after the scheduler has given it a slot.</summary>
internal sealed partial class JobClaimer(
    RetryingJobStore jobStore,
    Scheduler scheduler,
    JobDirectories directories,
    ThisNode node,
    TimeProvider clock,
    ILogger<JobClaimer> logger
)
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(5);

    /// <summary>
    /// Null, with the slot freed, when the job was killed, another node claimed it, or the claim failed.
    /// </summary>
    public async Task<Job?> TryClaimAsync(QueueEntry entry, CancellationToken shutdown)
    {
        try
        {
            // Checked before the claim, so that a leftover folder never counts as the job's, not even for a moment.
            var isFolderFree = !directories.IsTaken(entry.JobId);
            var job = await jobStore.ChangeAsync(
                entry.Number,
                current => current.TryClaim(node, clock.GetUtcNow(), isFolderFree),
                shutdown
            );
            if (job.State.IsStarted() && job.NodeId == node.Id)
                return job;

            scheduler.Release(entry.Number);

            // A row that its batch took back may be queued again by now, which the scheduler ignored while it held the slot.
            if (job.State == JobState.Held && await jobStore.FindAsync(entry.Number, shutdown) is { } current)
                scheduler.Observe(current);
        }
        catch (Exception error) when (!shutdown.IsCancellationRequested)
        {
            LogClaimFailed(error, entry.JobId);
            scheduler.Release(entry.Number);
            await RequeueLaterAsync(entry, shutdown);
        }

        return null;
    }

    /// <summary>
    /// The database may still have the job as queued, and nothing else would tell the scheduler again.
    /// </summary>
    private async Task RequeueLaterAsync(QueueEntry entry, CancellationToken shutdown)
    {
        await Task.Delay(RetryDelay, clock, shutdown);
        if (await jobStore.FindAsync(entry.Number, shutdown) is { } job)
            scheduler.Observe(job);
    }

    [LoggerMessage(LogLevel.Error, "Job {JobId} could not be claimed, and goes back into the queue")]
    private partial void LogClaimFailed(Exception error, string jobId);
}
