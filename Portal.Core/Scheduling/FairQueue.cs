namespace Portal.Core.Scheduling;

/// <summary>What the queue needs to know of a job.</summary>
/// <param name="Number">The order of arrival.</param>
internal sealed record QueueEntry(long Number, string Owner, int MemoryMb)
{
    public string JobId { get; init; } = "";

    /// <summary>A row of a batch, which goes after its owner's single jobs.</summary>
    public bool IsRow { get; init; }

    /// <inheritdoc cref="Jobs.Job.MovedUp"/>
    public DateTimeOffset? MovedUp { get; init; }

    /// <inheritdoc cref="Jobs.Job.IsAheadOfAll"/>
    public bool IsAheadOfAll { get; init; }

    /// <summary>Of one owner's jobs, the lowest goes first.</summary>
    public (bool, long, bool, long) Rank => (!IsAheadOfAll, -(MovedUp?.UtcTicks ?? 0), IsRow, Number);
}

/// <summary>Why a job has not started yet.</summary>
/// <param name="Place">1 for the job that starts next.</param>
internal sealed record QueueWait(int Place, string Reason);

public sealed record QueueLoad(int Waiting, int Running, int MaxRunning, long MemoryUsedMb, long MemoryBudgetMb);

/// <summary>
/// Decides which job starts next. The owner with the fewest running jobs goes first, and each owner's jobs go in order.
/// A job that has reached the front and lacks only memory keeps the front, so small jobs cannot starve a large one.
/// Not thread-safe.
/// </summary>
internal sealed class FairQueue(int maxRunning, MemoryBudget memory)
{
    private static readonly Comparer<QueueEntry> ByRank = Comparer<QueueEntry>.Create(
        (left, right) => left.Rank.CompareTo(right.Rank)
    );

    private readonly Dictionary<string, OwnerQueue> _owners = [];
    private readonly Dictionary<long, QueueEntry> _waiting = [];
    private readonly Dictionary<long, QueueEntry> _running = [];
    private readonly Dictionary<long, QueueEntry> _elsewhere = [];
    private readonly SortedSet<QueueEntry> _aheadOfAll = new(ByRank);
    private QueueEntry? _waitingForMemory;

    /// <summary>While it is set, nothing starts.</summary>
    public QueuePause? Pause { get; set; }

    /// <summary>While it is set, nothing starts here.</summary>
    public bool IsDraining { get; set; }

    /// <summary>Says which disk is full. While it is set, nothing starts here.</summary>
    public string? FullDisk { get; set; }

    public IEnumerable<long> Known => _waiting.Keys.Concat(_running.Keys).Concat(_elsewhere.Keys);

    public QueueLoad Load => new(_waiting.Count, _running.Count, maxRunning, memory.UsedMb, memory.TotalMb);

    /// <summary>A job that waits already keeps its place, unless it has been moved up since.</summary>
    public void Enqueue(QueueEntry entry)
    {
        if (_waiting.TryGetValue(entry.Number, out var known) && entry.Rank.CompareTo(known.Rank) < 0)
            Remove(entry.Number);

        if (
            _running.ContainsKey(entry.Number)
            || _elsewhere.ContainsKey(entry.Number)
            || !_waiting.TryAdd(entry.Number, entry)
        )
        {
            return;
        }

        var waiting = QueueOf(entry.Owner).Waiting;
        waiting.Insert(~waiting.BinarySearch(entry, ByRank), entry);
        if (entry.IsAheadOfAll)
            _aheadOfAll.Add(entry);
        if (entry.MovedUp is not null && (entry.IsAheadOfAll || _waitingForMemory?.Owner == entry.Owner))
            _waitingForMemory = null;
    }

    /// <summary>Gives a job a slot whatever the limits say, as for one that is found running after a restart.</summary>
    public void Occupy(QueueEntry entry)
    {
        Remove(entry.Number);
        _running.Add(entry.Number, entry);
        memory.UsedMb += entry.MemoryMb;
        QueueOf(entry.Owner).Running++;
    }

    /// <summary>A job on another node counts toward its owner's share, and takes no room here.</summary>
    public void RunElsewhere(QueueEntry entry)
    {
        Remove(entry.Number);
        _elsewhere.Add(entry.Number, entry);
        QueueOf(entry.Owner).Running++;
    }

    /// <summary>Frees a job's slot, if it holds one.</summary>
    public void Release(long number)
    {
        if (_running.ContainsKey(number))
            Remove(number);
    }

    /// <summary>Forgets that another node runs a job, if one did.</summary>
    public void ReleaseElsewhere(long number)
    {
        if (_elsewhere.ContainsKey(number))
            Remove(number);
    }

    /// <summary>Forgets a job, whether it waits or runs.</summary>
    public void Remove(long number)
    {
        if (_waitingForMemory?.Number == number)
            _waitingForMemory = null;

        if (_waiting.Remove(number, out var entry))
        {
            var waiting = _owners[entry.Owner].Waiting;
            waiting.RemoveAt(waiting.BinarySearch(entry, ByRank));
            _aheadOfAll.Remove(entry);
        }
        else if (_running.Remove(number, out entry))
        {
            memory.UsedMb -= entry.MemoryMb;
            _owners[entry.Owner].Running--;
        }
        else if (_elsewhere.Remove(number, out entry))
        {
            _owners[entry.Owner].Running--;
        }

        if (entry is not null && _owners[entry.Owner] is { Running: 0, Waiting.Count: 0 })
            _owners.Remove(entry.Owner);
    }

    /// <summary>Takes the next job, if there is room for it now.</summary>
    public QueueEntry? TryStart()
    {
        if (Pause is not null || IsDraining || FullDisk is not null)
            return null;

        if (_running.Count >= maxRunning || Front() is not { } next)
            return null;

        if (!Fits(next))
        {
            _waitingForMemory = next;
            return null;
        }

        Occupy(next);
        return next;
    }

    /// <summary>Null for a job that is not waiting, or is about to start.</summary>
    public QueueWait? Explain(long number) => _waiting.TryGetValue(number, out var entry) ? Explain(entry) : null;

    /// <summary>How a job would wait if it were submitted now. Null if it would start at once.</summary>
    public QueueWait? Forecast(string owner, int memoryMb)
    {
        var entry = new QueueEntry(long.MaxValue, owner, memoryMb);
        Enqueue(entry);
        var wait = Explain(entry);
        Remove(entry.Number);
        return wait;
    }

    private QueueWait? Explain(QueueEntry entry)
    {
        var front = Front()!;
        var free = memory.FreeMb;
        var obstacle = (_running.Count >= maxRunning, Fits(front), front == entry) switch
        {
            _ when Pause is not null => $"the queue is paused{(Pause.Reason is null ? "" : $" ({Pause.Reason})")}",
            _ when IsDraining => "this node is draining, and no other has taken the job",
            _ when FullDisk is not null => $"{FullDisk}, and an admin must make room",
            (true, _, _) => maxRunning == 1
                ? "the only running slot is in use"
                : $"all {maxRunning:N0} running slots are in use",
            (_, false, true) => $"it needs {entry.MemoryMb:N0} MB of memory, and {free:N0} MB is free",
            (_, false, false) =>
                $"the job at the front needs {front.MemoryMb:N0} MB of memory, and {free:N0} MB is free",
            _ => null,
        };
        if (obstacle is null)
            return null;

        var ahead = CountAhead(entry);
        var verb = ahead == 1 ? "is" : "are";
        var position =
            ahead == 0
                ? "It is next."
                : $"{Wording.Count(ahead, "job")} {verb} ahead of it; the user with the fewest running jobs goes first.";
        return new QueueWait(ahead + 1, $"Waiting at place {ahead + 1:N0} in the queue: {obstacle}. {position}");
    }

    /// <summary>
    /// How many would start first if none ended meanwhile. A job's rank is its owner's running count plus its index in
    /// the owner's queue. Lower ranks go first, and arrival order breaks a tie.
    /// </summary>
    private int CountAhead(QueueEntry entry)
    {
        if (entry.IsAheadOfAll)
            return _aheadOfAll.TakeWhile(other => other != entry).Count();
        if (entry == _waitingForMemory)
            return 0;

        var own = _owners[entry.Owner];
        var rank = own.Running + own.Waiting.BinarySearch(entry, ByRank);
        return _owners.Values.Sum(queue =>
        {
            var tied = rank - queue.Running;
            var ahead = Math.Clamp(tied, 0, queue.Waiting.Count);
            if (ahead == tied && tied < queue.Waiting.Count && queue.Waiting[tied].Number < entry.Number)
                ahead++;

            ahead = Math.Max(ahead, queue.Waiting.TakeWhile(other => other.IsAheadOfAll).Count());
            return ahead == 0 && queue.Waiting.Count > 0 && queue.Waiting[0] == _waitingForMemory ? 1 : ahead;
        });
    }

    private QueueEntry? Front() =>
        _aheadOfAll.Min
        ?? _waitingForMemory
        ?? _owners
            .Values.Where(queue => queue.Waiting.Count > 0)
            .MinBy(queue => (queue.Running, queue.Waiting[0].Number))
            ?.Waiting[0];

    private bool Fits(QueueEntry entry) => memory.HasRoomFor(entry.MemoryMb);

    private OwnerQueue QueueOf(string owner)
    {
        if (!_owners.TryGetValue(owner, out var queue))
        {
            queue = new OwnerQueue();
            _owners[owner] = queue;
        }

        return queue;
    }

    private sealed class OwnerQueue
    {
        public List<QueueEntry> Waiting { get; } = [];

        public int Running { get; set; }
    }
}
