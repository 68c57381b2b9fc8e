using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Persistence;
using Portal.Core.Workflows.Running;
using Portal.Core.Workflows.Runs;

namespace Portal.Core.SavedJobs;

/// <summary>Makes a draft from what is there already: a job, a form, another saved job or an earlier revision.</summary>
internal sealed class SavedJobDrafts(
    Database database,
    SavedJobAccess access,
    JobQueries jobs,
    JobReruns reruns,
    AttachmentStore attachments
)
{
    /// <summary>From a request that was not submitted, with the files that came with it.</summary>
    /// <param name="run">What a workflow's form was filled in with. Null for a plain job.</param>
    public static Task<SavedJobDraft> OfRequestAsync(JobRequest request, WorkflowRun? run, AttachmentSet files) =>
        ComposeAsync(request, run, files.Files, file => Task.FromResult<Stream>(files.Open(file)));

    public async Task<SavedJobDraft> OfJobAsync(Caller caller, string jobId)
    {
        caller.Require(Role.Analyst, "save a job");
        var job = await jobs.OpenWithDetailsAsync(caller, jobId);
        if (job.IsBatch)
            throw new PortalException(Refusal.Invalid, SavedJobRules.NoBatch);

        var draft = await ComposeAsync(
            await reruns.RequestFromAsync(caller, job),
            WorkflowJobs.RunOf(job),
            job.Details.Attachments,
            file => attachments.OpenAsync(job, file, CancellationToken.None)
        );
        return draft with { Trust = job.Details.Trust, Note = $"Saved from the job {job.Id}" };
    }

    /// <summary>A copy starts nothing and tells nobody until its new owner says so.</summary>
    public Task<SavedJobDraft> OfCopyAsync(Caller caller, string id) =>
        database.ReadAsync(async db =>
        {
            var saved = (await access.OpenAsync(db, caller, id)).ToView();
            var original = saved.Definition;
            var name = $"Copy of {original.Name}";
            var copy = original with
            {
                Name = name.Length <= Limits.Name ? name : original.Name,
                Request = original.Request with { Email = null },
                Files = [],
                Schedule = null,
                After = [],
                Alerts = [],
                Share = [],
            };
            var draft = new SavedJobDraft(copy) { Trust = saved.Trust, Note = $"Copied from {saved.Id}" };
            foreach (var file in original.Files)
                draft = draft.WithFile(file.Name, await db.ReadAsync(saved, file));

            return draft;
        });

    /// <summary>An earlier revision as the next one. Whom it is shared with stays as it is now.</summary>
    public Task<SavedJobDraft> OfRevisionAsync(Caller caller, string id, int revision) =>
        database.ReadAsync(async db =>
        {
            var saved = (await access.OpenAsync(db, caller, id)).ToControl("change it");
            var earlier = await db.GetRevisionAsync(saved, revision);
            var definition = earlier.Definition with { Share = await SavedJobShares.ReadAsync(db, saved) };
            return new SavedJobDraft(definition) { BasedOn = saved.Revision, Note = $"Restored revision {revision}" };
        });

    private static async Task<SavedJobDraft> ComposeAsync(
        JobRequest request,
        WorkflowRun? run,
        IReadOnlyList<Attachment> files,
        Func<Attachment, Task<Stream>> open
    )
    {
        if (files.Sum(file => file.Size) > SavedJobDraft.MaxFileBytes)
            throw SavedJobDraft.TooLarge();

        // What it waited for has happened, and is no part of what it does.
        var definition = new SavedJobDefinition
        {
            Name = request.Name,
            Request = request with { Options = request.Options with { After = null, AfterAny = null } },
            Workflow = run is null ? null : WorkflowOf(run, request, files),
        };
        var draft = new SavedJobDraft(definition);
        foreach (var file in files)
        {
            var upload = run?.Uploads.FirstOrDefault(upload => upload.Attachment == file.Name);
            var bytes = new byte[file.Size];
            await using var content = await open(file);
            await content.ReadExactlyAsync(bytes);
            draft = draft.WithFile(upload is null ? file.Name : $"{upload.Input}/{upload.Name}", bytes);
        }

        return draft;
    }

    private static SavedWorkflow WorkflowOf(WorkflowRun run, JobRequest request, IReadOnlyList<Attachment> files)
    {
        // The uploads without an attachment came from jobs or file areas, in the order of the request's dependencies.
        var inputs = run.Values.ToDictionary();
        var fromJobs = run.Uploads.Where(upload => files.All(file => file.Name != upload.Attachment));
        foreach (var (upload, address) in fromJobs.Zip(request.Dependencies))
            inputs[upload.Input] = $"{inputs.GetValueOrDefault(upload.Input)}\n{upload.Address ?? address}".TrimStart();

        return new SavedWorkflow(run.App.Id, run.App.Version, inputs);
    }
}
