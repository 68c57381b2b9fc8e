using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Routing;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.JSInterop;
using Portal.Api.Jobs;
using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Jobs.Search;

namespace Portal.Components.Jobs;

public sealed partial class JobsPage : IDisposable
{
    internal const int PageSize = 50;

    /// <summary>
    /// How far beyond the page the count goes, so that its cost does not grow with the number of jobs.
    /// </summary>
    internal const int CountAhead = 1000;

    private readonly JobSelection _selection = new();
    private readonly ThrottledReader _reader = new();

    // Navigations that this page made itself. The browser reports each one back, perhaps after the next keystroke, so
    // they are ignored rather than applied over newer input.
    private readonly List<string> _ownAddresses = [];

    private JobListQuery _query = new();
    private JobPage? _found;
    private string? _badAddress;

    [CascadingParameter]
    private Caller Caller { get; set; } = default!;

    [Inject]
    private JobSearch Search { get; set; } = default!;

    [Inject]
    private NavigationManager Navigation { get; set; } = default!;

    [Inject]
    private TimeProvider Clock { get; set; } = default!;

    [Inject]
    private IJSRuntime Browser { get; set; } = default!;

    private bool IsOpen =>
        Navigation
            .ToBaseRelativePath(Navigation.Uri)
            .Split('?', '#')[0]
            .TrimEnd('/')
            .Equals("jobs", StringComparison.OrdinalIgnoreCase);

    public void Dispose() => Navigation.LocationChanged -= OnLocationChanged;

    protected override void OnInitialized()
    {
        ReadAddress();
        Navigation.LocationChanged += OnLocationChanged;
    }

    /// <summary>Whether a box that held something now holds something else.</summary>
    private static bool IsRetyped(JobListQuery before, JobListQuery after)
    {
        return Typed(before)
            .Zip(Typed(after))
            .Any(box => box is ({ Length: > 0 }, { Length: > 0 }) && box.First != box.Second);

        static string?[] Typed(JobListQuery query) =>
            [
                query.Text,
                query.User,
                string.Join(',', query.Tags),
                query.Cluster,
                query.Command,
                $"{query.From:O}",
                $"{query.Before:O}",
            ];
    }

    private void ReadAddress()
    {
        try
        {
            _query = JobListQuery.Parse(new QueryCollection(QueryHelpers.ParseQuery(new Uri(Navigation.Uri).Query)));
            _badAddress = null;
        }
        catch (PortalException refused)
        {
            _query = new JobListQuery();
            _badAddress = $"The filters in this address were not applied. {refused.Message}";
        }
    }

    private void OnLocationChanged(object? sender, LocationChangedEventArgs change)
    {
        if (_ownAddresses.Remove(Uri.UnescapeDataString(change.Location)) || !IsOpen)
            return;

        _ = InvokeAsync(async () =>
        {
            ReadAddress();
            await LoadAsync();
            StateHasChanged();
        });
    }

    /// <summary>The click comes after the change of the box that it left, which a link's address might not show yet.</summary>
    private async Task ExportAsync() => await Browser.InvokeVoidAsync("portalDownload.start", JobLinks.Export(_query));

    private Task ShowAsync(JobListQuery query) => ShowAsync(query, replace: IsRetyped(_query, query));

    /// <param name="replace">Whether Back skips the list as it was, as it should for each letter of a filter.</param>
    private Task ShowAsync(JobListQuery query, bool replace)
    {
        _query = query;
        _badAddress = null;
        var address = Navigation.BaseUri + JobLinks.List(query);
        _ownAddresses.Add(Uri.UnescapeDataString(address));
        Navigation.NavigateTo(address, replace: replace);
        return LoadAsync();
    }

    private async Task LoadAsync()
    {
        var query = _query;
        var now = Clock.GetUtcNow();
        var skip = (query.Page - 1) * PageSize;
        var slice = new JobSlice(skip, PageSize, skip + CountAhead);
        JobPage? found;
        try
        {
            found = await _reader.ReadAsync(() =>
                Search.SearchAsync(Caller, query.ToFilter(now), query.ToOrder(now), slice)
            );
        }
        catch (PortalException badTeam)
        {
            found = new JobPage([], 0, HasMore: false);
            _badAddress = ReferenceEquals(query, _query) ? badTeam.Message : _badAddress;
        }
        if (found is null || !ReferenceEquals(query, _query) || !IsOpen)
            return;

        if (found.Jobs.Count == 0 && query.Page > 1)
        {
            var lastPage = Math.Clamp((found.Total + PageSize - 1) / PageSize, 1, query.Page - 1);
            await ShowAsync(query with { Page = lastPage }, replace: true);
            return;
        }

        _found = found;
        _selection.Offer(found.Jobs, Caller);
    }
}
