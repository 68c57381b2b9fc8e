using System.Diagnostics;
using System.IO.Compression;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.Options;
using Portal.Core.Access;
using Portal.Core.Files;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Waits;
using Portal.Core.Outputs;

namespace Portal.Core.Batches;

/// <param name="Log"><c>stdout</c> or <c>stderr</c>.</param>
/// <param name="Total">How many lines of that log match. <paramref name="Text"/> is the first.</param>
internal sealed record RowMatch(int Row, string Job, string Log, long Line, string Text, long Total);

/// <param name="Unread">Why the logs of some rows could not be searched.</param>
/// <param name="After">The row to go on after. Null when all were searched.</param>
internal sealed record BatchSearchResult(IReadOnlyList<RowMatch> Matches, IReadOnlyList<string> Unread, int? After);

/// <summary>Reads the files of all of a batch's rows, on whichever node each ran.</summary>
internal sealed class BatchFiles(BatchQueries batches, IJobFileReader reader, IOptions<FetchOptions> options)
{
    private const string IndexFile = "rows.txt";
    private const int MaxFindings = 100;

    private static readonly TimeSpan MaxSearchTime = TimeSpan.FromSeconds(10);

    public static void CheckPath(string path)
    {
        if (!JobAddress.IsInside(path))
        {
            throw new PortalException(
                Refusal.Malformed,
                "Name a file, folder or pattern in a row's folder, such as `out.csv`."
            );
        }
    }

    /// <summary>A zip with a folder for each row, and an index that gives each row's cells and names what is missing.</summary>
    public async Task WriteZipAsync(
        Caller caller,
        string id,
        string path,
        Stream destination,
        CancellationToken cancellation
    )
    {
        var batch = (await batches.ReadAsync(caller, id)).Batch;

        // Disposed only on success: disposing would make a partial zip look complete.
        var zip = await ZipArchive.CreateAsync(
            destination,
            ZipArchiveMode.Create,
            leaveOpen: true,
            entryNameEncoding: null,
            cancellation
        );
        var index = new List<string>();
        await foreach (var row in ReadRowsAsync(caller, id, after: 0, cancellation))
        {
            var folder = batch.FolderOf(row.Number);
            var (files, omission) = await FindAsync(caller, row, path, cancellation);
            foreach (var file in files)
            {
                // On Windows a backslash would start a folder.
                var entry = zip.CreateEntry($"{folder}/{file.Name.Replace('\\', '_')}", CompressionLevel.Fastest);
                await using var target = await entry.OpenAsync(cancellation);
                await reader.CopyAsync(caller, row.Job!, file.Path, target, cancellation);
            }

            var line = $"{folder}\t{row.State}\t{row.Label}{(omission is null ? "" : $"\tNot included: {omission}")}";
            index.Add(line.ReplaceLineEndings(" "));
        }

        await using (var text = new StreamWriter(await zip.CreateEntry(IndexFile).OpenAsync(cancellation)))
        {
            foreach (var line in index)
                await text.WriteLineAsync(line);
        }

        await zip.DisposeAsync();
    }

    /// <summary>Searches stdout and stderr, row by row. It stops after some findings or seconds, and says where.</summary>
    public async Task<BatchSearchResult> SearchAsync(
        Caller caller,
        string id,
        SearchQuery query,
        int after,
        CancellationToken cancellation
    )
    {
        // A bad pattern is refused once, and not for each row.
        LineMatcher.For(query.Text, query.Regex, query.IgnoreCase);

        var matches = new List<RowMatch>();
        var unread = new List<string>();
        var time = Stopwatch.StartNew();
        await foreach (var row in ReadRowsAsync(caller, id, after, cancellation))
        {
            if (matches.Count + unread.Count >= MaxFindings || time.Elapsed > MaxSearchTime)
                return new BatchSearchResult(matches, unread, row.Number - 1);
            if (row.Job is not { Started: not null } job)
                continue;

            try
            {
                foreach (var log in (string[])[JobDirectories.Stdout, JobDirectories.Stderr])
                {
                    var found = await reader.SearchAsync(caller, job, log, query with { Limit = 1 }, cancellation);
                    matches.AddRange(
                        found.Matches.Select(first => new RowMatch(
                            row.Number,
                            job.Id,
                            log,
                            first.Line,
                            first.Text,
                            found.Total
                        ))
                    );
                }
            }
            catch (PortalException refused)
            {
                unread.Add($"Row {row.Number:N0}: {refused.Message}");
            }
        }

        return new BatchSearchResult(matches, unread, After: null);
    }

    private async Task<(IReadOnlyList<MatchedFile> Files, string? Omission)> FindAsync(
        Caller caller,
        RowView row,
        string path,
        CancellationToken cancellation
    )
    {
        if (row.Job is not { } job || !row.State.IsFinal())
            return ([], row.State.IsFinal() ? "it never started." : "it has not ended.");

        try
        {
            return (
                await new JobFileFinder(reader, caller, job, options.Value.MaxFiles, cancellation).FindAsync(path),
                null
            );
        }
        catch (Exception error) when (error is FetchException or PortalException)
        {
            return ([], error.Message);
        }
    }

    private async IAsyncEnumerable<RowView> ReadRowsAsync(
        Caller caller,
        string id,
        int after,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        while (
            await batches.ReadRowsAsync(caller, id, new RowFilter(after, BatchQueries.MaxRows)) is [.., var last] rows
        )
        {
            foreach (var row in rows)
            {
                cancellation.ThrowIfCancellationRequested();
                yield return row;
            }

            after = last.Number;
        }
    }
}
