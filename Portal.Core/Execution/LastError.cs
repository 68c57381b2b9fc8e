using System.Text;
using System.Text.RegularExpressions;
using Portal.Core.Jobs;
using Portal.Core.Linux;

namespace Portal.Core.Execution;

/// <summary>What a failed row last said. It is read at the job's end, since only that node has the logs.</summary>
internal static partial class LastError
{
    private const string StepError = "::error::";
    private const int TailBytes = 1024;

    /// <summary>The last line of stderr or, in a workflow's run, the error that its step reported.</summary>
    public static string? Read(Job job, ConfinedFolder folder)
    {
        var stepLines = job.IsWorkflowRun ? LastLinesOf(folder, JobDirectories.Stdout) : [];
        return stepLines
            .LastOrDefault(line => line.StartsWith(StepError, StringComparison.Ordinal))
            ?[StepError.Length..]
            ?? LastLinesOf(folder, JobDirectories.Stderr).LastOrDefault();
    }

    /// <summary>Without colours, control characters and empty lines.</summary>
    public static string[] LinesIn(string log) =>
        AnsiOrControl()
            .Replace(log, "")
            .Split(['\n', '\r'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    private static string[] LastLinesOf(ConfinedFolder folder, string log)
    {
        using var file = folder.OpenFile(log);
        if (file is null)
            return [];

        Span<byte> tail = stackalloc byte[TailBytes];
        var length = RandomAccess.Read(file, tail, Math.Max(0, RandomAccess.GetLength(file) - TailBytes));
        return LinesIn(Encoding.UTF8.GetString(tail[..length]));
    }

    [GeneratedRegex(@"\e\[[0-9;]*[A-Za-z]|[\p{Cc}-[\t\n\r]]")]
    private static partial Regex AnsiOrControl();
}
