using Microsoft.AspNetCore.Components;
using Microsoft.JSInterop;
using Portal.Components.Jobs;
using Portal.Components.Parts;
using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Differences;
using Portal.Core.SavedJobs;
using Portal.Core.SavedJobs.Schedules;

namespace Portal.Components.SavedJobs.Editor;

public sealed partial class SavedJobEditor
{
    private SavedJobEdit? _edit;
    private int _revision;
    private bool _isSaving;
    private bool _mustShowProblem;

    /// <summary>The edit's snapshot when there was nothing to lose.</summary>
    private string _saved = "";

    private string? _unavailable;
    private string? _refusal;
    private (int Revision, IReadOnlyList<TextDifference> Differences)? _conflict;

    [Parameter, EditorRequired]
    public string Id { get; set; } = "";

    [CascadingParameter]
    private Caller Caller { get; set; } = default!;

    [Inject]
    private SavedJobQueries Queries { get; set; } = default!;

    [Inject]
    private SavedJobStore Store { get; set; } = default!;

    [Inject]
    private SavedJobHistory History { get; set; } = default!;

    [Inject]
    private NavigationManager Navigation { get; set; } = default!;

    [Inject]
    private IJSRuntime Browser { get; set; } = default!;

    protected override Task OnInitializedAsync() => LoadAsync();

    protected override async Task OnAfterRenderAsync(bool firstRender)
    {
        if (!_mustShowProblem)
            return;

        _mustShowProblem = false;
        await Browser.InvokeVoidAsync("portalSaved.showProblem");
    }

    private async Task LoadAsync() =>
        _unavailable = await Refusals.CatchAsync(async () =>
        {
            var summary = await Queries.GetAsync(Caller, Id);
            new OpenedSavedJob(summary.Saved, summary.Rights).ToControl("change it");

            var (saved, definition, texts) = await Queries.ReadDefinitionAsync(Caller, Id);
            var edit = new SavedJobEdit(definition, texts);
            if (
                definition.Schedule is null
                && Zones.Find(await Browser.InvokeAsync<string>("portalSaved.zone")) is { } zone
            )
            {
                edit.Schedule = edit.Schedule with { Zone = zone.Id };
            }

            (_edit, _revision, _saved) = (edit, saved.Revision, edit.Snapshot);
            (_refusal, _conflict) = (null, null);
        });

    private Task SaveOverAsync(int revision)
    {
        _revision = revision;
        return SaveAsync();
    }

    private async Task SaveAsync()
    {
        if (_isSaving)
            return;

        (_isSaving, _conflict, _edit!.Problems) = (true, null, []);
        _refusal = await Refusals.CatchAsync(() => StoreAsync(_edit));
        _mustShowProblem = _refusal is not null || _conflict is not null;
        _isSaving = !_mustShowProblem;
    }

    private async Task StoreAsync(SavedJobEdit edit)
    {
        try
        {
            await Store.SaveAsync(Caller, Id, edit.ToDraft() with { BasedOn = _revision });
            _saved = edit.Snapshot;
            Navigation.NavigateTo(JobLinks.Saved(Id));
        }
        catch (PortalException refused) when (refused.Kind == Refusal.Conflict)
        {
            var latest = (await Queries.GetAsync(Caller, Id)).Saved.Revision;
            _conflict = (latest, await History.CompareAsync(Caller, Id, _revision, latest));
        }
        catch (PortalException refused)
        {
            edit.Problems = refused.Problems;
            throw;
        }
    }
}
