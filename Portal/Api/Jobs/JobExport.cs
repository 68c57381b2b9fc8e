using System.Buffers;
using System.Globalization;
using System.Security.Claims;
using System.Text;
using Microsoft.AspNetCore.Http.HttpResults;
using Portal.Auth;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Search;

namespace Portal.Api.Jobs;

/// <summary>
/// <c>GET /api/portal/jobs.csv</c>: every job that the Jobs page's filters match, written as it is read.
/// </summary>
internal static class JobExport
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\t\r\n");

    private static readonly (string Heading, Func<Job, string?> Value)[] Columns =
    [
        ("id", job => job.Id),
        ("name", job => job.Name),
        ("state", job => job.State.ToString()),
        ("user", job => job.User),
        ("cluster", job => job.ClusterName),
        ("command", job => job.CommandName),
        ("submitted", job => GenieJson.Date(job.Created)),
        ("started", job => job.Started is { } started ? GenieJson.Date(started) : null),
        ("finished", job => job.Finished is { } finished ? GenieJson.Date(finished) : null),
        ("wait_seconds", job => Seconds(job.Started - job.Created)),
        ("run_seconds", job => Seconds(job.Finished - job.Started)),
        ("memory_mb", job => $"{job.MemoryMb}"),
        ("exit_code", job => $"{job.ExitCode}"),
        ("message", job => job.Message),
        ("cpu_seconds", job => job.CpuSeconds?.ToString("0.###", CultureInfo.InvariantCulture)),
        ("peak_memory_mb", job => job.PeakMemoryBytes is { } peak ? $"{MemoryWarnings.ToMb(peak)}" : null),
    ];

    public static PushStreamHttpResult Download(
        HttpContext context,
        ClaimsPrincipal user,
        JobSearch search,
        TimeProvider clock
    )
    {
        var query = JobListQuery.Parse(context.Request.Query) with { IsUnfolded = true };
        var now = clock.GetUtcNow();
        var jobs = search.ReadAllAsync(
            user.ToCaller(),
            query.ToFilter(now),
            query.ToOrder(now),
            context.RequestAborted
        );
        return TypedResults.Stream(
            body => WriteAsync(jobs, body),
            "text/csv; charset=utf-8",
            $"jobs-{now:yyyy-MM-dd}.csv"
        );
    }

    /// <summary>
    /// Escapes a CSV cell. A spreadsheet evaluates a value that begins like a formula, even after whitespace; a leading
    /// apostrophe keeps it text.
    /// </summary>
    public static string Cell(string? value)
    {
        if (string.IsNullOrEmpty(value))
            return "";

        if (
            value[0] is '\t' or '\r' or '\n'
            || value.TrimStart() is ['=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠', ..]
        )
        {
            value = "'" + value;
        }

        return value.AsSpan().ContainsAny(NeedQuotes)
            ? $"\"{value.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : value;
    }

    private static async Task WriteAsync(IAsyncEnumerable<Job> jobs, Stream body)
    {
        // Without the byte-order mark, Excel takes the file for the local code page.
        var csv = new StreamWriter(body, new UTF8Encoding(encoderShouldEmitUTF8Identifier: true), bufferSize: 1 << 16)
        {
            NewLine = "\r\n",
        };
        await csv.WriteLineAsync(string.Join(',', Columns.Select(column => column.Heading)));
        await foreach (var job in jobs)
            await csv.WriteLineAsync(string.Join(',', Columns.Select(column => Cell(column.Value(job)))));

        // The writer is not disposed: after an error, that would flush the rows so far as if the file were complete.
        await csv.FlushAsync();
    }

    private static string? Seconds(TimeSpan? time) =>
        time?.TotalSeconds.ToString("0.###", CultureInfo.InvariantCulture);
}
