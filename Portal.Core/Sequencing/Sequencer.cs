using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;
using Portal.Core.FollowUps;
using Portal.Core.Jobs;
using Portal.Core.Persistence;

namespace Portal.Core.Sequencing;

/// <summary>Runs a <see cref="SequenceStep"/> whenever one is due. Every node does.</summary>
internal sealed partial class Sequencer(
    Database database,
    JobTransactions transactions,
    SequenceStep step,
    JobStore jobStore,
    JobFeed feed,
    TimeProvider clock,
    ILogger<Sequencer> logger
) : DueWorkLoop("Held jobs and batches", clock, logger)
{
    protected override Task ExecuteAsync(CancellationToken stoppingToken)
    {
        feed.SavedHere += job =>
        {
            if (job.ReviewAt is not null || SettledJobs.MustBeNoted(job))
                Hurry();
        };
        return base.ExecuteAsync(stoppingToken);
    }

    protected override Task<DateTimeOffset?> FindNextDueAsync() =>
        database.ReadAsync(async db =>
            await SettledJobs.RowsIn(db).AnyAsync()
                ? DateTimeOffset.MinValue
                : await db.Set<Job>()
                    .Where(job => job.ReviewAt != null)
                    .OrderBy(job => job.ReviewAt)
                    .Select(job => job.ReviewAt)
                    .FirstOrDefaultAsync()
        );

    protected override async Task StepAsync(CancellationToken shutdown)
    {
        try
        {
            await transactions.RunAsync(step.RunAsync);
        }
        catch (StuckJobException stuck)
        {
            var job = await database.ReadAsync(db => db.Set<Job>().LastAttemptOf(stuck.Series).SingleAsync());
            if (job.State == JobState.Stopping || job.State.IsFinal())
                throw;

            LogStuck(Logger, stuck, job.Id);
            await jobStore.ChangeAsync(job.Number, current =>
                current.TryKill(Clock.GetUtcNow(), $"{JobMessages.InternalError}.")
            );
        }
    }

    protected override Task RecoverAsync() => jobStore.RelayQueuedAsync(feed);

    [LoggerMessage(LogLevel.Error, "Job {JobId} is stopped, since it would hold up all other held jobs")]
    private static partial void LogStuck(ILogger logger, Exception error, string jobId);
}
