using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.Hosting;
using Portal.Core.Jobs;

namespace Portal.Core.Metrics;

/// <summary>
/// Counts how this node's jobs end, and how long their steps take. No label holds a user's text, so the series are few.
/// </summary>
internal sealed class JobMetrics : IHostedService
{
    private static readonly InstrumentAdvice<double> Seconds = new()
    {
        HistogramBucketBoundaries = [0.01, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 15, 60, 300, 900, 3600, 14_400, 86_400],
    };

    /// <summary>
    /// When each job entered Staging. The feed reports every change of a job, not only changes of state.
    /// </summary>
    private readonly ConcurrentDictionary<long, DateTimeOffset> _staging = new();
    private readonly JobFeed _feed;
    private readonly Counter<long> _ended;
    private readonly Histogram<double> _queued;
    private readonly Histogram<double> _staged;
    private readonly Histogram<double> _ran;

    public JobMetrics(IMeterFactory meters, JobFeed feed)
    {
        var meter = meters.Create(PortalMeter.Name);
        _feed = feed;
        _ended = meter.CreateCounter<long>("portal.jobs.ended", description: "Jobs that have ended, by state.");
        _queued = meter.CreateHistogram(
            "portal.job.queue",
            "s",
            "From submission until staging began.",
            advice: Seconds
        );
        _staged = meter.CreateHistogram(
            "portal.job.staging",
            "s",
            "From the start of staging until the launch.",
            advice: Seconds
        );
        _ran = meter.CreateHistogram("portal.job.run", "s", "From the launch until the end.", advice: Seconds);
        _feed.SavedHere += Observe;
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken)
    {
        _feed.SavedHere -= Observe;
        return Task.CompletedTask;
    }

    private void Observe(Job job)
    {
        if (job.IsBatch)
            return;

        if (job.State.IsFinal())
        {
            _staging.TryRemove(job.Number, out _);
            _ended.Add(1, new KeyValuePair<string, object?>("state", job.State.ToString().ToLowerInvariant()));
            if (job.Finished - job.Started is { } time)
                _ran.Record(time.TotalSeconds);
        }
        else if (job.State == JobState.Queued && job.Updated > job.Created)
        {
            // It went back into the queue, and another node may end it.
            _staging.TryRemove(job.Number, out _);
        }
        else if (job.State == JobState.Staging && _staging.TryAdd(job.Number, job.Updated))
        {
            _queued.Record((job.Updated - job.Created).TotalSeconds);
        }
        else if (job.Started is { } started && _staging.TryRemove(job.Number, out var since))
        {
            _staged.Record(Math.Max(0, (started - since).TotalSeconds));
        }
    }
}
