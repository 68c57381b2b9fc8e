using Microsoft.Extensions.Options;
using Portal.Core.Files.Cache;

namespace Portal.Core.Files.Hdfs;

/// <summary>
/// Files in HDFS. Each call of Hadoop starts a JVM, so a folder or a pattern is fetched whole, in one call. Only a
/// single file is cached, since a folder's time does not show a change deep inside it.
/// </summary>
internal sealed class HdfsSource(
    HadoopClient hadoop,
    FileCache cache,
    Transfers transfers,
    IOptions<FetchOptions> options
) : IFileSource
{
    private static readonly EnumerationOptions RecursiveWithoutLinks = new()
    {
        RecurseSubdirectories = true,
        AttributesToSkip = FileAttributes.ReparsePoint,
    };

    public async Task<IReadOnlyList<FoundFile>> FindAsync(FileAddress address, Fetch fetch)
    {
        var isPattern = Glob.IsPattern(address.Path);
        if (!isPattern && await VersionOfFileAsync(address, fetch) is { } current)
        {
            return
            [
                new FoundFile(address.Name, address.Text, target =>
                    cache.CopyAsync(address.Text, RefreshAsync, target, fetch)
                ),
            ];
        }

        var folder = await GetAsync(address, fetch);
        if (address.Name.Length == 0 && !isPattern && Directory.GetDirectories(folder) is [var only])
            folder = only;

        var files = Directory
            .EnumerateFiles(folder, "*", RecursiveWithoutLinks)
            .Take(options.Value.MaxFiles + 1)
            .ToList();
        if (files.Count > options.Value.MaxFiles)
            throw FetchException.TooMany(options.Value.MaxFiles);

        return
        [
            .. files.Select(file => new FoundFile(Path.GetRelativePath(folder, file), file, target =>
                Task.Run(() => File.Move(file, target))
            )),
        ];

        async Task<RefreshResult> RefreshAsync(string? version, string path)
        {
            if (version == current)
                return new RefreshResult(Downloaded: false, version);

            File.Move(Path.Combine(await GetAsync(address, fetch), address.Name), path);
            return new RefreshResult(Downloaded: true, current);
        }
    }

    /// <summary>Its modification time and size. Null for a folder.</summary>
    private async Task<string?> VersionOfFileAsync(FileAddress address, Fetch fetch)
    {
        const string Marker = "regular file ";
        var output = await transfers.RunAsync(
            attempt => hadoop.RunAsync(["-stat", "%F %Y %b", address.Text], attempt),
            fetch.Cancellation
        );
        return output
            .Split('\n')
            .FirstOrDefault(line => line.StartsWith(Marker, StringComparison.Ordinal))
            ?[Marker.Length..];
    }

    /// <summary>Fetches into a new folder, and returns that.</summary>
    private Task<string> GetAsync(FileAddress address, Fetch fetch) =>
        transfers.RunAsync(
            async attempt =>
            {
                var folder = fetch.Scratch.NewFolder();
                var lastSize = 0L;

                // Hadoop's versions disagree on how a local path with a space or a colon is written, so it is given none.
                await hadoop.RunAsync(["-get", address.Text, "."], attempt, folder, () =>
                {
                    var size = Directory
                        .EnumerateFiles(folder, "*", RecursiveWithoutLinks)
                        .Sum(file => Linux.FileStatus.Of(file)?.Size ?? 0);
                    if (size != lastSize)
                        attempt.ResetTimeout();

                    lastSize = size;
                    fetch.Progress.Report(address.Text, size, null);
                });
                return folder;
            },
            fetch.Cancellation
        );
}
