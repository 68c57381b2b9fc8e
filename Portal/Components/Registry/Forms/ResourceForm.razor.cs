using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Components;
using Microsoft.JSInterop;
using Portal.Components.Parts;
using Portal.Core;
using Portal.Core.Audit;
using Portal.Core.Registry;
using Portal.Core.Registry.Executors;

namespace Portal.Components.Registry.Forms;

/// <summary>Creates, clones or edits a resource.</summary>
public sealed partial class ResourceForm
{
    private const int MaxSuggestions = 200;
    private const int MaxGeneratedIdLength = 60;

    /// <summary>More than a browser keeps for one site.</summary>
    private const int MaxKeptBytes = 32 << 20;

    private ResourceDraft? _draft;
    private string _sourceName = "";
    private string[] _suggestions = [];
    private bool _typing;
    private bool _saving;
    private bool _saved;
    private bool _showFault;
    private bool _isRestoredOntoNewer;

    [Parameter, EditorRequired]
    public ResourceKind Kind { get; set; } = default!;

    /// <summary>Null for an empty form.</summary>
    [Parameter]
    public string? Id { get; set; }

    [Parameter]
    public bool Clone { get; set; }

    internal ResourceDraft Draft => _draft!;

    [Inject]
    private ExecutorCatalog Executors { get; set; } = default!;

    [Inject]
    private NavigationManager Navigation { get; set; } = default!;

    [Inject]
    private IJSRuntime Browser { get; set; } = default!;

    private bool IsNew => Id is null || Clone;

    private string Back => Id is null ? Kind.Plural : Kind.Page(Id);

    private string SaveLabel => IsNew ? $"Create {Kind.Noun}" : "Save changes";

    private Resource? Stored => Id is null ? null : Kind.Find(Registry, Id);

    /// <summary>A field reaches the draft only when it loses focus.</summary>
    private bool HasEdits => _typing || Draft.IsChanged;

    /// <summary>The browser keeps them over a restart of the server.</summary>
    private string ChangesAsJson => JsonSerializer.Serialize(Draft.Changes, JsonSerializerOptions.Web);

    /// <summary>Listens for one key only, since each event carries the whole text of its box.</summary>
    private EventCallback<ChangeEventArgs> OnFirstKey =>
        _typing ? default : EventCallback.Factory.Create<ChangeEventArgs>(this, () => _typing = true);

    /// <summary>What somebody else changed since the form was filled, if they did.</summary>
    private AuditEvent? Theirs =>
        IsNew || _saved || Stored is not { } stored
            ? null
            : RegistryAudit.Of(new(Draft.Source.WithLinks([]), stored.WithLinks([])));

    internal static string[] CommonTags(IEnumerable<Resource> resources) =>
        [
            .. resources
                .SelectMany(resource => resource.OwnTags)
                .CountBy(tag => tag)
                .OrderByDescending(tag => tag.Value)
                .Take(MaxSuggestions)
                .Select(tag => tag.Key)
                .Order(StringComparer.Ordinal),
        ];

    /// <summary>After a failed save, validates on each edit, so that an error disappears once it is fixed.</summary>
    internal void Edited()
    {
        _typing = false;
        if (Draft.Problems.Count > 0)
            Draft.ToResource();

        StateHasChanged();
    }

    protected override void OnInitialized()
    {
        _suggestions = CommonTags(Kind.All(Registry));
        var source = Id is null ? Kind.Blank() with { Version = "1", User = Caller.Name } : Stored;
        if (source is null)
            return;

        _sourceName = source.Name;
        if (Clone)
        {
            source = (source is Cluster cluster ? cluster with { Rank = null } : source) with
            {
                Id = "",
                Name = $"{source.Name} copy",
                User = Caller.Name,
            };
        }

        _draft = new ResourceDraft(source, Executors);
    }

    protected override async Task OnAfterRenderAsync(bool firstRender)
    {
        if (firstRender && _draft is not null)
            await RestoreKeptChangesAsync();
        if (!_showFault)
            return;

        _showFault = false;
        await Browser.InvokeVoidAsync("portalRegistry.showFault");
    }

    [GeneratedRegex("[^a-z0-9._]+")]
    private static partial Regex InvalidIdCharacters();

    private async Task RestoreKeptChangesAsync()
    {
        if (!await Browser.InvokeAsync<bool>("portalRegistry.hasKeptChanges"))
            return;

        // As a stream, since several long fields do not fit into one message.
        await using var kept = await Browser.InvokeAsync<IJSStreamReference>("portalRegistry.takeKeptChanges");
        await using var json = await kept.OpenReadStreamAsync(MaxKeptBytes);
        var changes = (await JsonSerializer.DeserializeAsync<DraftChanges>(json, JsonSerializerOptions.Web))!;
        Draft.Apply(changes);
        _isRestoredOntoNewer =
            !IsNew && changes.SourceUpdated.ToUnixTimeMilliseconds() != Draft.Source.Updated.ToUnixTimeMilliseconds();
        Snackbar.Add("Your changes are back, and are not saved yet.");
        StateHasChanged();
    }

    /// <summary>Loads somebody else's change, unless the form has edits that would be lost.</summary>
    private void ReloadIfUnedited()
    {
        if (Theirs is not null && !HasEdits)
            _draft = new ResourceDraft(Stored!, Executors);
    }

    private async Task SubmitAsync()
    {
        if (_saving)
            return;

        _saving = true;
        _showFault = Validate() is not { } resource || !await Snackbar.TryAsync(() => SaveResourceAsync(resource));
        _saving = _saved;
    }

    private Resource? Validate()
    {
        if (Draft.ToResource() is not { } resource)
            return null;
        if (!IsNew)
            return resource;

        if (string.IsNullOrWhiteSpace(Draft["id"]))
        {
            // Explanations name resources by id, so a readable one beats a random one.
            var readable = InvalidIdCharacters().Replace(resource.Name.ToLowerInvariant(), "-").Trim('-', '.');
            var isUsable = readable.Length is > 0 and <= MaxGeneratedIdLength && Kind.Find(Registry, readable) is null;
            return isUsable ? resource with { Id = readable } : resource;
        }

        if (Kind.Find(Registry, resource.Id) is null)
            return resource;

        Draft.Problems = [new Problem("id", $"The id `{resource.Id}` is taken: choose another, or leave it empty.")];
        return null;
    }

    private async Task SaveResourceAsync(Resource resource)
    {
        var seen = Draft.Source;
        RegistrySnapshot Edit(RegistrySnapshot registry) =>
            IsNew ? Kind.Add(registry, resource) : Kind.Replace(registry, seen, resource);

        var impact = await PreviewAsync(Edit);
        var question = new Confirmation($"{(IsNew ? "Create" : "Save")} {resource.Name}?", SaveLabel, impact);
        if (impact.AffectsAny && !await ConfirmAsync(question))
            return;

        await SaveAsync(Edit);
        _saved = true;
        Snackbar.Add($"{(IsNew ? "Created" : "Saved")} {resource.Name}.");
        Navigation.NavigateTo(Kind.Page(resource.Id));
    }
}
