using System.Text.RegularExpressions;
using Microsoft.EntityFrameworkCore;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Batches;
using Portal.Core.Persistence;

namespace Portal.Core.Sequencing;

/// <summary>Records in a batch's rows how their jobs settled, and why.</summary>
internal static partial class RowEndings
{
    private const int MaxCauseLength = 400;

    /// <summary>A shorter value, such as <c>a</c>, is as likely to be a word of the message.</summary>
    private const int MinValueLength = 2;

    public static async Task RecordAsync(PortalDb db, IEnumerable<Job> settled)
    {
        foreach (var batch in settled.Where(job => job.BatchNumber is not null).GroupBy(job => job.RootNumber))
        {
            var jobs = batch.ToDictionary(job => job.RowNumber!.Value);
            var numbers = jobs.Keys.ToList();
            var rows = await db.RowsOf(batch.Key)
                .Where(row => EF.Parameter(numbers).Contains(row.Number))
                .ToListAsync();
            foreach (var row in rows)
            {
                var job = jobs[row.Number];
                row.State = job.State;
                row.Cause = job.State == JobState.Succeeded ? null : CauseOf(job, row.Cells);
            }
        }
    }

    /// <summary>How the job ended and what it last said, without what is only its own: its id, its cells and numbers.</summary>
    public static string CauseOf(Job job, IReadOnlyDictionary<string, string> cells)
    {
        var cause = job switch
        {
            { Message: JobMessages.Failed, LastError: { } line } => $"Exit code {job.ExitCode}: {Generalize(line)}",
            { Message: JobMessages.Failed } => $"Exit code {job.ExitCode}, with nothing on stderr",
            _ => Generalize(job.Message),
        };
        return string.Concat(cause.EnumerateRunes().Take(MaxCauseLength));

        string Generalize(string text)
        {
            var values = cells
                .Where(cell => cell.Value.Length >= MinValueLength && !cell.Value.All(char.IsAsciiDigit))
                .OrderByDescending(cell => cell.Value.Length);
            text = text.Replace(job.Id, "$GENIE_JOB_ID", StringComparison.Ordinal);
            foreach (var (name, value) in values.Where(cell => text.Contains(cell.Value, StringComparison.Ordinal)))
                text = Regex.Replace(text, $@"(?<![\p{{L}}$]){Regex.Escape(value)}(?!\p{{L}})", _ => $"${name}");
            return Number().Replace(text, "#");
        }
    }

    /// <summary>Not one that names the error, as in "HTTP 503".</summary>
    [GeneratedRegex(@"(?<![0-9]|(?i:http|status|code|errno|error|signal)[ :=]{1,2})[0-9]+(?:[.,:][0-9]+)*")]
    private static partial Regex Number();
}
