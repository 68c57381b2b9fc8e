using System.Threading.Channels;
using Microsoft.Extensions.Options;
using Portal.Core.Jobs;

namespace Portal.Core.Scheduling;

/// <summary>
/// Mirrors the database's queue in memory, so that choosing a job costs no query. The database stays the truth: the
/// mirror is rebuilt from it at start, and a job that is handed out must still be claimed there.
/// </summary>
internal sealed class Scheduler
{
    private readonly Lock _lock = new();
    private readonly FairQueue _queue;
    private readonly Channel<bool> _changed = Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });

    public Scheduler(JobFeed feed, IOptions<JobOptions> options)
    {
        _queue = new FairQueue(options.Value.MaxRunning, options.Value.MemoryBudgetMb);
        feed.Changed += OnJobChanged;
    }

    public QueueLoad Load => Read(queue => queue.Load);

    /// <summary>Null while jobs may start. <see cref="QueueControl"/> sets it.</summary>
    public QueuePause? Pause
    {
        get => Read(queue => queue.Pause);
        set => Change(queue => queue.Pause = value);
    }

    /// <summary>Takes in the jobs that an earlier run of the server left unfinished.</summary>
    public void Restore(IEnumerable<Job> unfinished) => Change(queue =>
    {
        foreach (var job in unfinished)
        {
            if (job.State == JobState.Queued) queue.Enqueue(EntryOf(job));
            else queue.Occupy(EntryOf(job));
        }
    });

    /// <summary>Waits until a job may start, and returns its number. It holds its slot until <see cref="Release"/>.</summary>
    public async Task<long> NextAsync(CancellationToken cancellation)
    {
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            if (Read(queue => queue.TryStart()) is { } next) return next.Number;
            await _changed.Reader.ReadAsync(cancellation);
        }
    }

    public void Release(long number) => Change(queue => queue.Remove(number));

    /// <summary>Null unless the job is held up.</summary>
    public QueueWait? Explain(Job job) => job.State == JobState.Queued ? Read(queue => queue.Explain(job.Number)) : null;

    /// <summary>How a planned job would wait. Null if it would start at once.</summary>
    public QueueWait? Forecast(JobPlan plan) =>
        plan is { Refusal: null, Route.Placement: { } placement } ? Read(queue => queue.Forecast(plan.Owner.Key, placement.MemoryMb)) : null;

    private static QueueEntry EntryOf(Job job) => new(job.Number, job.OwnerKey, job.MemoryMb ?? 0);

    private void OnJobChanged(Job job)
    {
        if (job.State == JobState.Queued) Change(queue => queue.Enqueue(EntryOf(job)));
        else if (job.State.IsFinal()) Release(job.Number);
    }

    private T Read<T>(Func<FairQueue, T> read)
    {
        lock (_lock) return read(_queue);
    }

    private void Change(Action<FairQueue> change)
    {
        lock (_lock) change(_queue);
        _changed.Writer.TryWrite(true);
    }
}
