using Microsoft.AspNetCore.Components;
using MudBlazor;
using Portal.Components.Parts;
using Portal.Core.Access;
using Portal.Core.Impact;
using Portal.Core.Workflows.Catalogue;

namespace Portal.Components.Workflows;

public sealed partial class WorkflowsPage
{
    // Up to here they all fit on a screen, and need no search.
    private const int ManyWorkflows = 6;

    private List<InstalledWorkflow>? _workflows;
    private string _search = "";
    private bool _installing;

    [CascadingParameter]
    private Caller Caller { get; set; } = default!;

    [Inject]
    private WorkflowCatalogue Catalogue { get; set; } = default!;

    [Inject]
    private RemovalImpact Impact { get; set; } = default!;

    [Inject]
    private DropFolder DropFolder { get; set; } = default!;

    [Inject]
    private ISnackbar Snackbar { get; set; } = default!;

    [Inject]
    private IDialogService Dialogs { get; set; } = default!;

    /// <summary>The newest enabled version of each, by category.</summary>
    private IEnumerable<IGrouping<string, InstalledWorkflow>> Offered =>
        (_workflows ?? [])
            .Where(workflow => workflow is { Enabled: true, IsDataset: false })
            .DistinctBy(workflow => workflow.Id)
            .Where(Matches)
            .GroupBy(workflow => workflow.Category, StringComparer.OrdinalIgnoreCase)
            .OrderBy(category => category.Key, StringComparer.OrdinalIgnoreCase);

    private string WhyNone =>
        _search.Length > 0
            ? "No workflow matches the search."
            : "There is no workflow to run yet. "
                + (Caller.IsAdmin ? "Install one, or enable one that is installed." : "Ask an admin to install one.");

    protected override Task OnInitializedAsync() => LoadAsync();

    private async Task LoadAsync()
    {
        await DropFolder.ScanIfAdminAsync(Caller);

        _workflows = await Catalogue.ListAsync(Caller);
    }

    private bool Matches(InstalledWorkflow workflow) =>
        $"{workflow.Name} {workflow.Id} {workflow.Category} {workflow.Description}".Contains(
            _search.Trim(),
            StringComparison.OrdinalIgnoreCase
        );

    private async Task SetEnabledAsync(InstalledWorkflow workflow, bool enabled)
    {
        // Shown at once, or the box would spring back while the change is saved.
        _workflows = _workflows?.ConvertAll(other => other == workflow ? other with { Enabled = enabled } : other);
        await Snackbar.TryAsync(() => Catalogue.SetEnabledAsync(Caller, workflow.Id, workflow.Version, enabled));
        await LoadAsync();
    }

    private async Task RemoveAsync(InstalledWorkflow workflow)
    {
        var needs = await Impact.OfWorkflowAsync(Caller, workflow.Id, workflow.Version);
        var consequences = string.Join(
                ' ',
                [
                    .. needs,
                    "Nobody can start or pick it any more. Runs that are queued or running go on, and their results are kept.",
                ]
            )
            .Replace("`", "");
        var title = $"Remove {workflow.Name} {workflow.Version}?";
        if (await Dialogs.ShowMessageBoxAsync(title, consequences, "Remove", cancelText: "Keep") != true)
            return;

        await Snackbar.TryAsync(() => Catalogue.RemoveAsync(Caller, workflow.Id, workflow.Version));
        await LoadAsync();
    }
}
