using Microsoft.Extensions.Logging;
using Portal.Core.Jobs;
using Portal.Core.Persistence;

namespace Portal.Core.Execution;

/// <summary>
/// Wraps <see cref="JobStore"/> for background work, which has no user to report an error to. It retries while the
/// database is down or the disk is full.
/// </summary>
internal sealed partial class RetryingJobStore(
    JobStore jobStore,
    JobFeed feed,
    ThisNode node,
    TimeProvider clock,
    ILogger<RetryingJobStore> logger
)
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(1);

    public async Task<Job> ChangeAsync(long number, Action<Job> change, CancellationToken shutdown)
    {
        var tries = 0;
        var job = await RetryAsync(
            () =>
            {
                tries++;
                return jobStore.ChangeAsync(number, change);
            },
            shutdown
        );

        // An attempt whose response was lost may have committed. The retry then changes nothing and publishes nothing,
        // so publish the job here.
        if (tries > 1)
            feed.Relay(job);

        return job;
    }

    /// <summary>
    /// Changes the job only while this node owns it, so that a node that was marked as silent cannot overwrite another
    /// node's changes.
    /// </summary>
    public Task<Job> ChangeOwnAsync(long number, Action<Job> change, CancellationToken shutdown) =>
        ChangeAsync(
            number,
            job =>
            {
                if (IsOwn(job))
                    change(job);
            },
            shutdown
        );

    /// <summary>It only reads, so it does not wait for the write lock.</summary>
    public async Task RequireOwnAsync(long number, CancellationToken shutdown)
    {
        if (!IsOwn(await LoadAsync(number, shutdown)))
            throw new OperationCanceledException("Another node has adopted the job.");
    }

    public Task<Job> LoadAsync(long number, CancellationToken shutdown) =>
        RetryAsync(() => jobStore.LoadAsync(number), shutdown);

    public Task<Job?> FindAsync(long number, CancellationToken shutdown) =>
        RetryAsync(() => jobStore.FindAsync(number), shutdown);

    /// <summary>Retries any other database work. The work must be safe to repeat.</summary>
    public async Task<T> RetryAsync<T>(Func<Task<T>> work, CancellationToken shutdown)
    {
        for (var first = true; ; first = false)
        {
            try
            {
                return await work();
            }
            catch (Exception error) when (Database.IsFault(error))
            {
                if (first)
                    LogWaiting(error.GetBaseException().Message);

                await Task.Delay(RetryDelay, clock, shutdown);
            }
        }
    }

    private bool IsOwn(Job job) => job.NodeId == node.Id;

    [LoggerMessage(LogLevel.Warning, "A job must wait until the database works again: {Cause}")]
    private partial void LogWaiting(string cause);
}
