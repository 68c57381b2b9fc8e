using Microsoft.Extensions.Options;
using Portal.Core.Jobs.Attachments;

namespace Portal.Core.Jobs;

/// <summary>Makes the job that a plan describes, and saves nothing.</summary>
internal sealed class JobFactory(ArchiveLocations archives, IOptions<JobOptions> options, TimeProvider clock)
{
    public Job Create(Submission submission, JobPlan plan, AttachmentSet? attachments, string? heldFor = null)
    {
        var asked = plan.Request.Options;
        List<string> warnings = [.. plan.Warnings, .. ScriptWarnings.Of(submission.IsWorkflowRun ? null : attachments)];
        var details = new JobDetails
        {
            Request = plan.Request with { Options = asked with { Batch = null } },
            Placement = plan.Route.Placement,
            Candidates = plan.Route.Candidates,
            CommandLine = plan.CommandLine,
            Attachments = attachments?.Files ?? [],
            Origin = submission.Origin,
            Actor = submission.Actor,
            ActorRole = submission.ActorRights.Role,
            Source = submission.Source,
            Trust = submission.Trust,
            Secrets = plan.Secrets.Count > 0 ? plan.Secrets : null,
            Warnings = warnings.Count > 0 ? warnings : null,
            BatchId = asked.Batch is null ? null : plan.Request.Id,
            SavedRun = submission.SavedRun,
            LogicalTime = submission.LogicalTime,
            VariableTypes = submission.VariableTypes,
        };
        var timeout = plan.Request.TimeoutSeconds ?? options.Value.DefaultTimeoutSeconds;
        var job = new Job(attachments?.Key ?? Guid.NewGuid(), plan.Owner, details, timeout, clock.GetUtcNow(), heldFor)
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
