using System.Collections.Concurrent;
using System.Threading.Channels;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Portal.Core.Execution.Local;
using Portal.Core.Jobs;
using Portal.Core.Outputs;

namespace Portal.Core.Statistics;

/// <summary>
/// Samples all of this node's jobs in one pass, and stores a job's figures when it ends. The more processes
/// there are, the rarer the passes, so sampling takes a small and steady share of a core. With no job it sleeps.
/// </summary>
internal sealed partial class UsageSampler(
    JobFeed feed,
    JobStore jobStore,
    JobDirectories directories,
    StreamStatistics streams,
    UsageStore store,
    JobMeters meters,
    MemoryMonitor memoryMonitor,
    LaunchFinder finder,
    ThisNode node,
    TimeProvider clock,
    ILogger<UsageSampler> logger
) : BackgroundService
{
    /// <summary>A job that ends sooner is never sampled, and so never stored.</summary>
    private static readonly TimeSpan MinAge = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan WatchedFor = TimeSpan.FromSeconds(3);

    /// <summary>A job that is older than this when the sampler hears of it has come from another node.</summary>
    private static readonly TimeSpan MaxAgeOfNewJob = TimeSpan.FromSeconds(5);

    private readonly Channel<Job> _changes = Channel.CreateUnbounded<Job>(
        new UnboundedChannelOptions { SingleReader = true }
    );
    private readonly ConcurrentDictionary<Guid, JobMeter> _meters = meters.ByKey;
    private readonly ProcessCensus _census = new(directories, finder);
    private readonly DateTimeOffset _serverStarted = clock.GetUtcNow();
    private long _lastPass;
    private long _lastWatched;

    /// <summary>
    /// The figures of a job that is being sampled, or has ended and is not yet stored. Asking makes passes more
    /// frequent for a while.
    /// </summary>
    public JobUsage? Watch(Job job)
    {
        if (!_meters.TryGetValue(job.Key, out var meter))
            return null;

        Volatile.Write(ref _lastWatched, clock.GetTimestamp());
        return meter.Usage;
    }

    /// <summary>
    /// The minimum time between two passes. Ticks come once a second, so the real interval is never less than that.
    /// </summary>
    public static TimeSpan MinInterval(int processes, bool watched) =>
        TimeSpan.FromMilliseconds(Math.Min(processes * (watched ? 1L : 8L), 60_000));

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        feed.Changed += OnJobChanged;
        foreach (var job in await jobStore.LoadUnfinishedAsync())
            OnJobChanged(job);

        await base.StartAsync(cancellationToken);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        feed.Changed -= OnJobChanged;
        await base.StopAsync(cancellationToken);
        await ProcessChangesAsync();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!_meters.IsEmpty || await _changes.Reader.WaitToReadAsync(stoppingToken))
        {
            await Task.Delay(Tick, clock, stoppingToken);
            try
            {
                await ProcessChangesAsync();
                var watched = clock.GetElapsedTime(Volatile.Read(ref _lastWatched)) < WatchedFor;
                var enforced = _meters.Values.Any(meter => memoryMonitor.IsEnforced(meter.Job));
                if (clock.GetElapsedTime(_lastPass) >= MinInterval(_census.Size, watched || enforced))
                    await SampleAsync();
            }
            catch (Exception error)
            {
                // Jobs matter more than their statistics, so this must not stop the server.
                LogFault(error);
            }
        }
    }

    private void OnJobChanged(Job job)
    {
        // A kill and the job's end are published by different threads, so Stopping may arrive after the end.
        if (job is { Started: not null, State: not JobState.Stopping } && job.NodeId == node.Id)
            _changes.Writer.TryWrite(job);
    }

    /// <summary>
    /// Handles starts before ends, since a job that was loaded as running may arrive after its own end.
    /// </summary>
    private async Task ProcessChangesAsync()
    {
        List<Job> changed = [];
        while (_changes.Reader.TryRead(out var job))
            changed.Add(job);

        foreach (var job in changed.Where(job => !job.State.IsFinal()))
            _meters.TryAdd(job.Key, new JobMeter(job, memoryMonitor.CreateGauge(job), IsTakenOver(job)));

        var ended = changed
            .Where(job => job.State.IsFinal())
            .Select(job => _meters.GetValueOrDefault(job.Key))
            .OfType<JobMeter>()
            .Distinct()
            .ToList();
        try
        {
            await store.SaveAsync([.. ended.Where(meter => meter.HasSample)]);
        }
        finally
        {
            foreach (var meter in ended)
                _meters.TryRemove(meter.Job.Key, out _);
        }
    }

    private bool IsTakenOver(Job job) =>
        job.Started < _serverStarted || job.RunTime(clock.GetUtcNow()) > MaxAgeOfNewJob;

    private async Task SampleAsync()
    {
        var now = clock.GetUtcNow();
        var due = _meters.Values.Where(meter => meter.Job.RunTime(now) >= MinAge).ToList();
        if (due.Count == 0)
            return;

        var processes = _census.Take([.. _meters.Values.Select(meter => meter.Job)]);
        List<(JobMeter Meter, long Bytes)> measured = [];
        foreach (var meter in due)
        {
            var job = meter.Job;
            var folder = directories.Open(meter.Job);
            var printed =
                (folder.Find(JobDirectories.Stdout)?.Size ?? 0) + (folder.Find(JobDirectories.Stderr)?.Size ?? 0);
            var tree = processes[job.Key].ToList();
            var memory = await meter.MeasureMemoryAsync(tree);
            meter.Record(job.RunTime(now), tree, memory, printed, streams.Of(job.Id).BytesDelivered);
            if (memory is { } bytes)
                measured.Add((meter, bytes));
        }

        _lastPass = clock.GetTimestamp();

        // All at once, so that they share a commit.
        await Task.WhenAll(measured.Select(sample => memoryMonitor.CheckAsync(sample.Meter, sample.Bytes)));
    }

    [LoggerMessage(LogLevel.Warning, "Some statistics of jobs were lost")]
    private partial void LogFault(Exception error);
}
