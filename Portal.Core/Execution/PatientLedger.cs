using Microsoft.Extensions.Logging;
using Portal.Core.Jobs;
using Portal.Core.Persistence;

namespace Portal.Core.Execution;

/// <summary>The ledger, for work that has no user to report to: while the database is down or the disk is full, it waits and tries again.</summary>
internal sealed partial class PatientLedger(JobLedger ledger, JobFeed feed, TimeProvider clock, ILogger<PatientLedger> logger)
{
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    public async Task<Job> ChangeAsync(long number, Action<Job> change, CancellationToken shutdown)
    {
        var tries = 0;
        var job = await RetryAsync(
            () =>
            {
                tries++;
                return ledger.ChangeAsync(number, change);
            },
            shutdown);

        // A try whose answer was lost may have been saved. The next then changes nothing, and nobody would hear of it.
        if (tries > 1) feed.Relay(job);
        return job;
    }

    public Task<Job> LoadAsync(long number, CancellationToken shutdown) => RetryAsync(() => ledger.LoadAsync(number), shutdown);

    /// <summary>For any other work that needs the database, and can be done again.</summary>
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
                if (first) LogWaiting(error.GetBaseException().Message);
                await Task.Delay(Pause, clock, shutdown);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "A job must wait until the database works again: {Cause}")]
    private partial void LogWaiting(string cause);
}
