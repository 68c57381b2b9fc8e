using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Persistence;
using Portal.Core.SavedJobs;
using Portal.Core.Storage;
using Portal.Core.Workflows.Catalogue;
using Portal.Core.Workflows.Manifests;
using Portal.Core.Workflows.Runs;

namespace Portal.Core.Impact;

/// <summary>Says what needs a file, a dataset or a workflow, before it is removed.</summary>
internal sealed class RemovalImpact(Database database, SavedJobAccess access, WorkflowCatalogue catalogue)
{
    /// <returns>Sentences. None if nothing needs it.</returns>
    public Task<List<string>> OfFilesAsync(Caller caller, FilesAddress address) =>
        database.ReadAsync(async db =>
        {
            var area = await db.OpenAreaAsync(caller, address);
            var files = (await db.LoadTreeAsync(area, address.Path)).FindAll(file => !file.IsFolder);
            var uses = (await FileUse.LoadAllAsync(db)).FindAll(use => files.Exists(use.Holds));
            var failing = uses.Where(use => use is { IsWaiting: true, AreaKey: not null })
                .Select(use => use.JobId)
                .Distinct()
                .ToList();
            var saved = await FindSavedAsync(db, caller, job => TextsOf(job.Definition).Any(text => Names(job, text)));
            return Sentences(
                ("These jobs wait, and would fail without it", failing),
                ("These jobs use it, and keep it until they end", [.. uses.Select(use => use.JobId).Except(failing)]),
                ("These saved jobs name it", saved)
            );

            bool Names(SavedJob job, string text) =>
                FilesAddress.IsOne(text)
                && FilesAddress.TryParse(text) is { } named
                && (
                    named.Team is null
                        ? job.OwnerKey == area
                        : Account.Fold(named.Team) == Account.Fold(address.Team ?? "")
                )
                && files.Exists(file => file.IsAtOrBelow(named.Path));
        });

    /// <returns>Sentences. None if nothing needs it.</returns>
    public async Task<List<string>> OfWorkflowAsync(Caller caller, string id, string? version)
    {
        caller.Require(Role.Admin, "change the installed workflows");
        var all = await catalogue.ListAsync(caller);
        var going = all.FindAll(app => app.Id == id && (version is null || app.Version == version));
        var isLast = !all.Except(going).Any(app => app.Id == id && app.Enabled);
        var workflows = all.Except(going)
            .Where(app => ReferencesOf(ManifestReader.Read(app.Manifest, app.Label)).Any(IsLost))
            .Select(app => app.Label)
            .ToList();
        return await database.ReadAsync(async db =>
        {
            var runs = await db.Set<Job>()
                .Where(job => job.IsWorkflowRun && job.BatchNumber == null && JobStates.Unfinished.Contains(job.State))
                .Include(job => job.Details)
                .ToListAsync();
            var users = runs.Where(job =>
                WorkflowJobs.RunOf(job) is { } run
                && run.Others.Append(run.App).Any(pinned => going.Exists(app => app.Package == pinned.Package))
            );
            var saved = await FindSavedAsync(db, caller, job =>
                job.Definition.Workflow is { } workflow
                && (
                    IsLost(workflow.Version is null ? workflow.Id : $"{workflow.Id}@{workflow.Version}")
                    || TextsOf(job.Definition)
                        .Any(text =>
                            text.StartsWith(IncludedWorkflows.AppPrefix, StringComparison.Ordinal) && IsLost(text)
                        )
                )
            );
            return Sentences(
                ("These workflows need it", workflows),
                ("These saved jobs need it", saved),
                ("These runs use it, and keep it until they end", [.. users.Select(job => job.Id)])
            );
        });

        bool IsLost(string reference) =>
            IncludedWorkflows.Split(reference) is var (named, pinned)
            && named == id
            && (pinned is null ? isLast : going.Exists(app => app.Version == pinned));
    }

    private static IEnumerable<string> ReferencesOf(Manifest manifest) =>
        manifest
            .Fields.Where(input => input.Kind == InputKind.App)
            .Select(input => input.Preset)
            .Concat(manifest.StepValues["job"]);

    private static IEnumerable<string> TextsOf(SavedJobDefinition definition) =>
        definition
            .Request.Addresses.Concat(definition.Workflow?.Inputs.Values.SelectMany(value => value.Split('\n')) ?? [])
            .Concat(definition.Parameters.Select(parameter => parameter.Default ?? ""));

    private static List<string> Sentences(params (string Lead, List<string> Ids)[] kinds) =>
        [.. kinds.Where(kind => kind.Ids.Count > 0).Select(kind => $"{kind.Lead}: {Wording.SomeValues(kind.Ids)}.")];

    /// <summary>One that the caller may not see is named by its owner.</summary>
    private async Task<List<string>> FindSavedAsync(PortalDb db, Caller caller, Func<SavedJob, bool> needs)
    {
        var found = (await db.Set<SavedJob>().Include(saved => saved.Grants).ToListAsync()).Where(needs);
        return
        [
            .. found
                .Select(saved => access.Open(caller, saved).Rights.Views ? saved.Id : $"one of {saved.OwnerName}'s")
                .Distinct(),
        ];
    }
}
