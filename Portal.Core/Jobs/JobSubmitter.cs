using Portal.Core.Audit;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Jobs.Batches;
using Portal.Core.Jobs.Waits;
using Portal.Core.Persistence;

namespace Portal.Core.Jobs;

/// <summary>The entry point for every new job. When it returns, the job and its attachments are on disk.</summary>
internal sealed class JobSubmitter(
    JobPlanner planner,
    JobStore jobStore,
    HeldJobRecorder heldJobs,
    QueueLimits limits,
    DiskSpace disks,
    AuditLog audit,
    JobFactory factory
)
{
    /// <summary>
    /// A well-formed request that cannot run is recorded before it is refused. Genie's Python client retries every
    /// refusal; the record turns its retry into a conflict, after which it reads the job's reason.
    /// </summary>
    public async Task<Job> SubmitAsync(Submission submission, JobRequest request, AttachmentSet? attachments)
    {
        var plan = await planner.PlanAsync(submission, request, attached: attachments?.ForPlanning());
        disks.ThrowIfFull();
        if (plan.Request.Options.Batch is not null || (plan.Awaited.Count > 0 && plan.Refusal is null))
            return await SubmitHeldAsync(submission, plan, attachments);

        var job = factory.Create(submission, plan, attachments);
        if (attachments is not null)
            await attachments.SyncAsync();

        var refusal = plan.Refusal;
        await jobStore.RecordAsync(job, async (db, unsaved) =>
        {
            AuditShares(db, submission, plan, job);

            refusal ??= await limits.CheckAsync(db, job, unsaved);
            if (refusal is not null)
            {
                job.StopRetrying();
                job.Finish(refusal.Outcome, job.Created);
            }
        });

        attachments?.Keep();
        return refusal is null ? job : throw new PortalException(refusal.Kind, refusal.Message);
    }

    /// <summary>A batch, or a job that waits for others. If it is refused, nothing is recorded.</summary>
    private async Task<Job> SubmitHeldAsync(Submission submission, JobPlan plan, AttachmentSet? attachments)
    {
        plan.ThrowIfRefused();
        var batch = plan.Request.Options.Batch;
        if (batch is not null)
            CheckRowFiles(batch, attachments?.Files ?? []);
        if (attachments is not null)
            await attachments.SyncAsync();

        var recorded = await heldJobs.RecordAsync(plan, Create, async (db, job) =>
        {
            await limits.RequireRoomAsync(db, job, batch?.Rows.Count ?? 1);
            AuditShares(db, submission, plan, job);
        });
        attachments?.Keep();
        return recorded;

        Job Create()
        {
            var job = factory.Create(
                submission,
                plan,
                attachments,
                AwaitedJob.Describe(plan.Awaited) ?? JobMessages.Accepted
            );
            job.ReviewAt = job.Created;
            if (batch is not null)
                job.MarkAsBatch();
            return job;
        }
    }

    private static void CheckRowFiles(BatchRequest batch, IReadOnlyList<Attachment> attachments)
    {
        // A workflow's uploads are stored under other names, and its form has checked them.
        if (batch.FileColumn is not { } column || batch.InputColumns.Contains(column))
            return;

        var names = attachments.Select(attachment => attachment.Name).ToHashSet();
        foreach (var (index, row) in batch.Rows.Index().Where(row => !names.Contains(row.Item[column])))
        {
            var mistake = $"There is no attachment {Wording.Quote(row[column])}: send it with the batch.";
            throw new PortalException(Refusal.Invalid, BatchRequest.BadRow(index, mistake));
        }
    }

    private void AuditShares(PortalDb db, Submission submission, JobPlan plan, Job job)
    {
        // A default was audited when it was set.
        if (plan.Request.Options.Share is not null && plan.Readers.Count > 0)
            audit.Add(db, submission.Actor, ShareAudit.OfJob(job, before: [], plan.Readers));
    }
}
