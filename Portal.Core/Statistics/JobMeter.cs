using Portal.Core.Jobs;
using Portal.Core.Linux;
using Portal.Core.Masking;

namespace Portal.Core.Statistics;

/// <summary>
/// Turns the samples of one running job into rates, peaks and totals. One thread records, and any may read.
/// </summary>
/// <param name="isTakenOver">The job ran for a time before this server watched it.</param>
internal sealed class JobMeter(Job job, MemoryGauge memoryGauge, bool isTakenOver)
{
    private UsageSeries? _series = isTakenOver ? null : new();
    private volatile JobUsage _usage = JobUsage.None;
    private IReadOnlyList<ProcessStatus> _processes = [];
    private TimeSpan _cpuOfEndedOrphans;
    private double _seconds;
    private long _delivered;

    public Job Job => job;

    public bool IsTakenOver { get; } = isTakenOver;

    public JobUsage Usage => _usage;

    public bool HasSample => _seconds > 0;

    /// <summary>What the last warning about its memory suggested. 0 while there has been none.</summary>
    public long SuggestedMemoryMb { get; set; }

    /// <summary>Null when none of the job's own processes is there.</summary>
    public Task<long?> MeasureMemoryAsync(IReadOnlyList<ProcessStatus> processes) =>
        memoryGauge.MeasureAsync(processes.Where(IsOwn));

    /// <param name="processes">
    /// Includes the supervisor, which inherits the processor time of its ended children.
    /// </param>
    /// <param name="printed">A total, as is <paramref name="delivered"/>.</param>
    public void Record(
        TimeSpan runTime,
        IReadOnlyList<ProcessStatus> processes,
        long? memory,
        long printed,
        long delivered
    )
    {
        var elapsed = runTime.TotalSeconds - _seconds;
        if (elapsed <= 0)
            return;

        var usage = _usage;
        var point = new UsagePoint(
            runTime.TotalSeconds,
            null,
            null,
            Rate(printed - usage.PrintedBytes),
            Rate(delivered - _delivered)
        );
        if (processes.Count > 0)
        {
            // A process that has ended but is not yet reaped is briefly counted nowhere, and the total must not
            // decrease.
            var cpu = Math.Max(usage.CpuSeconds ?? 0, CpuOf(processes).TotalSeconds);
            var cores = Rate(cpu - (usage.CpuSeconds ?? 0));
            point = point with { Cores = cores, MemoryBytes = memory };
            usage = usage with
            {
                CpuSeconds = cpu,
                PeakCores = _series is null ? null : Math.Max(usage.PeakCores ?? 0, cores),
                PeakMemoryBytes = Enumerable.Max([usage.PeakMemoryBytes, memory]),
                PeakProcesses = Math.Max(usage.PeakProcesses ?? 0, processes.Count(IsOwn)),
            };
        }

        if (_series is null)
        {
            // Totals cover the time before, but do not tell when it was busy. So rates begin with the next sample.
            _series = new UsageSeries(runTime.TotalSeconds);
            usage = usage with { MeasuredFromSeconds = runTime.TotalSeconds };
        }
        else
        {
            _series.Add(point);
        }

        _seconds = runTime.TotalSeconds;
        _delivered = delivered;
        _usage = usage with { PrintedBytes = printed, Series = _series.ToArray() };

        // A job may truncate its log.
        double Rate(double growth) => Math.Max(0, growth) / elapsed;
    }

    /// <summary>Decides whose memory counts as the job's. The supervisor and the filter for secrets are Portal's.</summary>
    private bool IsOwn(ProcessStatus process) => process.Id != job.ProcessId && !MaskingFilter.Is(process);

    /// <summary>
    /// An ended process's time is added to its parent's. An orphan's goes to a process outside the job, so it is
    /// accumulated here.
    /// </summary>
    private TimeSpan CpuOf(IReadOnlyList<ProcessStatus> processes)
    {
        var present = processes.Select(process => process.Identity).ToHashSet();
        var earlier = _processes.Select(process => process.Id).ToHashSet();
        _cpuOfEndedOrphans += Sum(
            _processes.Where(process => !present.Contains(process.Identity) && !earlier.Contains(process.ParentId))
        );
        _processes = processes;
        return _cpuOfEndedOrphans + Sum(processes);

        static TimeSpan Sum(IEnumerable<ProcessStatus> some) =>
            TimeSpan.FromTicks(some.Sum(process => process.ProcessorTime.Ticks));
    }
}
