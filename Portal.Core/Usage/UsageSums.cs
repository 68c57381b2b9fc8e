using Portal.Core.Jobs;
using Portal.Core.Jobs.Search;

namespace Portal.Core.Usage;

/// <summary>
/// What any number of ended jobs add up to. A figure that only some jobs have comes with the number of those jobs.
/// </summary>
internal sealed record UsageSums
{
    public static UsageSums None { get; } = new();

    public long Jobs { get; init; }

    public long Failed { get; init; }

    public long RunMs { get; init; }

    public long Launched { get; init; }

    /// <summary>Of the launched jobs.</summary>
    public long AskedMb { get; init; }

    public long CpuMeasured { get; init; }

    public double CpuSeconds { get; init; }

    public long MemoryMeasured { get; init; }

    /// <summary>Of the jobs whose memory was measured, so that it can be compared with <see cref="PeakMb"/>.</summary>
    public long MeasuredAskedMb { get; init; }

    public long PeakMb { get; init; }

    public long HighestPeakMb { get; init; }

    public long OverMemory { get; init; }

    public static UsageSums Of(Job job)
    {
        var peakMb = MemoryWarnings.ToMb(job.PeakMemoryBytes ?? 0);
        var askedMb = job.MemoryMb ?? 0;
        return new UsageSums
        {
            Jobs = 1,
            Failed = job.State.Group() == StateGroup.Failed ? 1 : 0,
            RunMs = (long)job.RunTime(job.Updated).TotalMilliseconds,
            Launched = job.Started is null ? 0 : 1,
            AskedMb = job.Started is null ? 0 : askedMb,
            CpuMeasured = job.CpuSeconds is null ? 0 : 1,
            CpuSeconds = job.CpuSeconds ?? 0,
            MemoryMeasured = job.PeakMemoryBytes is null ? 0 : 1,
            MeasuredAskedMb = job.PeakMemoryBytes is null ? 0 : askedMb,
            PeakMb = peakMb,
            HighestPeakMb = peakMb,
            OverMemory = job.MemoryExcess is null ? 0 : 1,
        };
    }

    public static UsageSums Sum(IEnumerable<UsageSums> parts) => parts.Aggregate(None, (sum, part) => sum.Plus(part));

    public UsageSums Plus(UsageSums other) =>
        new()
        {
            Jobs = Jobs + other.Jobs,
            Failed = Failed + other.Failed,
            RunMs = RunMs + other.RunMs,
            Launched = Launched + other.Launched,
            AskedMb = AskedMb + other.AskedMb,
            CpuMeasured = CpuMeasured + other.CpuMeasured,
            CpuSeconds = CpuSeconds + other.CpuSeconds,
            MemoryMeasured = MemoryMeasured + other.MemoryMeasured,
            MeasuredAskedMb = MeasuredAskedMb + other.MeasuredAskedMb,
            PeakMb = PeakMb + other.PeakMb,
            HighestPeakMb = Math.Max(HighestPeakMb, other.HighestPeakMb),
            OverMemory = OverMemory + other.OverMemory,
        };
}
