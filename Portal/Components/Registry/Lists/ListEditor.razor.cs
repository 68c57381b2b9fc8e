using Microsoft.AspNetCore.Components;
using Portal.Components.Parts;
using Portal.Core;
using Portal.Core.Impact;
using Portal.Core.Registry;

namespace Portal.Components.Registry.Lists;

/// <summary>
/// Edits an ordered list as a draft, shows the draft's impact, and saves it whole. Its parent renders it again when the
/// registry changes.
/// </summary>
public sealed partial class ListEditor
{
    /// <summary>In pixels, as in the style sheet.</summary>
    private const float RowHeight = 48;

    /// <summary>Of a longer list, only the rows in view are drawn.</summary>
    private const int MaxPlainRows = 60;
    private const int MaxOthers = 30;

    private readonly ListDraft _draft = new([]);
    private IReadOnlyList<string> _saved = [];
    private List<(int Index, Resource Item)> _rows = [];
    private List<Resource> _others = [];
    private ImpactReport? _impact;
    private string? _search;
    private string? _announcement;
    private int _latestPreview;
    private bool _replaying;
    private bool _saving;
    private ElementReference _footer;

    [Parameter, EditorRequired]
    public ListSubject Subject { get; set; } = default!;

    /// <summary>The list that somebody else saved under this draft, if they did.</summary>
    private IReadOnlyList<string>? Theirs => _saved.SequenceEqual(_draft.Seen) ? null : _saved;

    protected override Task OnParametersSetAsync() => RefreshAsync();

    private Task RefreshAsync()
    {
        Refresh();
        return ReplayAsync();
    }

    private void Refresh()
    {
        var registry = Registry;
        _saved = Subject.List.Read(registry);
        _draft.Follow(_saved);
        _draft.RemoveAll(id => Subject.Members.Find(registry, id) is null);
        _rows = [.. _draft.Ids.Select(id => Subject.Members.Find(registry, id)!).Index()];

        var listed = _draft.Ids.ToHashSet();
        var filter = ResourceListQuery.Search(_search);
        _others =
        [
            .. Subject.Members.All(registry).Where(other => !listed.Contains(other.Id) && filter.Matches(other)),
        ];
    }

    private async Task ReplayAsync()
    {
        var ids = _draft.Ids;
        var preview = ++_latestPreview;
        _replaying = _draft.IsChanged;
        ImpactReport? impact = null;
        if (_replaying)
        {
            await Snackbar.TryAsync(async () =>
                impact = await PreviewAsync(registry => Subject.List.Write(registry, ids))
            );
        }

        if (preview == _latestPreview)
        {
            _impact = impact;
            _replaying = false;
        }
    }

    private void Search(string? text)
    {
        _search = text;
        Refresh();
    }

    /// <summary>The script reports a drop as "gap id". A gap of -1 lies outside the list, among the others.</summary>
    private Task OnDropAsync(ChangeEventArgs drop)
    {
        if ((drop.Value as string)?.Split(' ', 2) is not [var where, var id] || !int.TryParse(where, out var gap))
            return Task.CompletedTask;
        if (gap < 0)
            return ActAsync(id, RowAction.Remove);

        _draft.Drop(id, gap);
        return AnnounceAsync(id);
    }

    private Task ActAsync(string id, RowAction action)
    {
        if (action == RowAction.Remove)
        {
            _draft.RemoveAll(other => other == id);
        }
        else
        {
            var index = action switch
            {
                RowAction.Top => 0,
                RowAction.Up => _draft.IndexOf(id) - 1,
                RowAction.Down => _draft.IndexOf(id) + 1,
                _ => int.MaxValue,
            };
            _draft.Place(id, index);
        }

        return AnnounceAsync(id);
    }

    private Task AnnounceAsync(string id)
    {
        _announcement = _draft.IndexOf(id) is >= 0 and var index
            ? $"{id} is {Wording.Ordinal(index)} of {_draft.Ids.Length:N0}."
            : $"{id} is not in the list.";
        return RefreshAsync();
    }

    private void Discard()
    {
        _draft.Reset(_saved);
        _impact = null;
        Refresh();
    }

    private Task KeepMineAsync()
    {
        _draft.SetBaseline(_saved);
        return RefreshAsync();
    }

    private async Task SaveListAsync()
    {
        if (_saving || !_draft.IsChanged)
            return;

        _saving = true;
        var seen = _draft.Seen;
        var ids = _draft.Ids;

        // The button is about to be disabled, which would lose the keyboard's focus.
        await _footer.FocusAsync(preventScroll: true);
        if (await Snackbar.TryAsync(() => SaveAsync(registry => Subject.List.Replace(registry, seen, ids))))
        {
            _draft.SetBaseline(ids);
            Snackbar.Add("Saved the list.");
        }

        _saving = false;
        await RefreshAsync();
    }
}
