using Portal.Core.Linux;

namespace Portal.Core.Statistics;

/// <summary>
/// Measures the memory of one job's processes, with each page counted once and without the file cache. Where it cannot
/// tell whether pages are shared, it counts too few, so that no job is stopped for memory that it does not use.
/// </summary>
/// <param name="readAsJob">Returns the text of files that only the job's account may read.</param>
internal sealed class MemoryGauge(Func<IReadOnlyList<string>, Task<string>> readAsJob, TimeProvider clock)
{
    private const long MinToleranceBytes = 2 << 20;
    private static readonly TimeSpan MaxAge = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan SettleTime = TimeSpan.FromMilliseconds(20);

    private Reading? _last;
    private long _peak;

    /// <summary>Null when all of the processes have ended.</summary>
    public async Task<long?> MeasureAsync(IEnumerable<ProcessStatus> processes)
    {
        var parts = processes.Select(ProcessMemory.Of).OfType<ProcessMemory>().ToList();
        if (parts.Count == 0)
            return null;

        // A program starts with a heap of its own. Only a fork that has started none shares another's.
        var unshared = parts.Where(part => !part.Process.IsFork).Sum(part => part.AnonymousBytes);
        var atLeast = Math.Max(unshared, parts.Max(part => part.AnonymousBytes));
        var atMost = parts.Sum(part => part.TotalBytes);
        var tolerance = Math.Max(MinToleranceBytes, atMost / 100);
        if (atMost - atLeast <= tolerance)
            return atLeast;

        // The exact figure is costly, so it is kept for a while if the cheap one has not moved.
        var isCurrent =
            _last is not null
            && Math.Abs(atMost - _last.AtMost) <= tolerance
            && clock.GetElapsedTime(_last.Timestamp) < MaxAge;
        if (!isCurrent)
            _last = new Reading(await ReadConfirmedAsync(parts), atMost, clock.GetTimestamp());

        return Math.Max(atLeast, _last!.Bytes);
    }

    /// <summary>
    /// Reads a new peak twice. Pages can count double for a moment: in a child of <c>vfork</c>, and when one of their
    /// users ends between the reads of the others.
    /// </summary>
    private async Task<long> ReadConfirmedAsync(List<ProcessMemory> parts)
    {
        var bytes = await ReadProportionsAsync(parts);
        if (bytes <= _peak)
            return bytes;

        await Task.Delay(SettleTime, clock);
        bytes = Math.Min(bytes, await ReadProportionsAsync(parts));
        _peak = Math.Max(_peak, bytes);
        return bytes;
    }

    private async Task<long> ReadProportionsAsync(List<ProcessMemory> parts)
    {
        long bytes = 0;
        List<string> closed = [];
        foreach (var part in parts)
        {
            if (ProcFile.Read(part.ProportionsFile) is { } text)
                bytes += ProcessMemory.SumProportions(text);
            else if (part.Process.Identity.IsAlive)
                closed.Add(part.ProportionsFile);
        }

        return closed.Count == 0 ? bytes : bytes + ProcessMemory.SumProportions(await readAsJob(closed));
    }

    private sealed record Reading(long Bytes, long AtMost, long Timestamp);
}
