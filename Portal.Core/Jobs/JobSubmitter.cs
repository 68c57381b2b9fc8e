using Microsoft.Extensions.Options;
using Portal.Core.Audit;
using Portal.Core.Jobs.Attachments;

namespace Portal.Core.Jobs;

/// <summary>The entry point for every new job. When it returns, the job and its attachments are on disk.</summary>
internal sealed class JobSubmitter(
    JobPlanner planner,
    JobStore jobStore,
    QueueLimits limits,
    DiskSpace disks,
    AuditLog audit,
    ArchiveLocations archives,
    IOptions<JobOptions> options,
    TimeProvider clock
)
{
    /// <summary>
    /// A well-formed request that cannot run is recorded before it is refused. Genie's Python client retries every
    /// refusal; the record turns its retry into a conflict, after which it reads the job's reason.
    /// </summary>
    public async Task<Job> SubmitAsync(Submission submission, JobRequest request, AttachmentSet? attachments)
    {
        var plan = await planner.PlanAsync(submission, request);
        disks.ThrowIfFull();
        var job = CreateJob(submission, plan, attachments);
        if (attachments is not null)
            await attachments.SyncAsync();

        var refusal = plan.Refusal;
        await jobStore.RecordAsync(job, async (db, unsaved) =>
        {
            // A default was audited when it was set.
            if (plan.Request.Options.Share is not null && plan.Readers.Count > 0)
                audit.Add(db, submission.Actor, ShareAudit.OfJob(job, before: [], plan.Readers));

            refusal ??= await limits.CheckAsync(job, db.Set<Job>(), unsaved);
            if (refusal is not null)
            {
                job.Finish(
                    new JobOutcome(refusal.State, refusal.Message) { FailedIn = JobPhase.Submission },
                    job.Created
                );
            }
        });

        attachments?.Keep();
        return refusal is null ? job : throw new PortalException(refusal.Kind, refusal.Message);
    }

    private Job CreateJob(Submission submission, JobPlan plan, AttachmentSet? attachments)
    {
        var details = new JobDetails
        {
            Request = plan.Request,
            Placement = plan.Route.Placement,
            Candidates = plan.Route.Candidates,
            CommandLine = plan.CommandLine,
            Attachments = attachments?.Files ?? [],
            Origin = submission.Origin,
            Actor = submission.Actor,
            Source = submission.Source,
            Trust = submission.Trust,
            Secrets = plan.Secrets.Count > 0 ? plan.Secrets : null,
        };
        var timeout = plan.Request.TimeoutSeconds ?? options.Value.DefaultTimeoutSeconds;
        var job = new Job(attachments?.Key ?? Guid.NewGuid(), plan.Owner, details, timeout, clock.GetUtcNow())
        {
            Executor = plan.Executor?.Name ?? "",
            IsWorkflowRun = submission.IsWorkflowRun,
        };
        job.ShareWith([.. plan.Readers.Select(reader => reader.Key)]);
        if (!plan.Request.DisableLogArchival)
            job.ArchiveLocation = archives.For(job);

        return job;
    }
}
