using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Routing;
using Microsoft.AspNetCore.WebUtilities;
using Portal.Api.Usage;
using Portal.Components.Jobs;
using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Usage;

namespace Portal.Components.Usage;

public sealed partial class UsagePage : IDisposable
{
    private readonly ThrottledReader _reader = new();

    /// <summary>What the page shows. It changes together with the report, so that the two always match.</summary>
    private UsageRequest _request = null!;
    private UsageReport? _report;
    private string? _refusal;

    [CascadingParameter]
    private Caller Caller { get; set; } = default!;

    [Inject]
    private UsageQueries Queries { get; set; } = default!;

    [Inject]
    private NavigationManager Navigation { get; set; } = default!;

    [Inject]
    private TimeProvider Clock { get; set; } = default!;

    private string Coverage => Caller.IsAdmin ? "Everybody's jobs." : "Your jobs, and those of your teams.";

    public void Dispose() => Navigation.LocationChanged -= OnLocationChanged;

    internal static string AddressOf(UsageRequest request) => $"usage{request.ToQueryString()}";

    protected override void OnInitialized()
    {
        _request = UsageRequest.MonthOf(UsageQueryString.Today(Clock));
        Navigation.LocationChanged += OnLocationChanged;
    }

    // Also runs when the caller changes, as on leaving a team.
    protected override Task OnParametersSetAsync() => LoadAsync();

    private void OnLocationChanged(object? sender, LocationChangedEventArgs change)
    {
        var path = Navigation.ToBaseRelativePath(change.Location).Split('?', '#')[0].TrimEnd('/');
        if (!path.Equals("usage", StringComparison.OrdinalIgnoreCase))
            return;

        _ = InvokeAsync(async () =>
        {
            await LoadAsync();
            StateHasChanged();
        });
    }

    private async Task LoadAsync()
    {
        var address = Navigation.Uri;
        var caller = Caller;
        var request = _request;
        UsageReport? report = null;
        string? refusal = null;
        try
        {
            request = UsageQueryString.Parse(
                new QueryCollection(QueryHelpers.ParseQuery(new Uri(address).Query)),
                Clock
            );
            report = await _reader.ReadAsync(() => Queries.ReadAsync(caller, request));
        }
        catch (PortalException refused)
        {
            refusal = refused.Message;
        }

        // The viewer may have chosen something else while the query ran. If the database failed, the figures stay.
        var isOutdated = address != Navigation.Uri || !ReferenceEquals(caller, Caller);
        if (isOutdated || (report is null && refusal is null))
            return;

        _request = request;
        _report = report;
        _refusal = refusal;
    }
}
