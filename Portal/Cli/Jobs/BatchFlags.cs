using System.CommandLine;
using Portal.Cli.Client;
using Portal.Cli.Output;
using Portal.Cli.Usage;
using Portal.Core;
using Portal.Core.Batches;
using Portal.Core.Files;
using Portal.Core.Jobs.Batches;

namespace Portal.Cli.Jobs;

/// <param name="Files">The paths of the files that each go to one row.</param>
internal sealed record FlaggedBatch(BatchRequest Request, IReadOnlyList<string> Files);

/// <summary>The flags that make a submission a batch. Several of them give a row for each combination.</summary>
internal static class BatchFlags
{
    public const string DefaultFileColumn = "FILE";

    private static readonly Option<string[]> Each = new("--each")
    {
        Description = "Run a job for each value, or for each number of a range such as 1..20. Can be repeated.",
        HelpName = "NAME=A,B,C",
    };

    private static readonly Option<string?> EachFile = new("--each-file")
    {
        Description =
            $"Run a job for each file, which gets only that one, and its name as {DefaultFileColumn}. Put the pattern in quotes.",
        HelpName = "[NAME=]PATTERN",
    };

    private static readonly Option<string?> EachRow = new("--each-row")
    {
        Description = "Run a job for each row of a CSV or TSV file, with a variable for each column.",
        HelpName = "FILE",
    };

    private static readonly Option<int?> Parallel = new NumberOption(
        "--parallel",
        "COUNT",
        "How many of those jobs may run at once."
    );

    public static IEnumerable<Option> All => [Each, EachFile, EachRow, Parallel];

    /// <summary>Null if no flag asks for a batch.</summary>
    public static FlaggedBatch? Read(ParseResult parsed, string fileColumn = DefaultFileColumn)
    {
        var sets = parsed.All(Each).Select(ReadValues).ToList();
        if (parsed.GetValue(EachRow) is { } table)
            sets.Insert(0, ReadTable(table));

        List<string> files = [];
        if (parsed.GetValue(EachFile) is { } pattern)
        {
            if (pattern.Split('=', 2) is [[_, ..] name, var rest] && !name.Contains('/'))
                (fileColumn, pattern) = (name, rest);

            files = FindFiles(pattern);
            sets.Insert(0, RowSources.OfValues(fileColumn, files.Select(path => Path.GetFileName(path))));
        }

        if (sets.Count == 0)
        {
            return parsed.GetValue(Parallel) is null
                ? null
                : throw new CommandException("--parallel is for a batch: add --each, --each-file or --each-row.");
        }

        var rows = sets.Aggregate(RowSources.Combine);
        foreach (var note in rows.Notes)
            Terminal.PrintMessage($"Note: {note}");

        var request = new BatchRequest
        {
            Rows = rows.Rows,
            Parallel = parsed.GetValue(Parallel),
            FileColumn = files.Count > 0 ? fileColumn : null,
        };
        return new FlaggedBatch(request, files);
    }

    private static RowSet ReadValues(string flag)
    {
        if (flag.Split('=', 2) is not [var name, var values])
            throw new CommandException($"--each {Wording.Quote(flag)} has no values: write it as NAME=a,b,c.");

        return RowSources.IsRange(values)
            ? RowSources.OfRange(name, values)
            : RowSources.OfValues(name, CommonOptions.SplitList(values));
    }

    private static RowSet ReadTable(string path)
    {
        using var file = Uploads.Open(path);
        var bytes = new byte[
            file.CanSeek ? Math.Min(file.Length, BatchRequest.MaxBytes) + 1 : BatchRequest.MaxBytes + 1
        ];
        var length = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        return length <= BatchRequest.MaxBytes
            ? RowSources.OfTable(Path.GetFileName(path), bytes.AsSpan(0, length))
            : throw new CommandException($"`{path}` is larger than {Wording.Size(BatchRequest.MaxBytes)}: split it.");
    }

    private static List<string> FindFiles(string pattern)
    {
        try
        {
            var root = pattern.StartsWith('/') ? "/" : ".";
            var paths = Glob.Parse(pattern)
                .SelectMany(names => names.Aggregate<Glob, IEnumerable<string>>([root], Matching));
            var files = paths.Where(File.Exists).Distinct().Order(StringComparer.Ordinal).ToList();
            return files.Count switch
            {
                0 => throw new CommandException($"No file matches `{pattern}`."),
                > Limits.ListEntries => throw new CommandException(
                    $"`{pattern}` matches {files.Count:N0} files, and {Limits.ListEntries:N0} can be sent at once: use a narrower pattern."
                ),
                _ => files,
            };
        }
        catch (FetchException error)
        {
            throw new CommandException($"--each-file cannot be used: {error.Message}");
        }
    }

    /// <summary>As in a shell, a pattern finds a hidden file only if it starts with the dot.</summary>
    private static IEnumerable<string> Matching(IEnumerable<string> folders, Glob name) =>
        name.IsLiteral
            ? folders.Select(folder => Path.Join(folder, name.Start))
            : folders
                .Where(Directory.Exists)
                .SelectMany(Directory.EnumerateFileSystemEntries)
                .Where(path =>
                    Path.GetFileName(path) is var found
                    && name.Matches(found)
                    && (found[0] != '.' || name.Start.StartsWith('.'))
                );
}
