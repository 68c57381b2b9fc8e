using System.Globalization;
using System.Text;
using Portal.Api.Jobs;
using Portal.Core.Usage;

namespace Portal.Api.Usage;

/// <summary>The lines of a report as CSV. A figure that is unknown is an empty cell.</summary>
internal static class UsageCsv
{
    private static readonly (string Heading, Func<UsageFigures, double?> Value)[] Columns =
    [
        ("jobs", figures => figures.Jobs),
        ("failed", figures => figures.Failed),
        ("run_seconds", figures => figures.RunSeconds),
        ("cpu_seconds", figures => figures.CpuSeconds),
        ("cpu_measured_jobs", figures => figures.CpuMeasuredJobs),
        ("memory_asked_mb", figures => figures.MemoryAskedMb),
        ("memory_used_mb", figures => figures.MemoryUsedMb),
        ("highest_peak_mb", figures => figures.HighestPeakMb),
        ("memory_measured_jobs", figures => figures.MemoryMeasuredJobs),
        ("over_memory_jobs", figures => figures.OverMemoryJobs),
    ];

    public static byte[] Write(UsageReport report, UsageGrouping by)
    {
        // Without the byte-order mark, Excel takes the file for the local code page.
        var csv = new StringBuilder("\uFEFF");
        AppendRow(by.Name(), Columns.Select(column => column.Heading));
        foreach (var line in report.Lines)
            AppendRow(JobExport.Cell(line.Name), Columns.Select(column => Number(column.Value(line.Figures))));

        return Encoding.UTF8.GetBytes(csv.ToString());

        void AppendRow(string first, IEnumerable<string> rest) =>
            csv.AppendJoin(',', rest.Prepend(first)).Append("\r\n");
    }

    private static string Number(double? value) => value?.ToString("0.###", CultureInfo.InvariantCulture) ?? "";
}
