using Microsoft.Extensions.Logging;
using Portal.Core.Jobs;
using Portal.Core.Persistence;

namespace Portal.Core.Execution;

/// <summary>The ledger, for work that has no user to report to: while the database is down or the disk is full, it waits and tries again.</summary>
internal sealed partial class PatientLedger(JobLedger ledger, TimeProvider clock, ILogger<PatientLedger> logger)
{
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    public Task<Job> ChangeAsync(long number, Action<Job> change, CancellationToken shutdown) => RetryAsync(() => ledger.ChangeAsync(number, change), shutdown);

    public Task<Job> LoadAsync(long number, CancellationToken shutdown) => RetryAsync(() => ledger.LoadAsync(number), shutdown);

    private async Task<Job> RetryAsync(Func<Task<Job>> work, CancellationToken shutdown)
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

    [LoggerMessage(LogLevel.Warning, "A job's change must wait until the database works again: {Cause}")]
    private partial void LogWaiting(string cause);
}
