using Microsoft.EntityFrameworkCore;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Batches;
using Portal.Core.Persistence;

namespace Portal.Core.Sequencing;

/// <summary>Keeps as many of a batch's rows in the queue as it may have, and ends the batch after the last.</summary>
internal sealed class BatchFeeder(JobReleaser releaser, TimeProvider clock)
{
    /// <summary>The most rows of one batch that are queued at once.</summary>
    public const int MaxQueued = 200;

    private static readonly JobState[] TakingRoom = [JobState.Queued, .. JobStates.Started];

    /// <summary>For what no row's end announces: that queued rows have started, or that a cluster is back.</summary>
    private static readonly TimeSpan LookAgain = TimeSpan.FromSeconds(2);

    public async Task FeedAsync(JobTransaction transaction, long number)
    {
        var db = transaction.Db;
        var parent = await transaction.Jobs.LastAttemptOf(number).Include(job => job.Details).SingleOrDefaultAsync();
        if (parent is null || parent.State == JobState.Held)
            return;

        if (parent.State == JobState.Running)
            await FillAsync(transaction, parent, await db.Set<Batch>().SingleAsync(batch => batch.Number == number));
        else
            await StopAsync(db, parent);
        await transaction.SaveAsync();

        if (!parent.State.IsFinal() && !await db.RowsOf(number, BatchRow.Waiting, BatchRow.Active).AnyAsync())
            await FinishAsync(db, parent);
    }

    private static IQueryable<Job> JobsOf(PortalDb db, Job parent, params JobState[] states)
    {
        var number = parent.SeriesNumber;
        return db.Set<Job>().Where(job => job.BatchNumber == number && states.Contains(job.State));
    }

    /// <summary>They end without ever having been a job.</summary>
    private static Task<int> EndWaitingRowsAsync(PortalDb db, Job parent, JobState state, string cause) =>
        db.RowsOf(parent.SeriesNumber, BatchRow.Waiting)
            .ExecuteUpdateAsync(set => set.SetProperty(row => row.State, state).SetProperty(row => row.Cause, cause));

    private async Task FillAsync(JobTransaction transaction, Job parent, Batch batch)
    {
        var db = transaction.Db;
        var states = await JobsOf(db, parent, TakingRoom).Select(job => job.State).ToListAsync();
        var underCap = (batch.Parallel ?? int.MaxValue) - states.Count;
        var inQueue = MaxQueued - states.Count(state => state == JobState.Queued);
        if (underCap < 0)
            await TakeBackAsync(db, parent, -underCap);

        var room = Math.Min(underCap, inQueue);
        var ready = JobsOf(db, parent, JobState.Held).Where(job => job.ReviewAt == null);
        var waiting = db.RowsOf(batch.Number, BatchRow.Waiting);
        if (underCap <= 0 || !(await waiting.AnyAsync() || await ready.AnyAsync()))
            return;

        if (inQueue < underCap)
            parent.ReviewAt = clock.GetUtcNow() + LookAgain;
        if (room <= 0)
            return;

        var submission = await CheckAsync(db, parent);
        if (parent.Message != JobMessages.Running)
            return;

        // Retries, and rows that were taken back, go before new ones.
        var held = await ready.OrderBy(job => job.Number).Take(room).ToListAsync();
        if (held.Count > 0)
            await releaser.ReleaseAsync(db, held);
        if (submission is not null && room > held.Count)
            await StartRowsAsync(transaction, parent, batch, submission, room - held.Count);
    }

    /// <summary>
    /// Finds out once what would refuse every row. The batch waits for a cluster or a key to come back, and says so.
    /// Anything else fails the rows that wait.
    /// </summary>
    /// <returns>Null unless new rows can start.</returns>
    private async Task<Submission?> CheckAsync(PortalDb db, Job parent)
    {
        parent.Explain(JobMessages.Running);
        try
        {
            var submission = await db.ResubmitAsync(parent);
            var plan = await releaser.PlanAsync(submission, parent);
            if (
                plan is { Refusal: { } refusal }
                && (plan.Route.Placement is null || refusal.Kind == Refusal.Unavailable)
            )
            {
                parent.Explain($"No further row can start for now. {refusal.Message}");
                parent.ReviewAt = clock.GetUtcNow() + LookAgain;
                return null;
            }

            plan.ThrowIfRefused();
            return submission;
        }
        catch (PortalException refused)
        {
            await EndWaitingRowsAsync(db, parent, JobState.Failed, refused.Message);
            return null;
        }
    }

    private async Task StartRowsAsync(
        JobTransaction transaction,
        Job parent,
        Batch batch,
        Submission submission,
        int count
    )
    {
        var db = transaction.Db;
        var rows = await db.RowsOf(batch.Number, BatchRow.Waiting).OrderBy(row => row.Number).Take(count).ToListAsync();
        var earlier = await db.LoadLastAttemptsAsync(batch.Number, rows.ConvertAll(row => row.Number));

        var factory = new RowJobs(parent, batch);
        var refused = new List<(Job Job, JobRefusal Refusal)>();
        foreach (var row in rows)
        {
            var job = db.Add(factory.Create(row, earlier.GetValueOrDefault(row.Number), clock.GetUtcNow())).Entity;
            row.State = BatchRow.Active;
            row.Cause = null;
            if (await TryQueueAsync(submission, job) is { } refusal)
                refused.Add((job, refusal));
        }

        await transaction.SaveAsync();
        refused.ForEach(row => row.Job.Finish(row.Refusal.Outcome, clock.GetUtcNow()));
    }

    private async Task<JobRefusal?> TryQueueAsync(Submission submission, Job row)
    {
        try
        {
            var plan = await releaser.PlanAsync(submission, row);
            if (plan.Refusal is null)
                releaser.Release(row, plan);
            return plan.Refusal;
        }
        catch (PortalException refused)
        {
            return new JobRefusal(refused.Kind, JobState.Failed, refused.Message);
        }
    }

    /// <summary>After <c>parallel</c> was lowered. Rows that have started go on.</summary>
    private async Task TakeBackAsync(PortalDb db, Job parent, int count)
    {
        var queued = await JobsOf(db, parent, JobState.Queued).ToListAsync();
        foreach (var job in queued.OrderByDescending(job => job.Number).Take(count))
            job.TryMoveTo(JobState.Held, JobMessages.WaitsForRoom, clock.GetUtcNow());
    }

    private async Task StopAsync(PortalDb db, Job parent)
    {
        var state = parent.State == JobState.Stopping ? JobState.Killed : parent.State;
        await EndWaitingRowsAsync(db, parent, state, parent.Message);

        // Those that could still start come first. Their ends bring the next step, for any that are left.
        var jobs = await JobsOf(db, parent, JobState.Queued, JobState.Staging, JobState.Running).ToListAsync();
        jobs.AddRange(
            await JobsOf(db, parent, JobState.Stopping).Where(job => job.Attempt < job.MaxAttempt).ToListAsync()
        );
        jobs.AddRange(await JobsOf(db, parent, JobState.Held).OrderBy(job => job.Number).Take(MaxQueued).ToListAsync());
        jobs.ForEach(job => job.TryKill(clock.GetUtcNow()));
    }

    private async Task FinishAsync(PortalDb db, Job parent)
    {
        var all = await db.RowsOf(parent.SeriesNumber).CountAsync();
        var others = all - await db.RowsOf(parent.SeriesNumber, JobState.Succeeded).CountAsync();
        var outcome =
            others == 0
                ? new JobOutcome(JobState.Succeeded, JobMessages.Succeeded) { ExitCode = 0 }
                : JobOutcome.Failure(JobPhase.Command, $"{others:N0} of {Wording.Count(all, "row")} did not succeed.");
        parent.Finish(outcome, clock.GetUtcNow());
    }
}
