using Portal.Core.Access;
using Portal.Core.Files;
using Portal.Core.Jobs;
using Portal.Core.Linux;

namespace Portal.Core.Outputs;

/// <param name="Path">In the job's folder.</param>
/// <param name="Name">Its path below the folder that it is copied into.</param>
internal sealed record MatchedFile(string Path, string Name, long Size);

/// <summary>
/// Finds the files that a path or pattern stands for in one job. A file or folder keeps its last name, and a final
/// slash asks for a folder's contents alone.
/// </summary>
internal sealed class JobFileFinder(
    IJobFileReader reader,
    Caller caller,
    Job job,
    int maxFiles,
    CancellationToken cancellation
)
{
    private const int NearestShown = 5;

    private readonly List<MatchedFile> _files = [];

    /// <summary>Where the search last found nothing, and what was there.</summary>
    private (string Wanted, string Folder, IReadOnlyList<FolderEntry> Entries)? _deadEnd;

    /// <exception cref="FetchException">There is no such file, or there are too many.</exception>
    public async Task<IReadOnlyList<MatchedFile>> FindAsync(string pattern)
    {
        if (!job.HasFolder && job.Started is null)
            throw new FetchException($"the job `{job.Id}` never started, so it has no files.");

        foreach (var alternative in Glob.Alternatives(pattern))
        {
            var names = alternative.Split('/', StringSplitOptions.RemoveEmptyEntries).Where(name => name != ".");
            await MatchAsync("", [.. names], keepsName: !pattern.EndsWith('/'));
        }

        return _files.Count > 0 ? _files : throw new FetchException(DescribeMiss(pattern));
    }

    private async Task MatchAsync(string folder, string[] names, bool keepsName)
    {
        var entries = await ListAsync(folder);
        var glob = Glob.Parse(names[0]).Single()[0];

        // A name with `[` or `*` in it is first taken as it is written.
        var matches = entries.Where(entry => entry.Name == names[0]).ToList();
        if (matches.Count == 0)
            matches = [.. entries.Where(entry => glob.Matches(entry.Name))];
        if (names.Length > 1)
            matches.RemoveAll(entry => !entry.IsFolder);
        if (matches.Count == 0)
            _deadEnd = (names[0], folder, entries);

        foreach (var entry in matches)
        {
            var path = Path.Join(folder, entry.Name);
            if (names.Length > 1)
                await MatchAsync(path, names[1..], keepsName);
            else
                await AddAsync(path, keepsName || !entry.IsFolder ? entry.Name : "", entry);
        }
    }

    private async Task AddAsync(string path, string name, FolderEntry entry)
    {
        if (!entry.IsFolder)
        {
            _files.Add(
                _files.Count < maxFiles
                    ? new MatchedFile(path, name, entry.Size)
                    : throw FetchException.TooMany(maxFiles)
            );
            return;
        }

        foreach (var inner in await ListAsync(path))
        {
            var innerPath = Path.Join(path, inner.Name);
            if (inner is { IsFolder: true, IsLink: true })
            {
                throw new FetchException(
                    $"`{innerPath}` is a link to a folder, which could lead in a circle. Name it by itself."
                );
            }

            await AddAsync(innerPath, Path.Join(name, inner.Name), inner);
        }
    }

    private async Task<IReadOnlyList<FolderEntry>> ListAsync(string folder) =>
        await reader.ListAsync(caller, job, folder, cancellation)
        ?? throw new FetchException(
            $"the folder of the job `{job.Id}` was cleaned up, and its archive does not have it."
        );

    private string DescribeMiss(string pattern)
    {
        if (_deadEnd is not var (wanted, folder, entries))
            return $"`{pattern}` in the job `{job.Id}` is a folder with no files in it.";

        var names = entries.Select(entry => entry.IsFolder ? $"{entry.Name}/" : entry.Name);
        var nearest = Spelling
            .Nearest(wanted, names)
            .Take(NearestShown)
            .Select(name => Path.Join(folder, name))
            .ToList();
        var hint =
            nearest.Count == 0
                ? $"Its folder `{folder}` is empty."
                : $"The nearest that it has: {Wording.Values(nearest)}.";
        return $"the job `{job.Id}` has no `{pattern}`. {hint}";
    }
}
