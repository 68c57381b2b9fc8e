using Portal.Core.Access;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Persistence;

namespace Portal.Core.Jobs;

/// <summary>
/// Makes new jobs from an earlier one. Its attachments are copied, so that neither job depends on the other.
/// </summary>
internal sealed class JobReruns(
    JobQueries queries,
    JobPlanner planner,
    JobSubmitter submitter,
    AttachmentStore store,
    Database database
)
{
    /// <summary>
    /// An earlier job's request without its id, and shared as that job is now. A caller who can only read that job
    /// will own the new one, so the owner's e-mail address, alerts and readers are removed.
    /// </summary>
    public async Task<JobRequest> RequestFromAsync(Caller caller, Job earlier)
    {
        var request = earlier.Details.Request with { Id = "" };
        if (!caller.Controls(earlier))
            return request with { Email = null, Options = request.Options with { Share = null, Alerts = null } };

        var share = await database.ReadAsync(async db =>
        {
            // An empty list, where null would let the owner's default share the re-run of a private job.
            var readers = await db.LoadGranteesAsync(earlier.SharedWith);
            var owner = await db.FindAsync<Account>(earlier.OwnerKey);
            return readers.Count > 0 || owner?.DefaultShares?.Count > 0 ? readers.ConvertAll(Grantees.Label) : null;
        });
        return request with { Options = request.Options with { Share = share } };
    }

    /// <summary>
    /// Submits the same request and attachments under a new id. It is routed again, by the current registry.
    /// </summary>
    public async Task<Job> RunAgainAsync(Caller caller, string id, JobOrigin origin)
    {
        var earlier = await queries.OpenWithDetailsAsync(caller, id);
        if (earlier.IsBatch)
        {
            var message = $"`{id}` is a batch: rerun the rows that failed, or submit it anew with its rows.";
            throw new PortalException(Refusal.Invalid, message);
        }

        var request = await RequestFromAsync(caller, earlier);

        var submission = Submission.OfRerun(caller, earlier) with { Origin = origin };
        var plan = await planner.PlanAsync(submission, request);
        plan.ThrowIfRefused();
        if (plan.Awaited.FirstOrDefault(awaited => awaited.HasFailed) is { Job.Id: var failed })
        {
            var message =
                $"It would be skipped, since `{failed}` did not succeed: use “Run again from here”, or `portal rerun --from-here`.";
            throw new PortalException(Refusal.Conflict, message);
        }

        using var attachments = store.Begin();
        await CopyAsync(earlier, earlier.Details.Attachments, attachments, CancellationToken.None);
        return await submitter.SubmitAsync(submission, request, attachments);
    }

    /// <summary>Adds some of an earlier job's attachments to a new submission, and returns that job.</summary>
    public async Task<Job> CopyAttachmentsAsync(
        Caller caller,
        string id,
        IEnumerable<string> names,
        AttachmentSet target,
        CancellationToken cancellation
    )
    {
        var earlier = await queries.OpenWithDetailsAsync(caller, id);
        await CopyAsync(earlier, names.Select(name => Find(earlier, name)), target, cancellation);
        return earlier;
    }

    /// <summary>An attachment as it was sent, whatever the job did to its copy.</summary>
    public async Task<Stream> OpenAttachmentAsync(Caller caller, string id, string name)
    {
        var job = await queries.OpenWithDetailsAsync(caller, id);
        return await store.OpenAsync(job, Find(job, name), CancellationToken.None);
    }

    private static Attachment Find(Job job, string name) =>
        job.Details.Attachments.FirstOrDefault(attachment => attachment.Name == name)
        ?? throw new PortalException(Refusal.NotFound, $"The job `{job.Id}` has no attachment named `{name}`.");

    private async Task CopyAsync(
        Job earlier,
        IEnumerable<Attachment> attachments,
        AttachmentSet target,
        CancellationToken cancellation
    )
    {
        foreach (var attachment in attachments)
        {
            await using var content = await store.OpenAsync(earlier, attachment, cancellation);
            await target.AddAsync(attachment.Name, content, cancellation);
        }
    }
}
