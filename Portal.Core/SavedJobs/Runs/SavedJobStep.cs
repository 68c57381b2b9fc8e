using System.Diagnostics;
using Microsoft.EntityFrameworkCore;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Persistence;

namespace Portal.Core.SavedJobs.Runs;

/// <summary>A fault in Portal that one saved job would cause in every step, and so hold up all others.</summary>
internal sealed class StuckSavedJobException(long number, Exception cause)
    : Exception($"Saved job number {number} cannot be moved on.", cause)
{
    public long Number => number;
}

/// <summary>
/// One transaction that moves saved jobs on: it takes note of the runs that have settled, records the occurrences that have
/// come, and starts what may start.
/// </summary>
internal sealed class SavedJobStep(
    JobTransactions transactions,
    RunLauncher launcher,
    AttachmentStore attachments,
    TimeProvider clock
)
{
    private const int MaxSettled = 50;
    private const int MaxSavedJobs = 25;

    /// <summary>After so long it takes no further saved job, since all other writers wait for it.</summary>
    private static readonly TimeSpan Budget = TimeSpan.FromMilliseconds(200);

    public async Task RunAsync()
    {
        var sets = new List<AttachmentSet>();
        try
        {
            await transactions.RunAsync(transaction =>
            {
                // What an earlier try has written belongs to no job.
                Discard(sets);
                return RunAsync(transaction, sets);
            });
            sets.ForEach(set => set.Keep());
        }
        finally
        {
            Discard(sets);
        }
    }

    private static void Discard(List<AttachmentSet> sets)
    {
        sets.ForEach(set => set.Dispose());
        sets.Clear();
    }

    private static async Task TakeSettledAsync(PortalDb db, DateTimeOffset now)
    {
        var notes = await SettledRuns
            .RowsIn(db)
            .OrderBy(row => row.Due)
            .Take(MaxSettled)
            .Include(row => row.Job)
            .ToListAsync();
        db.RemoveRange(notes);
        foreach (var job in notes.Select(note => note.Job).Where(job => job.IsSettled))
        {
            // There is none if the saved job was deleted, or that time has been begun anew.
            var series = job.SeriesNumber;
            if (await db.Set<SavedRun>().SingleOrDefaultAsync(found => found.JobNumber == series) is not { } run)
                continue;

            var saved = (await db.FindAsync<SavedJob>(run.SavedJobNumber))!;
            run.Settle(job);
            saved.NeedsStep = true;
            await new RunBook(db, saved, now).PassOnAsync([run]);
        }
    }

    private async Task<int> RunAsync(JobTransaction transaction, List<AttachmentSet> sets)
    {
        var (db, now, began) = (transaction.Db, clock.GetUtcNow(), Stopwatch.GetTimestamp());
        await TakeSettledAsync(db, now);
        await transaction.SaveAsync();

        var all = db.Set<SavedJob>().Include(saved => saved.Grants);
        var due = await all.Where(saved => saved.PausedFor == null && saved.NextTime <= now)
            .OrderBy(saved => saved.NextTime)
            .Take(MaxSavedJobs)
            .ToListAsync();
        var waiting = await all.Where(saved => saved.NeedsStep)
            .OrderBy(saved => saved.NeedsStep)
            .Take(MaxSavedJobs)
            .ToListAsync();

        // In turns, so that neither kind can keep the other out.
        var inTurns = due.Index()
            .Concat(waiting.Index())
            .OrderBy(entry => entry.Index)
            .Select(entry => entry.Item)
            .Distinct();
        foreach (var saved in inTurns)
        {
            try
            {
                await MoveOnAsync(transaction, new RunBook(db, saved, now), sets);
            }
            catch (Exception error) when (transaction.WouldRecur(error))
            {
                throw new StuckSavedJobException(saved.Number, error);
            }

            if (Stopwatch.GetElapsedTime(began) > Budget)
                break;
        }

        return sets.Count;
    }

    private async Task MoveOnAsync(JobTransaction transaction, RunBook book, List<AttachmentSet> sets)
    {
        if (!book.Saved.IsPaused)
        {
            var added = await ScheduleRules.ApplyAsync(book);
            await RunAlerts.MissedAsync(book, added.FindAll(run => run.Stage == RunStage.Ended));
            await transaction.SaveAsync();
            await book.PassOnAsync(added);
        }

        book.Saved.NeedsStep = false;
        var skipped = await UpstreamReview.RunAsync(book);
        await RunAlerts.SkippedForUpstreamAsync(book, skipped);
        await transaction.SaveAsync();
        await book.PassOnAsync(skipped);

        await launcher.LaunchAsync(transaction, book, () =>
        {
            sets.Add(attachments.Begin());
            return sets[^1];
        });
        await transaction.SaveAsync();
    }
}
