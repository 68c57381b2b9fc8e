using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Batches;
using Portal.Core.Jobs.Waits;
using Portal.Core.Persistence;

namespace Portal.Core.Sequencing;

/// <param name="Started">The new attempts, those of the jobs that failed first.</param>
/// <param name="Left">How many skipped jobs belong to others, and so stay as they are.</param>
internal sealed record Resumption(IReadOnlyList<Job> Started, int Left);

/// <summary>Gives a further attempt to jobs, and to a batch's rows, that have settled without success.</summary>
internal sealed class JobResumer(
    JobQueries queries,
    JobTransactions transactions,
    JobReleaser releaser,
    QueueLimits limits,
    TimeProvider clock
)
{
    private const int MaxResumed = 1000;

    /// <summary>
    /// Adds an attempt to a job that did not succeed, and to all that were skipped for it. For a skipped job it starts
    /// at those that it was skipped for. Each stays the same job, so waits and <c>job:</c> files need no change.
    /// </summary>
    public async Task<Resumption> RunAgainFromAsync(Caller caller, string id)
    {
        var found = await queries.GetAsync(caller, id);
        caller.RequireControlOf(found, "run it again");

        return await transactions.RunAsync(async transaction =>
        {
            var db = transaction.Db;
            var job = await transaction.Jobs.FollowAsync(found);
            if (!job.State.IsUnsuccessful())
            {
                throw new PortalException(
                    Refusal.Conflict,
                    $"The job `{id}` has not failed, so there is nothing to run again."
                );
            }

            var upstream = await CollectAsync([job], from => FindCausesAsync(db, from));
            upstream.ForEach(cause => caller.RequireControlOf(cause, "run it again"));

            var others = new HashSet<long>();
            var all = await CollectAsync(upstream, async from =>
            {
                var skipped = await FindSkippedAfterAsync(db, from);
                others.UnionWith(skipped.Where(next => !caller.Controls(next)).Select(next => next.Number));
                return skipped.FindAll(caller.Controls);
            });

            var started = new List<Job>();
            foreach (var earlier in all.OrderBy(earlier => earlier.SeriesNumber))
                started.Add(await AddAttemptAsync(db, caller, earlier));
            return new Resumption(started, others.Count);
        });
    }

    /// <summary>Gives the rows that did not succeed another attempt, and the batch too if it has ended.</summary>
    /// <returns>The batch's last attempt afterwards, and how many rows wait again.</returns>
    public async Task<(Job Batch, int Rows)> RerunRowsAsync(PortalDb db, Caller caller, Job batch)
    {
        if (batch.State == JobState.Stopping)
            throw new PortalException(Refusal.Conflict, "The batch is being killed: try again when it has ended.");

        await CheckRightsAsync(db, caller, batch);
        var failed = db.RowsOf(batch.SeriesNumber, [.. JobStates.Unsuccessful]);
        await limits.RequireRoomAsync(db, batch, await failed.CountAsync());
        var count = await failed.ExecuteUpdateAsync(set =>
            set.SetProperty(row => row.State, BatchRow.Waiting).SetProperty(row => row.Cause, (string?)null)
        );

        var record = await db.Set<Batch>().SingleAsync(stored => stored.Number == batch.SeriesNumber);
        if (batch.State.IsUnsuccessful())
        {
            record.RowsInRound = await db.RowsOf(record.Number, BatchRow.Waiting).CountAsync();
            return (db.Add(batch.RunAgain(caller, clock.GetUtcNow())).Entity, record.RowsInRound);
        }

        record.RowsInRound += count;
        if (count > 0)
            batch.ReviewAt = clock.GetUtcNow();
        return (batch, count);
    }

    private static async Task<List<Job>> CollectAsync(List<Job> start, Func<List<long>, Task<List<Job>>> findNext)
    {
        var all = start.ToDictionary(job => job.Number);
        for (var latest = start; latest.Count > 0; )
        {
            var found = await findNext(latest.ConvertAll(job => job.SeriesNumber));
            latest = found.FindAll(job => all.TryAdd(job.Number, job));
            if (all.Count > MaxResumed)
            {
                throw new PortalException(
                    Refusal.TooLarge,
                    $"That would run more than {MaxResumed:N0} jobs again: submit them anew."
                );
            }
        }

        return [.. all.Values];
    }

    /// <summary>The jobs that these had to see succeed, and that did not.</summary>
    private static async Task<List<Job>> FindCausesAsync(PortalDb db, List<long> series)
    {
        var awaited = await db.Set<JobWait>()
            .Where(wait => wait.MustSucceed && EF.Parameter(series).Contains(wait.WaiterNumber))
            .Select(wait => wait.AwaitedNumber)
            .ToListAsync();
        var jobs = await db.Set<Job>().LastAttemptsOf(awaited).ToListAsync();
        return jobs.FindAll(job => job.State.IsUnsuccessful());
    }

    private static async Task<List<Job>> FindSkippedAfterAsync(PortalDb db, List<long> series)
    {
        var waiters = await db.Set<JobWait>()
            .Where(wait => wait.MustSucceed && EF.Parameter(series).Contains(wait.AwaitedNumber))
            .Select(wait => wait.WaiterNumber)
            .ToListAsync();
        return await db.Set<Job>().LastAttemptsOf(waiters).Where(job => job.State == JobState.Skipped).ToListAsync();
    }

    private async Task<Job> AddAttemptAsync(PortalDb db, Caller caller, Job earlier)
    {
        if (earlier.BatchNumber is not null)
            throw new PortalException(Refusal.Invalid, $"`{earlier.Id}` is a row: rerun the failed rows of its batch.");

        if (earlier.IsBatch)
            return (await RerunRowsAsync(db, caller, earlier)).Batch;

        await CheckRightsAsync(db, caller, earlier);
        await limits.RequireRoomAsync(db, earlier, 1);
        return db.Add(earlier.RunAgain(caller, clock.GetUtcNow())).Entity;
    }

    /// <summary>A further attempt by another than the submitter gets no more secrets than their re-run would.</summary>
    private async Task CheckRightsAsync(PortalDb db, Caller caller, Job earlier)
    {
        await db.Entry(earlier).Reference(job => job.Details).LoadAsync();
        if (earlier.FailedIn == JobPhase.Submission && earlier.Attempt == 1 && earlier.Updated == earlier.Created)
        {
            throw new PortalException(
                Refusal.Invalid,
                $"The job `{earlier.Id}` was refused, and never queued: submit it anew."
            );
        }

        var isAnothers = (earlier.Details.Actor?.Key ?? earlier.OwnerKey) != caller.Key && caller.Role >= Role.Analyst;
        var submission = isAnothers ? Submission.OfRerun(caller, earlier) : Submission.OfHeld(caller, earlier);
        var plan = await releaser.PlanAsync(submission, earlier);
        plan.ThrowIfRefused();

        if (
            (earlier.Details.Secrets ?? [])
                .ExceptBy(plan.Secrets.Select(secret => secret.Key), secret => secret.Key)
                .FirstOrDefault(secret => secret.IsChosen) is
            { } withheld
        )
        {
            throw new PortalException(
                Refusal.Forbidden,
                $"A re-run by somebody else does not get the secret {withheld}: ask {earlier.Details.Actor?.Name ?? earlier.User} to run it."
            );
        }
    }
}
