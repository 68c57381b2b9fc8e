using Microsoft.Win32.SafeHandles;
using Portal.Core.Archives;
using Portal.Core.Jobs;
using Portal.Core.Linux;

namespace Portal.Core.Outputs;

/// <summary>
/// A path in the folder of a job that the caller may read. The file need not exist yet, and may move into the job's
/// archive at any time.
/// </summary>
/// <param name="filter">Gives a test for the paths that the caller may read. Null for all.</param>
internal sealed class JobFile(Job job, string path, JobFolderLocator folders, PathFilter? filter = null)
{
    public Job Job => job;

    public string Path => path;

    /// <summary>Whether the caller may read only some of the job's files.</summary>
    public bool IsRestricted => filter is not null;

    /// <summary>Readers with the same key get the same bytes, and so may share a tailer or an index.</summary>
    public (Guid Job, string Path, bool IsRestricted) Key => (job.Key, path, IsRestricted);

    /// <summary>Genie's clients follow the two logs from the moment of submission.</summary>
    private bool IsLogToCome =>
        job.Started is null && !job.State.IsFinal() && path is JobDirectories.Stdout or JobDirectories.Stderr;

    public static PortalException NotInside(string path) =>
        new(Refusal.NotFound, $"`{path}` is not a regular file inside the job's folder.");

    public JobFile Child(string name) => new(job, System.IO.Path.Join(path, name), folders, filter);

    /// <summary>Null unless the path is a folder.</summary>
    public Task<IReadOnlyList<FolderEntry>?> ListAsync() => InFolderAsync(folder => Task.FromResult(folder.List(path)));

    public async Task<FolderEntry?> FindParentAsync() =>
        System.IO.Path.GetDirectoryName(path) is { } parent
            ? await InFolderAsync(folder => Task.FromResult(folder.Find(parent)))
            : null;

    /// <summary>For reading once, which needs no room for a copy of an archived file.</summary>
    public async Task<FileContent> ReadAsync() =>
        await ReadIfPresentAsync() ?? (IsLogToCome ? new EmptyContent(job.Created) : throw Missing());

    /// <inheritdoc cref="IfPresentAsync"/>
    public Task<FileContent?> ReadIfPresentAsync() => IfPresentAsync(folder => Task.FromResult(folder.Read(path)));

    /// <summary>For reading at any offset.</summary>
    public async Task<SafeFileHandle> OpenAsync() => await OpenIfPresentAsync() ?? throw Missing();

    /// <inheritdoc cref="IfPresentAsync"/>
    public Task<SafeFileHandle?> OpenIfPresentAsync() => IfPresentAsync(folder => folder.OpenAsync(path));

    /// <summary>Reads as much of the job's folder as the caller may.</summary>
    /// <param name="read">Is called a second time if clean-up takes the folder meanwhile.</param>
    public Task<T> InFolderAsync<T>(Func<IJobFolder, Task<T>> read) =>
        folders.ReadAsync(job, folder => read(filter is null ? folder : folder.Restrict(filter(folder))));

    /// <summary>
    /// Null while there is nothing at the path. Anything there that is not a regular file inside the folder is refused.
    /// </summary>
    private Task<T?> IfPresentAsync<T>(Func<IJobFolder, Task<T?>> open)
        where T : class =>
        InFolderAsync<T?>(async folder =>
        {
            if (await open(folder) is { } file)
                return file;
            if (!ExistsIn(folder))
                return null;

            // It may have been created between the two checks.
            return await open(folder) ?? throw NotInside(path);
        });

    /// <summary>
    /// Stops at the first path segment that leaves the folder, so the result reveals nothing about files outside it.
    /// </summary>
    private bool ExistsIn(IJobFolder folder)
    {
        var reached = "";
        foreach (var name in path.Split('/'))
        {
            reached = System.IO.Path.Join(reached, name);
            if (folder.Find(reached) is null)
                return folder.Contains(reached) && folder.Find(reached) is null;
        }

        return true;
    }

    private PortalException Missing() =>
        new(Refusal.NotFound, $"Job `{job.Id}` has no {(path.Length == 0 ? "folder" : $"file `{path}`")}.");
}
