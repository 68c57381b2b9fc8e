using Portal.Core;
using Portal.Core.Usage;

namespace Portal.Api.Usage;

/// <summary>The figures of a report in words, for the page and the command line.</summary>
internal static class UsageWording
{
    public const string Unknown = "unknown";

    public static string NameOf(UsageLine line, UsageGrouping by) => line.Name ?? $"(no {by.Name()})";

    /// <summary>Long times are in hours, which is how they are budgeted.</summary>
    public static string Time(double? seconds) =>
        seconds switch
        {
            null => Unknown,
            >= 3600 => $"{seconds / 3600:N1} h",
            _ => Wording.Duration(TimeSpan.FromSeconds(seconds.Value)),
        };

    /// <summary>The jobs with both figures. One that ended while the server was down may have only a peak.</summary>
    public static string Measured(UsageFigures figures) =>
        $"{Math.Min(figures.CpuMeasuredJobs, figures.MemoryMeasuredJobs):N0}";

    public static string Memory(long? megabytes) => megabytes is null ? Unknown : $"{megabytes:N0} MB";
}
