using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Persistence;
using Portal.Core.Workflows.Catalogue;
using Portal.Core.Workflows.Manifests;
using Portal.Core.Workflows.Running;

namespace Portal.Core.Workflows.Runs;

/// <param name="Value">For an upload, the names of its files.</param>
/// <param name="Definition">Null once the workflow's version has been removed or replaced.</param>
internal sealed record EnteredInput(string Id, string Value, InputDefinition? Definition)
{
    /// <summary>What the form showed for a choice. It may hold HTML.</summary>
    public string? ChoiceLabel { get; init; }
}

/// <summary>Says what was entered for a run. It never gives a runner the value of a hidden input.</summary>
internal sealed class RunInputQueries(JobQueries jobs, Database database)
{
    /// <summary>In the form's order. Empty if the job is not a workflow run.</summary>
    public async Task<IReadOnlyList<EnteredInput>> ReadAsync(Caller caller, string jobId)
    {
        var job = await jobs.OpenWithDetailsAsync(caller, jobId);
        if (WorkflowJobs.RunOf(job) is not { } run)
            return [];

        var manifest = await FindManifestAsync(run);
        run = WithoutHiddenValues(run, manifest, job, caller);

        var inputs = manifest?.Fields.ToList() ?? [];
        var packages = run.Others.Select(app => app.Package).ToList();
        var others = await database.ReadAsync(db =>
            db.Set<InstalledWorkflow>().Where(app => packages.Contains(app.Package)).ToListAsync()
        );
        var uploads = run
            .Uploads.GroupBy(upload => upload.Input, upload => upload.Name)
            .Select(names => KeyValuePair.Create(names.Key, string.Join(", ", names)));
        return
        [
            .. uploads
                .Concat(run.Values)
                .Select(entry => new EnteredInput(
                    entry.Key,
                    entry.Value,
                    inputs.Find(input =>
                        input.Id == entry.Key || (input.Pattern is not null && input.PatternField == entry.Key)
                    )
                ))
                .Select(entered => entered with { ChoiceLabel = LabelOf(entered, run, others) })
                .OrderBy(entered => entered.Definition is { } input ? inputs.IndexOf(input) : int.MaxValue),
        ];
    }

    /// <summary>The metadata of a job's request. In format 1, a run's also held its workflow's hidden inputs.</summary>
    /// <param name="job">Opened for this caller, with its details.</param>
    public async Task<string?> ReadMetadataAsync(Caller caller, Job job)
    {
        if (caller.ReadsStagedFiles() || !MayHoldHiddenValues(job) || WorkflowJobs.RunOf(job) is not { } run)
            return job.Details.Request.Metadata;

        return RunJson.Metadata(WithoutHiddenValues(run, await FindManifestAsync(run), job, caller));
    }

    private static string? LabelOf(EnteredInput entered, WorkflowRun run, List<InstalledWorkflow> others)
    {
        if (entered.Definition is { Kind: InputKind.App })
        {
            return others.Find(app => app.Answers(entered.Value)) is { } picked
                ? $"{picked.Name} {picked.Version}".TrimEnd()
                : null;
        }

        // Where the input that it is bound to is hidden, any of the run's datasets may have the label.
        var choices = entered.Definition?.Binding is { } binding
            ? others
                .Where(app => run.Values.GetValueOrDefault(binding.Input) is not { } source || app.Answers(source))
                .SelectMany(app =>
                    InputDefinition.ChoicesIn(ManifestReader.Read(app.Manifest, app.Label).Properties[binding.Property])
                )
            : entered.Definition?.Choices;
        return choices?.FirstOrDefault(choice => choice.Key == entered.Value)?.Label;
    }

    /// <summary>True of a run from format 1, and of a re-run, which may have copied the metadata of one.</summary>
    private static bool MayHoldHiddenValues(Job job) => job.Details.Source is not JobSource.Workflow;

    private static WorkflowRun WithoutHiddenValues(WorkflowRun run, Manifest? manifest, Job job, Caller caller)
    {
        if (manifest is not null)
            return run.WithoutHiddenValues(manifest);

        // Without the manifest, any of the values may be a hidden one.
        var mustWithhold = MayHoldHiddenValues(job) && !caller.ReadsStagedFiles();
        return mustWithhold ? run with { Values = new Dictionary<string, string>() } : run;
    }

    /// <summary>By package, so that a disabled version is found, and a replacement with other inputs is not.</summary>
    private async Task<Manifest?> FindManifestAsync(WorkflowRun run)
    {
        var installed = await database.ReadAsync(db =>
            db.Set<InstalledWorkflow>().FirstOrDefaultAsync(workflow => workflow.Package == run.App.Package)
        );
        return installed is null ? null : ManifestReader.Read(installed.Manifest, installed.Label);
    }
}
