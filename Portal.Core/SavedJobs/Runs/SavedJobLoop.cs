using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;
using Portal.Core.Alerts;
using Portal.Core.Jobs;
using Portal.Core.Persistence;

namespace Portal.Core.SavedJobs.Runs;

/// <summary>
/// Runs a <see cref="SavedJobStep"/> whenever one is due. Every node does, so a schedule waits for no election. While
/// nothing is due it reads a few index entries every few seconds, however many schedules there are.
/// </summary>
internal sealed partial class SavedJobLoop(
    Database database,
    JobTransactions transactions,
    SavedJobStep step,
    ForcedPauses pauses,
    AlertSender alerts,
    JobStore jobStore,
    JobFeed feed,
    TimeProvider clock,
    ILogger<SavedJobLoop> logger
) : DueWorkLoop("Saved jobs", clock, logger)
{
    private long? _ownersChecked;

    /// <summary>The earliest occurrence of any schedule that is not yet accounted for.</summary>
    public static Task<DateTimeOffset?> FindNextTimeAsync(PortalDb db) =>
        db.Set<SavedJob>()
            .Where(saved => saved.PausedFor == null && saved.NextTime != null)
            .OrderBy(saved => saved.NextTime)
            .Select(saved => saved.NextTime)
            .FirstOrDefaultAsync();

    protected override Task ExecuteAsync(CancellationToken stoppingToken)
    {
        feed.SavedHere += job =>
        {
            if (SettledRuns.MustBeNoted(job))
                Hurry();
        };
        return base.ExecuteAsync(stoppingToken);
    }

    protected override async Task<DateTimeOffset?> FindNextDueAsync()
    {
        var due = await database.ReadAsync(async db =>
            await SettledRuns.RowsIn(db).AnyAsync() || await db.Set<SavedJob>().AnyAsync(saved => saved.NeedsStep)
                ? DateTimeOffset.MinValue
                : await FindNextTimeAsync(db)
        );
        if (!(due <= Clock.GetUtcNow()))
            await CheckOwnersAsync();

        return due;
    }

    protected override async Task StepAsync(CancellationToken shutdown)
    {
        try
        {
            await step.RunAsync();
        }
        catch (StuckSavedJobException stuck)
        {
            LogStuck(Logger, stuck);
            var reason = stuck.InnerException is PortalException refused
                ? refused.Message
                : $"{JobMessages.InternalError}.";
            await transactions.RunAsync(async transaction =>
            {
                var saved = await transaction.Db.Set<SavedJob>().SingleAsync(found => found.Number == stuck.Number);
                saved.NeedsStep = false;
                await pauses.PauseAsync(transaction.Db, saved, reason);
                return saved;
            });
        }

        alerts.Hurry();
    }

    protected override Task RecoverAsync() => jobStore.RelayQueuedAsync(feed);

    [LoggerMessage(LogLevel.Error, "A saved job is paused, since it would hold up all others")]
    private static partial void LogStuck(ILogger logger, Exception error);

    /// <summary>Each start checks its owner too. This tells the admins before the next run is lost.</summary>
    private async Task CheckOwnersAsync()
    {
        if (_ownersChecked is { } last && Clock.GetElapsedTime(last) < PollInterval / 2)
            return;

        _ownersChecked = Clock.GetTimestamp();
        if (await database.ReadAsync(ForcedPauses.FindLostOwnersAsync) is [_, ..] lost)
        {
            await transactions.RunAsync(transaction => pauses.PauseThoseOfAsync(transaction.Db, lost));
            alerts.Hurry();
        }
    }
}
