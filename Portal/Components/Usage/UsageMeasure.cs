using Portal.Api.Usage;
using Portal.Core;
using Portal.Core.Usage;

namespace Portal.Components.Usage;

/// <summary>A figure that the chart can show.</summary>
/// <param name="UnitFor">The unit of an axis that reaches this value, and how much one of it is.</param>
internal sealed record UsageMeasure(
    string Name,
    Func<UsageFigures, double?> ValueOf,
    Func<UsageFigures, string> Describe,
    Func<double, (string Name, double Size)> UnitFor
)
{
    public static UsageMeasure Jobs { get; } =
        new("Jobs", figures => figures.Jobs, figures => Wording.Count(figures.Jobs, "job"), _ => ("", 1));

    public static IReadOnlyList<UsageMeasure> All { get; } =
    [
        Jobs,
        new("Run time", figures => figures.RunSeconds, figures => UsageWording.Time(figures.RunSeconds), TimeUnit),
        new("CPU time", figures => figures.CpuSeconds, figures => UsageWording.Time(figures.CpuSeconds), TimeUnit),
        new("Memory", figures => figures.MemoryUsedMb, DescribeMemory, _ => ("MB", 1)),
    ];

    private static string DescribeMemory(UsageFigures figures) =>
        $"{UsageWording.Memory(figures.MemoryUsedMb)} used, {UsageWording.Memory(figures.MemoryAskedMb)} asked";

    private static (string, double) TimeUnit(double seconds) =>
        seconds switch
        {
            <= 120 => ("s", 1),
            <= 7200 => ("min", 60),
            _ => ("h", 3600),
        };
}
