using Microsoft.AspNetCore.Components;
using Microsoft.Extensions.Options;
using Portal.Components.Jobs;
using Portal.Components.Parts;
using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Scheduling;

namespace Portal.Components.JobDetail;

public sealed partial class JobView
{
    private Job? _job;
    private bool _hasDetails;
    private QueueWait? _wait;
    private string? _refusal;

    /// <summary>Set for a job that exists, and of which the viewer may not even see the row.</summary>
    private string? _ownerOfHidden;

    [Parameter, EditorRequired]
    public string Id { get; set; } = "";

    [CascadingParameter]
    private Caller Caller { get; set; } = default!;

    [Inject]
    private JobQueries Queries { get; set; } = default!;

    [Inject]
    private NavigationManager Navigation { get; set; } = default!;

    [Inject]
    private Scheduler Scheduler { get; set; } = default!;

    [Inject]
    private IOptions<AccessOptions> Access { get; set; } = default!;

    /// <summary>Whether the viewer gets more than the job's row.</summary>
    private bool Readable => _job is not null && _hasDetails && MayRead(_job);

    /// <summary>A job refused at submission has no folder and no timeline. Its routing explains the refusal.</summary>
    private bool WasRefused => _job?.FailedIn == JobPhase.Submission;

    /// <summary>It has no logs, as when it was skipped.</summary>
    private bool EndedWhileHeld => _job is { History: [{ State: JobState.Held }, _] } && _job.State.IsFinal();

    protected override Task OnInitializedAsync() => LoadAsync();

    // A short outage of the database must not take a finished job's page down. A long one ends the sign-in.
    private Task<string?> RecheckAsync() => Refusals.CatchAsync(LoadAsync);

    private async Task LoadAsync()
    {
        try
        {
            // This runs every second. The details can be large, so they are read only when the row has changed.
            var row = await Queries.GetAsync(Caller, Id);
            var mayRead = MayRead(row);
            if (row.IsBatch && mayRead)
            {
                Navigation.NavigateTo(JobLinks.Batch(Id), replace: true);
                return;
            }

            if (_job is null || VersionOf(row) != VersionOf(_job) || mayRead != _hasDetails)
            {
                _job = mayRead ? await Queries.OpenWithDetailsAsync(Caller, Id) : row;
                _hasDetails = mayRead;
            }

            _wait = Scheduler.Explain(_job);
            _refusal = null;
            _ownerOfHidden = null;
        }
        catch (PortalException refused)
        {
            _ownerOfHidden = await Queries.FindOwnerNameAsync(Id);
            _refusal = refused.Message;
            _job = null;
        }
    }

    /// <summary>The limit as it was when the job passed it. Earlier versions stored only the message.</summary>
    private static string? OutputLimitOf(Job job)
    {
        string[] messages = [JobMessages.StdoutTooLong, JobMessages.StderrTooLong];
        var wroteTooMuch = messages.Any(message => job.Message.StartsWith(message, StringComparison.Ordinal));
        var reason = job.History.FirstOrDefault(change => change.State == JobState.Stopping)?.Reason;
        return wroteTooMuch && !messages.Contains(reason) ? reason : null;
    }

    private bool MayRead(Job job) => Caller.Reads(job, Access.Value);

    private static (JobState, DateTimeOffset, DateTimeOffset?, string, long?, string, bool, bool) VersionOf(Job job) =>
        (
            job.State,
            job.Updated,
            job.Started,
            job.Message,
            job.PeakMemoryBytes,
            string.Join(' ', job.SharedWith ?? []),
            job.IsRetried,
            job.IsAwaited
        );
}
