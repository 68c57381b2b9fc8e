using Portal.Core.Access;
using Portal.Core.Registry;
using Portal.Core.Workflows.Catalogue;
using Portal.Core.Workflows.Manifests;

namespace Portal.Core.Workflows.Runs;

/// <summary>Opens installed workflows for running, which every role may do.</summary>
internal sealed class WorkflowForms(
    WorkflowCatalogue catalogue,
    PackageStore packages,
    DropFolder dropFolder,
    RegistryStore registry
)
{
    /// <summary>Whether any cluster offers the workflow command.</summary>
    public bool HasClusterToRunOn => registry.Current.OffersWorkflows();

    /// <param name="version">Null for the newest that is enabled.</param>
    public async Task<WorkflowForm> OpenAsync(Caller caller, string id, string? version, CancellationToken cancellation)
    {
        await dropFolder.ScanIfAdminAsync(caller);

        var versions = await catalogue.EnabledAsync(id);
        var workflow = versions.Find(candidate => version is null || candidate.Version == version)
            ?? throw WorkflowCatalogue.NotFound(id, version);
        var (manifest, folder) = ManifestFinder.Find(await packages.FolderAsync(workflow.Package, cancellation));
        var apps = manifest.Fields.Any(input => input.Kind == InputKind.App) ? await catalogue.ListAsync(caller) : [];
        return new WorkflowForm(
            workflow,
            manifest,
            folder,
            [.. versions.Select(other => other.Version)],
            [.. apps.Where(app => app.Enabled)]
        );
    }

    /// <summary>
    /// The other installed workflows and datasets that a run needs: those picked in the form, and everything that they
    /// or the workflow include.
    /// </summary>
    /// <returns>By the name that asks for each, such as <c>birds</c> or <c>birds@2.0</c>.</returns>
    public async Task<IReadOnlyDictionary<string, InstalledWorkflow>> NeededByAsync(
        WorkflowForm form,
        IEnumerable<string> pickedIds,
        CancellationToken cancellation
    )
    {
        var needed = new Dictionary<string, InstalledWorkflow>();
        async Task<(Manifest Manifest, string Folder)?> FindAsync(string id)
        {
            needed.TryAdd(
                id,
                (await catalogue.EnabledAsync(IncludedWorkflows.Split(id).Id)).Find(app =>
                    app.Answers(id) && Names.IsFileName(id)
                )
                    ?? throw new WorkflowException(
                        $"`{form.Manifest.Name}` needs the workflow or dataset `{id}`: ask an admin to install or enable it."
                    )
            );
            return ManifestFinder.Find(await packages.FolderAsync(needed[id].Package, cancellation));
        }

        try
        {
            var parts = await IncludedWorkflows.AllAsync(form.Manifest, form.Folder, FindAsync);
            if (parts.Select(part => part.WhyNotRunnable).FirstOrDefault(why => why is not null) is { } why)
                throw new WorkflowException(why);

            var presets = parts
                .Skip(1)
                .SelectMany(part => part.Fields)
                .Where(input => input is { Kind: InputKind.App, Preset: not "" })
                .Select(input => IncludedWorkflows.IdIn(input.Preset));
            foreach (var id in pickedIds.Concat(presets).Distinct())
            {
                if (await FindAsync(id) is var (manifest, folder))
                    await IncludedWorkflows.AllAsync(manifest, folder, FindAsync);
            }

            return needed;
        }
        catch (WorkflowException error)
        {
            throw new PortalException(Refusal.Invalid, error.Message);
        }
    }
}
