using Microsoft.EntityFrameworkCore;
using Portal.Core.Jobs;
using Portal.Core.Persistence;
using Portal.Core.SavedJobs;
using Portal.Core.SavedJobs.Runs;
using Portal.Core.Scheduling;

namespace Portal.Core.Recovery;

/// <summary>Deals with all that happened after the backup which the database now is, and tells the admin.</summary>
internal sealed class RestoreFinisher(
    RestoredFiles restored,
    InterruptedJobs interrupted,
    LeftoverFinder finder,
    JobStore jobStore,
    QueueControl queue,
    RecoveryNotices notices,
    Database database,
    TimeProvider clock
)
{
    public async Task FinishAsync(SetAside setAside, CancellationToken cancellation)
    {
        var stopped = await interrupted.ReconcileAsync(cancellation);
        var waiting = (await jobStore.LoadUnfinishedAsync()).Count(job =>
            job.State.IsWaiting() || job.IsBatch || job.Attempt < job.MaxAttempt
        );
        if (waiting > 0)
            await queue.PauseAsync(RecoveryNotices.Server, "the database was restored, and waiting jobs may have run");

        await restored.PutArchivesBackAsync(setAside);
        var leftovers = await finder.FindAsync();
        var report = new List<string>();
        if (await database.WriteAsync(SkipRunsAsync) is [_, ..] skipped)
        {
            report.Add(
                $"Runs of {Wording.SomeValues(skipped)} may have happened since the backup, so they are listed as skipped. "
                    + "Backfill those that did not."
            );
        }

        if (stopped > 0)
            report.Add($"Portal told the processes of {Wording.Count(stopped, "job")} without a record to stop.");

        report.AddRange(MoveAway(leftovers, setAside));
        if (waiting > 0)
            report.Add(WhyPaused(waiting, leftovers.RanBefore));

        await database.WriteAsync(db =>
        {
            report.ForEach(notice => notices.Add(db, notice));
            return db.SaveChangesAsync(cancellation);
        });
    }

    private static IEnumerable<string> MoveAway(Leftovers leftovers, SetAside setAside)
    {
        var stuck = new List<string>();
        var moved = new List<string>();
        MoveAll(leftovers.Folders, "job folder");
        MoveAll(leftovers.Archives, "archive");
        MoveAll(leftovers.Attachments, "attachment folder");
        if (setAside.Folders.Count > 0)
        {
            var counts = moved.Count > 0 ? $" ({string.Join(", ", moved)})" : "";
            yield return $"Files that the restored database has no record of{counts} were set aside in "
                + $"{Wording.Values(setAside.Folders)}. Keep what you need, and delete the rest.";
        }

        if (stuck.Count > 0)
            yield return $"These have no record, and could not be set aside: {Wording.SomeValues(stuck)}. Move them.";

        void MoveAll(IEnumerable<string> paths, string noun)
        {
            var count = 0;
            foreach (var path in paths)
            {
                try
                {
                    setAside.Move(path);
                    count++;
                }
                catch (Exception error) when (error is IOException or UnauthorizedAccessException)
                {
                    stuck.Add(path);
                }
            }

            if (count > 0)
                moved.Add(Wording.Count(count, noun));
        }
    }

    private static string WhyPaused(int waiting, IReadOnlyCollection<string> ranBefore)
    {
        var notice =
            $"The queue is paused, because the restored database has {Wording.Count(waiting, "waiting job")} "
            + "that may have run since. Kill what must not run twice, then resume the queue.";
        return ranBefore.Count == 0 ? notice : $"{notice} Known to have run: {Wording.SomeValues(ranBefore)}.";
    }

    /// <summary>Catching up would run again what the lost database had run.</summary>
    /// <returns>The ids of the saved jobs that had such runs.</returns>
    private async Task<List<string>> SkipRunsAsync(PortalDb db)
    {
        const string Reason = "The database was restored from a backup, so Portal cannot tell whether it ran.";
        await using var transaction = await db.Database.BeginTransactionAsync();
        await JobTransactions.LockAsync(db);
        var now = clock.GetUtcNow();
        var waiting = db.Set<SavedRun>().Where(run => SavedRun.Waiting.Contains(run.Stage));
        var behind = await db.Set<SavedJob>()
            .Where(saved =>
                (saved.PausedFor == null && saved.NextTime <= now)
                || waiting.Any(run => run.SavedJobNumber == saved.Number)
            )
            .ToListAsync();
        foreach (var saved in behind.Where(saved => !saved.IsPaused))
            await new RunBook(db, saved, now).SkipOccurrencesAsync(Reason);

        await db.SaveChangesAsync();
        (await waiting.ToListAsync()).ForEach(run => run.Skip(Reason, now));
        await db.SaveChangesAsync();
        await transaction.CommitAsync();
        return behind.ConvertAll(saved => saved.Id);
    }
}
