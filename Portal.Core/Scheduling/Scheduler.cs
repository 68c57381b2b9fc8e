using System.Threading.Channels;
using Microsoft.Extensions.Options;
using Portal.Core.Jobs;
using Portal.Core.Registry.Executors;

namespace Portal.Core.Scheduling;

/// <summary>
/// Mirrors the database's queue in memory, with one <see cref="FairQueue"/> for each executor, so that choosing a job
/// costs no query. The mirror is rebuilt at start, and a job that it hands out must still be claimed in the database.
/// </summary>
internal sealed class Scheduler
{
    private readonly Lock _lock = new();
    private readonly Dictionary<string, FairQueue> _queues = [];
    private readonly List<FairQueue> _queuesOnNode = [];
    private readonly HashSet<long> _heldBack = [];
    private readonly MemoryBudget _nodeMemory;
    private readonly DiskSpace _disks;
    private readonly ThisNode _node;
    private readonly Channel<bool> _changed = Channel.CreateBounded<bool>(
        new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite }
    );

    public Scheduler(
        JobFeed feed,
        ExecutorCatalog executors,
        DiskSpace disks,
        ThisNode node,
        IOptions<JobOptions> options
    )
    {
        _node = node;
        _disks = disks;
        _nodeMemory = new MemoryBudget(options.Value.MemoryBudgetMb);
        foreach (var executor in executors.All)
        {
            var memory = executor.UsesNodeMemory ? _nodeMemory : new MemoryBudget(int.MaxValue);
            var queue = new FairQueue(executor.Slots, memory);
            _queues.Add(executor.Name, queue);
            if (executor.UsesNodeMemory)
                _queuesOnNode.Add(queue);
        }

        feed.Changed += Observe;
        disks.Changed += problem => ChangeAll(queue => queue.FullDisk = problem);
    }

    /// <summary>All the queued jobs, and this node's own slots and memory.</summary>
    public QueueLoad Load =>
        Read(() =>
            new QueueLoad(
                Waiting: _queues.Values.Sum(queue => queue.Load.Waiting),
                Running: _queuesOnNode.Sum(queue => queue.Load.Running),
                MaxRunning: _queuesOnNode.Sum(queue => queue.Load.MaxRunning),
                _nodeMemory.UsedMb,
                _nodeMemory.TotalMb
            )
        );

    /// <summary>The numbers of the jobs that the scheduler has as queued or started.</summary>
    public IReadOnlyList<long> Known => Read(() => _queues.Values.SelectMany(queue => queue.Known).ToList());

    /// <summary>Null while jobs may start. <see cref="QueueControl"/> sets it.</summary>
    public QueuePause? Pause
    {
        get => Read(() => _queues.Values.First().Pause);
        set => ChangeAll(queue => queue.Pause = value);
    }

    /// <summary>While it is set, this node leaves the queue to the others.</summary>
    public bool IsDraining
    {
        get => Read(() => _queues.Values.First().IsDraining);
        set => ChangeAll(queue => queue.IsDraining = value);
    }

    /// <summary>Says which of this node's disks is full. Until it is null, no job starts here.</summary>
    public string? FullDisk => Read(() => _queues.Values.First().FullDisk);

    /// <summary>Updates the queues from a job that this node or another has saved. A held job is in no queue.</summary>
    public void Observe(Job job)
    {
        // A job that routing refused has no executor.
        if (!_queues.TryGetValue(job.Executor, out var queue))
            return;

        if (job.State == JobState.Queued)
            Change(() => Enqueue(queue, job));
        else if (job.State.IsFinal())
            Change(() => Forget(queue, job));
        else if (job.State.IsStarted() && job.NodeId != _node.Id)
            Change(() => queue.RunElsewhere(EntryOf(job)));
    }

    /// <summary>Gives a slot to a job that was started by an earlier server, or by another node.</summary>
    public void Occupy(Job job) => Change(() => _queues.GetValueOrDefault(job.Executor)?.Occupy(EntryOf(job)));

    /// <summary>
    /// Waits until jobs may start, and returns them in order. Each holds its slot until it ends, or until
    /// <see cref="Release"/>.
    /// </summary>
    public async Task<IReadOnlyList<QueueEntry>> NextAsync(CancellationToken cancellation)
    {
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            _disks.Check();
            if (Read(TakeStartable) is [_, ..] entries)
                return entries;

            await _changed.Reader.ReadAsync(cancellation);
        }
    }

    /// <summary>Frees the slot of a job that could not be claimed.</summary>
    public void Release(long number) => ChangeAll(queue => queue.Release(number));

    /// <summary>Frees a job's slot, and keeps it out of this node's queue until <see cref="Admit"/>.</summary>
    public void HoldBack(Job job) =>
        Change(() =>
        {
            _heldBack.Add(job.Number);
            _queues[job.Executor].Remove(job.Number);
        });

    public void Admit(Job job)
    {
        Change(() => _heldBack.Remove(job.Number));
        Observe(job);
    }

    /// <summary>Why a queued job has not started. Null for any other job, and for one that is about to start.</summary>
    public QueueWait? Explain(Job job) =>
        job.State == JobState.Queued ? Read(() => _queues.GetValueOrDefault(job.Executor)?.Explain(job.Number)) : null;

    /// <summary>How a planned job would wait for this node. Null if it would start at once.</summary>
    public QueueWait? Forecast(JobPlan plan) =>
        plan is { Refusal: null, Route.Placement: { } placement, Executor: { } executor }
            ? Read(() => _queues[executor.Name].Forecast(plan.Owner.Key, placement.MemoryMb))
            : null;

    private static QueueEntry EntryOf(Job job) =>
        new(job.Number, job.OwnerKey, job.MemoryMb ?? 0)
        {
            JobId = job.Id,
            IsRow = job.BatchNumber is not null,
            MovedUp = job.MovedUp,
            IsAheadOfAll = job.IsAheadOfAll,
        };

    private void Enqueue(FairQueue queue, Job job)
    {
        // The news of a submission can arrive after that of the claim, and then changes nothing. A job that has changed
        // since its submission was given back by the node that had claimed it.
        if (job.Updated > job.Created)
            queue.ReleaseElsewhere(job.Number);

        if (!_heldBack.Contains(job.Number))
            queue.Enqueue(EntryOf(job));
    }

    private void Forget(FairQueue queue, Job job)
    {
        _heldBack.Remove(job.Number);
        queue.Remove(job.Number);
    }

    private List<QueueEntry> TakeStartable()
    {
        var entries = new List<QueueEntry>();
        foreach (var queue in _queues.Values)
        {
            while (queue.TryStart() is { } entry)
                entries.Add(entry);
        }

        return entries;
    }

    private T Read<T>(Func<T> read)
    {
        lock (_lock)
            return read();
    }

    private void ChangeAll(Action<FairQueue> change) =>
        Change(() =>
        {
            foreach (var queue in _queues.Values)
                change(queue);
        });

    private void Change(Action change)
    {
        lock (_lock)
            change();

        _changed.Writer.TryWrite(true);
    }
}
