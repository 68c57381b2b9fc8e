using Microsoft.EntityFrameworkCore;
using Portal.Core.FollowUps;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Waits;
using Portal.Core.Persistence;

namespace Portal.Core.Sequencing;

/// <summary>
/// One transaction that moves held jobs on: it takes note of the jobs that have settled, releases or skips those
/// whose turn has come, and gives batches their next rows.
/// </summary>
internal sealed class SequenceStep(JobReleaser releaser, BatchFeeder feeder, TimeProvider clock)
{
    private const int MaxJobs = 200;

    /// <returns>How many jobs it looked at.</returns>
    public async Task<int> RunAsync(JobTransaction transaction)
    {
        var now = clock.GetUtcNow();
        var ended = await TakeEndedAsync(transaction.Db);
        var settled = ended.FindAll(job => job.IsSettled);
        await RowEndings.RecordAsync(transaction.Db, settled);
        await WakeWaitersAsync(transaction.Db, settled, now);

        var due = await transaction
            .Jobs.Where(job => job.ReviewAt <= now)
            .OrderBy(job => job.ReviewAt)
            .Take(MaxJobs)
            .ToListAsync();
        foreach (var job in due)
            await BlamingAsync(transaction, job.SeriesNumber, () => ReviewAsync(transaction.Db, job, now));
        await transaction.SaveAsync();

        var batches = ended.Concat(due).Where(job => job.IsBatch || job.BatchNumber is not null);
        foreach (var batch in batches.Select(job => job.RootNumber).Distinct())
            await BlamingAsync(transaction, batch, () => feeder.FeedAsync(transaction, batch));

        return ended.Count + due.Count;
    }

    private static async Task BlamingAsync(JobTransaction transaction, long series, Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (Exception error) when (transaction.WouldRecur(error))
        {
            throw new StuckJobException(series, error);
        }
    }

    private static async Task<List<Job>> TakeEndedAsync(PortalDb db)
    {
        var rows = await SettledJobs
            .RowsIn(db)
            .OrderBy(row => row.Due)
            .Take(MaxJobs)
            .Include(row => row.Job)
            .ToListAsync();
        db.RemoveRange(rows);
        return rows.ConvertAll(row => row.Job);
    }

    private static async Task WakeWaitersAsync(PortalDb db, List<Job> settled, DateTimeOffset now)
    {
        var awaited = settled.Where(job => job.IsAwaited).Select(job => job.SeriesNumber).ToList();
        if (awaited.Count == 0)
            return;

        var waiters = await db.Set<JobWait>()
            .Where(wait => EF.Parameter(awaited).Contains(wait.AwaitedNumber))
            .Select(wait => wait.WaiterNumber)
            .ToListAsync();

        // One that waits for a retry's delay keeps its time.
        await db.Set<Job>()
            .LastAttemptsOf(waiters)
            .Where(job => job.State == JobState.Held && job.ReviewAt == null)
            .ExecuteUpdateAsync(set => set.SetProperty(job => job.ReviewAt, now));
    }

    private static void Skip(Job job, Job awaited, DateTimeOffset now)
    {
        var reason = awaited switch
        {
            { SkippedFor: { } first } =>
                $"It waited for `{awaited.Id}`, which was skipped since `{first}` did not succeed.",
            { State: JobState.Killed } => $"It waited for `{awaited.Id}`, which was killed.",
            _ => $"It waited for `{awaited.Id}`, which failed.",
        };
        job.Skip(awaited.SkippedFor ?? awaited.Id, reason, now);
    }

    private async Task ReviewAsync(PortalDb db, Job job, DateTimeOffset now)
    {
        job.ReviewAt = null;
        if (job.State != JobState.Held)
            return;

        // Its batch says when a row may start.
        if (job.BatchNumber is not null)
        {
            job.Explain(JobMessages.WaitsForRoom);
            return;
        }

        var awaited = await db.LoadAwaitedAsync(job.SeriesNumber);
        if (awaited.Find(other => other.HasFailed) is { } failed)
            Skip(job, failed.Job, now);
        else if (AwaitedJob.Describe(awaited) is { } reason)
            job.Explain(reason);
        else
            await releaser.ReleaseAsync(db, [job]);
    }
}
