using Microsoft.Extensions.Options;

namespace Portal.Core.Execution.Slurm;

/// <summary>One answer of <c>squeue</c>.</summary>
/// <param name="Asked">The timestamp before the query. It says nothing of a job submitted later.</param>
internal sealed record SlurmListing(long Asked, ILookup<string, SlurmStatus> ByName);

/// <summary>Shares one query of Slurm among all jobs, and makes none while no job asks.</summary>
internal sealed class SlurmQueue(SlurmClient slurm, IOptions<SlurmOptions> options, TimeProvider clock)
{
    private const int FailuresToTell = 2;

    private readonly Lock _lock = new();
    private Task _query = Task.CompletedTask;
    private long _lastAsked;
    private volatile SlurmListing? _latest;
    private int _failures;
    private volatile string? _fault;

    /// <summary>Null while Slurm answers.</summary>
    public string? Fault => _fault;

    /// <summary>
    /// The latest answer, if there has been one. It never waits, but starts a new query when one is due.
    /// </summary>
    public SlurmListing? Poll()
    {
        lock (_lock)
        {
            var isDue = _lastAsked == 0 || clock.GetElapsedTime(_lastAsked) >= options.Value.PollInterval;
            if (_query.IsCompleted && isDue)
            {
                var asked = clock.GetTimestamp();
                _lastAsked = asked;
                _query = Task.Run(async () =>
                {
                    var (jobs, complaint) = await slurm.ListAsync();
                    _failures = jobs is null ? _failures + 1 : 0;
                    _fault =
                        _failures >= FailuresToTell
                            ? _fault
                                ?? $"`squeue` has been failing since {Wording.Utc(clock.GetUtcNow())}, so Portal may not see what Slurm does with this job: {complaint}."
                            : null;
                    if (jobs is not null)
                        _latest = new SlurmListing(asked, jobs.ToLookup(job => job.Name));
                });
            }
        }

        return _latest;
    }
}
