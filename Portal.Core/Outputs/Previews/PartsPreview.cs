using System.Text.RegularExpressions;
using Portal.Core.Linux;
using Portal.Core.Outputs.Results;
using Portal.Core.Tables;

namespace Portal.Core.Outputs.Previews;

/// <summary>A folder as Spark and Hadoop write it, as one table: its <c>part-*</c> files, also below folders such as <c>year=2026</c>.</summary>
internal static partial class PartsPreview
{
    private const int MaxParts = 50;
    private const int MaxListings = 200;

    /// <summary>It has no header if the folder has no parts.</summary>
    public static async Task<TablePreview> OfAsync(JobFile folder)
    {
        var (parts, isAll) = await FindPartsAsync(folder);
        var tables = new List<(JobFile Part, TablePreview Table)>();

        // Two at least, to see whether they start with a header.
        foreach (
            var part in parts.TakeWhile(_ =>
                tables.Count < 2 || tables.Sum(read => read.Table.Rows.Count) <= TablePreview.MaxRows
            )
        )
        {
            tables.Add((part, await ReadAsync(part)));
        }

        var notes = new List<string>();
        if (
            tables.Any(read =>
                read.Table.Separator.Length > 0 && !read.Table.Header.SequenceEqual(tables[0].Table.Header)
            )
        )
        {
            tables = tables.ConvertAll(read => (read.Part, WithoutHeader(read.Table)));
        }
        else if (tables is [{ Table.Separator.Length: > 0 }])
        {
            notes.Add("Its first line is taken for a header.");
        }

        var rows = tables
            .SelectMany(read =>
                read.Table.Rows.Select(row =>
                    read.Table.Header.Zip(row)
                        .Concat(PartitionsOf(read.Part, folder))
                        .ToLookup(cell => cell.Item1, cell => cell.Item2)
                )
            )
            .ToList();
        var header = tables
            .SelectMany(read => read.Table.Header)
            .Union(tables.SelectMany(read => PartitionsOf(read.Part, folder).Select(partition => partition.Name)))
            .ToList();
        var partNotes = tables.SelectMany(read => read.Table.Notes).Distinct().ToList();
        notes.AddRange(partNotes.Where(note => !SaysItIsCut(note)));
        if (!isAll || tables.Count < parts.Count || rows.Count > TablePreview.MaxRows || partNotes.Exists(SaysItIsCut))
        {
            notes.Add(
                $"Showing the first {Wording.Count(Math.Min(rows.Count, TablePreview.MaxRows), "row")}. The folder may have more."
            );
        }

        return new TablePreview(
            "",
            "",
            [],
            header,
            [
                .. rows.Take(TablePreview.MaxRows)
                    .Select(row => header.ConvertAll(name => row[name].FirstOrDefault() ?? "")),
            ],
            notes
        );
    }

    private static bool SaysItIsCut(string note) =>
        note.StartsWith("Showing the first", StringComparison.Ordinal)
        && note.Contains("row", StringComparison.Ordinal);

    private static TablePreview WithoutHeader(TablePreview table) =>
        table with
        {
            Header = [.. table.Header.Select((_, column) => $"Column {column + 1}")],
            Rows = [table.Header, .. table.Rows],
        };

    private static IEnumerable<(string Name, string Value)> PartitionsOf(JobFile part, JobFile folder) =>
        from name in part.Path[folder.Path.Length..].Split('/', StringSplitOptions.RemoveEmptyEntries).SkipLast(1)
        let sides = name.Split('=', 2)
        select (
            Uri.UnescapeDataString(sides[0]),
            sides[1] == "__HIVE_DEFAULT_PARTITION__" ? "" : Uri.UnescapeDataString(sides[1])
        );

    private static async Task<(List<JobFile> Parts, bool IsAll)> FindPartsAsync(JobFile folder)
    {
        var parts = new List<JobFile>();
        var pending = new Stack<JobFile>([folder]);
        for (
            var listings = 0;
            listings < MaxListings && parts.Count <= MaxParts && pending.TryPop(out var next);
            listings++
        )
        {
            var entries = await next.ListAsync() ?? [];
            parts.AddRange(entries.Where(IsPart).Select(entry => next.Child(entry.Name)));
            foreach (var partition in entries.Where(entry => entry.IsFolder && entry.Name.Contains('=')).Reverse())
                pending.Push(next.Child(partition.Name));
        }

        return ([.. parts.Take(MaxParts)], pending.Count == 0 && parts.Count <= MaxParts);

        static bool IsPart(FolderEntry entry) =>
            entry is { IsFolder: false, Size: > 0 } && entry.Name.StartsWith("part-", StringComparison.Ordinal);
    }

    private static async Task<TablePreview> ReadAsync(JobFile part)
    {
        if (ParquetPreview.IsOne(part.Path))
            return await ParquetPreview.OfAsync(part);

        var ending = Path.GetExtension(part.Path);
        if (ending == ".json")
        {
            using var file = await part.OpenAsync();
            var table = new ResultTable(file, "json", CancellationToken.None, TablePreview.MaxRows + 1);
            return new TablePreview("", "", [], table.Header, [.. table.Rows(file, 0)], []);
        }

        var sample = await TextSample.ReadAsync(await part.ReadAsync());
        if (ending == ".csv" && sample.Text.Contains("\\\"", StringComparison.Ordinal))
        {
            sample = sample with
            {
                Text = QuotedBySpark()
                    .Replace(sample.Text, cell =>
                        Escaped().Replace(cell.Value, escape => escape.Value == @"\\" ? @"\" : "\"\"")
                    ),
            };
        }

        // Hadoop's own parts have no ending, tabs and no header.
        return ending.Length == 0
            ? WithoutHeader(TablePreview.Of(sample, part.Path, '\t')) with
            {
                Separator = "",
            }
            : TablePreview.Of(sample, part.Path);
    }

    // Within quotes, Spark writes \" where others write "".
    [GeneratedRegex(@"""(?:[^""\\]|\\.)*""", RegexOptions.NonBacktracking | RegexOptions.Singleline)]
    private static partial Regex QuotedBySpark();

    [GeneratedRegex(@"\\[\\""]")]
    private static partial Regex Escaped();
}
