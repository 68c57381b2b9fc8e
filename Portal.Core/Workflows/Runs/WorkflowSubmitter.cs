using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Alerts;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Persistence;
using Portal.Core.Registry;
using Portal.Core.Routing;
using Portal.Core.Storage;
using Portal.Core.Workflows.Catalogue;
using Portal.Core.Workflows.Manifests;
using Portal.Core.Workflows.Running;

namespace Portal.Core.Workflows.Runs;

/// <summary>Turns a filled-in form into a job.</summary>
internal sealed class WorkflowSubmitter(
    WorkflowForms forms,
    JobQueries jobs,
    JobPlanner planner,
    JobSubmitter submitter,
    JobReruns reruns,
    RegistryStore registry,
    Database database
)
{
    /// <summary>Starts collecting a form's entries, unless the workflow is one that cannot run.</summary>
    /// <param name="earlierJob">A run whose uploads may be reused.</param>
    public async Task<FormEntries> BeginAsync(
        Caller caller,
        WorkflowForm form,
        AttachmentSet? attachments,
        string? earlierJob
    )
    {
        if (form.Workflow.WhyNotRunnable is { } why)
            throw new PortalException(Refusal.Invalid, why);
        if (earlierJob is null)
            return new FormEntries(form, attachments) { FindStored = FindStoredAsync };

        var uploads = WorkflowJobs.RunOf(await jobs.OpenWithDetailsAsync(caller, earlierJob))?.Uploads ?? [];
        return new FormEntries(form, attachments)
        {
            FindStored = FindStoredAsync,
            EarlierUploads = uploads,
            OpenEarlier = (input, name) =>
                uploads.FirstOrDefault(upload => upload.Input == input && upload.Name == name) is { } upload
                    ? reruns.OpenAttachmentAsync(caller, earlierJob, upload.Attachment)
                    : throw new PortalException(
                        Refusal.NotFound,
                        $"The job `{earlierJob}` has no upload `{name}` for `{input}`: send the file anew."
                    ),
        };

        // The right to a pinned file is checked with the run's plan, which knows who lent it.
        Task<List<WantedContent>> FindStoredAsync(string uri) =>
            database.ReadAsync(db =>
                PinnedFile.Parse(uri) is { } pinned
                    ? StoredContent.FindAsync(db, pinned)
                    : StoredContent.FindAsync(db, caller, caller.Key, uri)
            );
    }

    /// <summary>Whether the caller could have Nextflow go on from where this job stopped.</summary>
    public static bool MayResume(Caller caller, Job earlier, Manifest manifest) =>
        earlier is { IsWorkflowRun: true, IsBatch: false, Started: not null }
        && earlier.State.IsUnsuccessful()
        && earlier.OwnerKey == caller.Key
        && manifest.Steps.All.Any(step => step.Kind == StepKind.Nextflow);

    /// <summary>Call it once the entries are complete.</summary>
    public async Task ResumeAsync(Caller caller, FormEntries entries, string earlierJob)
    {
        var earlier = await jobs.OpenWithDetailsAsync(caller, earlierJob);
        if (
            WorkflowJobs.RunOf(earlier) is not { } run
            || run.App.Id != entries.Form.Workflow.Id
            || !MayResume(caller, earlier, entries.Form.Manifest)
            || entries.Options.Batch is not null
        )
        {
            throw new PortalException(
                Refusal.Invalid,
                $"`{earlierJob}` cannot be resumed. Only your own run of this workflow can, if it has a Nextflow step and has failed or was killed, and not as a batch."
            );
        }

        // Clean-up spares a job that an unfinished one waits for.
        entries.Resumes = run.Resumes ?? earlier.Id;
        entries.Options = entries.Options with
        {
            AfterAny = [.. (entries.Options.AfterAny ?? []).Union([entries.Resumes])],
        };
    }

    /// <summary>
    /// Returns the fields' validation errors. Throws for anything else that would stop the run, as
    /// <see cref="SubmitAsync"/> does.
    /// </summary>
    public async Task<IReadOnlyList<Problem>> CheckAsync(
        Caller caller,
        FormEntries entries,
        string? jobName,
        CancellationToken cancellation
    )
    {
        var rules = Check(entries);
        if (rules.Problems.Count == 0)
            await RequirePlanAsync(caller, await RequestAsync(caller, entries, rules.Values, jobName, cancellation));

        return rules.Problems;
    }

    public async Task<Job> SubmitAsync(
        Caller caller,
        FormEntries entries,
        string? jobName,
        JobOrigin origin,
        CancellationToken cancellation
    )
    {
        var request = await ComposeAsync(caller, entries, jobName, cancellation);
        await RequirePlanAsync(caller, request);
        var submission = Submission.OfWorkflow(caller) with { Origin = origin };
        return await submitter.SubmitAsync(submission, request, entries.Attachments);
    }

    /// <summary>The request that a form stands for. It is not yet routed.</summary>
    /// <exception cref="PortalException">Names each field that breaks a rule.</exception>
    public async Task<JobRequest> ComposeAsync(
        Caller caller,
        FormEntries entries,
        string? jobName,
        CancellationToken cancellation
    )
    {
        var rules = Check(entries);
        return rules.Problems.Count == 0
            ? await RequestAsync(caller, entries, rules.Values, jobName, cancellation)
            : throw FieldRules.Refuse(rules.Problems);
    }

    private static FormRules Check(FormEntries entries) =>
        entries.Options.Batch is { } batch ? BatchForm.Check(entries, batch) : new FormRules(entries);

    private static PinnedApp Pin(string name, InstalledWorkflow workflow) =>
        new(name, workflow.Version, workflow.Package);

    private static void CheckLimits(WorkflowForm form, WorkflowRun run, IEnumerable<InstalledWorkflow> others)
    {
        try
        {
            var installed = others.Select(other => ManifestReader.Read(other.Manifest, other.Label));
            new RunLimits([.. installed]).Check(form.Manifest, form.Folder, run);
        }
        catch (WorkflowException error)
        {
            throw new PortalException(Refusal.Invalid, error.Message);
        }
    }

    private async Task<JobRequest> RequestAsync(
        Caller caller,
        FormEntries entries,
        IReadOnlyDictionary<string, string> values,
        string? jobName,
        CancellationToken cancellation
    )
    {
        // A variable such as PYTHONPATH would make a step run any code.
        var options = entries.Options;
        if (
            options is { Env.Count: > 0 } or { Secrets.Count: > 0 }
            || options.Batch?.FindColumns().Except(options.Batch.InputColumns).Any() == true
        )
        {
            caller.Require(Role.Analyst, "give a run variables or secrets");
        }

        if (options.Alerts?.Any(alert => alert?.To != AlertRule.Owner) == true)
            caller.Require(Role.Analyst, "send alerts to others than `me`");

        var workflow = entries.Form.Workflow;
        var manifest = entries.Form.Manifest;
        var picked = manifest
            .Fields.Where(input => input.Kind == InputKind.App && values[input.Id].Length > 0)
            .Select(input => IncludedWorkflows.IdIn(values[input.Id]));
        var others = await forms.NeededByAsync(entries.Form, picked, cancellation);
        var run = new WorkflowRun(
            Pin(workflow.Id, workflow),
            [.. others.Select(other => Pin(other.Key, other.Value))],
            values,
            entries.Uploads
        )
        {
            Resumes = entries.Resumes,
        };
        var metadata = RunJson.Metadata(run.WithoutHiddenValues(manifest));
        if (metadata.Length > Limits.Metadata)
        {
            throw new PortalException(
                Refusal.TooLarge,
                $"Written as JSON, the form's text and file names come to {metadata.Length:N0} characters, and may be "
                    + $"{Limits.Metadata:N0}: upload long text as a file, and many files as an archive."
            );
        }

        CheckLimits(entries.Form, run, others.Values);

        return new JobRequest
        {
            Id = entries.JobId ?? "",
            Name = DefinitionRules.NullIfBlank(jobName) ?? workflow.Name,
            User = caller.Name,
            Version = DefinitionRules.NullIfBlank(workflow.Version) ?? "0",
            Tags = [WorkflowJobs.Tag, $"{WorkflowJobs.Tag}:{workflow.Id}"],
            Metadata = metadata,
            Options = entries.Options,
            Dependencies = entries.JobFiles,
            ClusterCriteria =
                manifest.ClusterTags.Count > 0
                    ? [manifest.ClusterTags]
                    : [.. ClustersFor(entries).Select(id => new[] { $"genie.id:{id}" })],
            CommandCriteria = [WorkflowJobs.CommandTag],
        };
    }

    private async Task RequirePlanAsync(Caller caller, JobRequest request)
    {
        var plan = await planner.PlanAsync(Submission.OfWorkflow(caller), request);
        plan.ThrowIfRefused();
    }

    /// <summary>A run that is routed again later gets the other clusters that offer workflows as fallbacks.</summary>
    private IEnumerable<string> ClustersFor(FormEntries entries)
    {
        var isRoutedOnce =
            entries is { Options: { Retry: null, After: null, AfterAny: null, Batch: null }, JobFiles: [] };
        var others = isRoutedOnce ? [] : registry.Current.ClustersWithWorkflows().Select(cluster => cluster.Id);
        return others.Prepend(AnyCluster()).Distinct().Take(Limits.Criteria);
    }

    // A job request needs a cluster tag. If the manifest has none, the router picks a cluster that offers the command.
    private string AnyCluster()
    {
        var request = new RouteRequest(
            [
                [],
            ],
            [WorkflowJobs.CommandTag],
            [],
            null
        );
        var route = Router.Route(request, registry.Current, 1, Random.Shared.Next());
        return route.Placement?.Cluster.Id
            ?? throw new PortalException(
                Refusal.Invalid,
                $"No cluster that is up offers the workflow command, which has the tag `{WorkflowJobs.CommandTag}`: "
                    + "ask an admin to set one up on the Workflows page."
            );
    }
}
