using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Jobs.Waits;

namespace Portal.Core.SavedJobs.Runs;

/// <summary>Adds a run's job to the transaction that records the run, so that neither is ever there without the other.</summary>
internal sealed class RunRecorder(JobFactory factory, QueueLimits limits)
{
    /// <summary>A run that is refused is recorded as a job that failed, so it is explained and alerts like any failure.</summary>
    public async Task<Job> RecordAsync(
        JobTransaction transaction,
        SavedRun run,
        PlannedRun planned,
        AttachmentSet? attachments
    )
    {
        var (submission, plan) = planned;
        var isHeld = plan is { Awaited.Count: > 0, Refusal: null };
        var job = factory.Create(
            submission,
            plan,
            attachments,
            isHeld ? AwaitedJob.Describe(plan.Awaited) ?? JobMessages.Accepted : null
        );
        job.ReviewAt = isHeld ? job.Created : null;
        var refusal = plan.Refusal ?? await limits.CheckAsync(transaction.Db, job, []);

        transaction.Db.Add(job);
        await transaction.SaveAsync();
        run.Start(job);
        if (refusal is null)
        {
            await HeldJobRecorder.AddWaitsAsync(transaction, job, plan.Awaited);
        }
        else
        {
            job.StopRetrying();
            job.Finish(refusal.Outcome, job.Created);
        }

        await transaction.SaveAsync();
        return job;
    }
}
