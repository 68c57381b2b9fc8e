using System.ComponentModel;

namespace Portal.Core.Usage;

internal sealed record UsageReport(
    DateOnly From,
    DateOnly To,
    [property: Description("Each job once, also where it has several teams or tags.")] UsageFigures Total,
    [property: Description("The longest run time first.")] IReadOnlyList<UsageLine> Lines,
    [property: Description("The range by days; a long one by months or years.")] IReadOnlyList<UsageStep> Steps,
    [property: Description("False while ended jobs wait to be counted, as after an upgrade.")] bool Complete
);

/// <summary>The usage of one user, team, cluster, command or tag.</summary>
internal sealed record UsageLine(
    [property: Description("Null for the jobs that have no team, cluster, command or tag.")] string? Name,
    UsageFigures Figures
)
{
    /// <summary>Whether it is a team that the caller may ask for by this name.</summary>
    internal bool IsCurrentTeam { get; init; }
}

internal sealed record UsageStep(DateOnly From, DateOnly To, UsageFigures Figures);

/// <summary>What a number of jobs used. A figure that was measured for none of them is null.</summary>
internal sealed record UsageFigures(
    long Jobs,
    long Failed,
    double RunSeconds,
    double? CpuSeconds,
    long CpuMeasuredJobs,
    [property: Description("The mean of the measured jobs or, if there is none, of all that ran.")] long? MemoryAskedMb,
    [property: Description("The mean of the measured jobs' peaks.")] long? MemoryUsedMb,
    long? HighestPeakMb,
    long MemoryMeasuredJobs,
    [property: Description("How many jobs were seen to pass their memory.")] long OverMemoryJobs
)
{
    public static UsageFigures Of(UsageSums sums) =>
        new(
            sums.Jobs,
            sums.Failed,
            sums.RunMs / 1000.0,
            sums.CpuMeasured > 0 ? Math.Round(sums.CpuSeconds, 3) : null,
            sums.CpuMeasured,
            Mean(sums.MeasuredAskedMb, sums.MemoryMeasured) ?? Mean(sums.AskedMb, sums.Launched),
            Mean(sums.PeakMb, sums.MemoryMeasured),
            sums.MemoryMeasured > 0 ? sums.HighestPeakMb : null,
            sums.MemoryMeasured,
            sums.OverMemory
        );

    private static long? Mean(long sum, long count) => count > 0 ? (long)Math.Round((double)sum / count) : null;
}
