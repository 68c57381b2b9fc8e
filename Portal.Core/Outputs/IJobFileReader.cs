using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Linux;

namespace Portal.Core.Outputs;

/// <summary>
/// Reads the files of a job on whichever node has them, for work that spans jobs and so cannot be forwarded whole. The
/// host adds the way to the other nodes.
/// </summary>
internal interface IJobFileReader
{
    /// <summary>Null unless the path is a folder.</summary>
    Task<IReadOnlyList<FolderEntry>?> ListAsync(Caller caller, Job job, string path, CancellationToken cancellation);

    /// <exception cref="PortalException">The file is missing, or did not arrive whole.</exception>
    Task CopyAsync(Caller caller, Job job, string path, Stream target, CancellationToken cancellation);

    /// <summary>The last bytes of a file. Empty if it is not there.</summary>
    Task<byte[]> ReadEndAsync(Caller caller, Job job, string path, int count, CancellationToken cancellation);

    Task<SearchResult> SearchAsync(
        Caller caller,
        Job job,
        string path,
        SearchQuery query,
        CancellationToken cancellation
    );
}

/// <summary>Reads what this node can reach: its own folders, a shared file system, and the archives.</summary>
internal sealed class LocalJobFileReader(JobFiles files, LogQueries logs) : IJobFileReader
{
    public async Task<IReadOnlyList<FolderEntry>?> ListAsync(
        Caller caller,
        Job job,
        string path,
        CancellationToken cancellation
    ) => await (await files.ResolveAsync(caller, job.Id, path)).ListAsync();

    public async Task CopyAsync(Caller caller, Job job, string path, Stream target, CancellationToken cancellation)
    {
        using var content = await (await files.ResolveAsync(caller, job.Id, path)).ReadAsync();
        if (!await content.CopyToAsync(target, content.Length, cancellation))
            throw new PortalException(Refusal.Conflict, $"`{path}` was truncated while it was read.");
    }

    public async Task<byte[]> ReadEndAsync(
        Caller caller,
        Job job,
        string path,
        int count,
        CancellationToken cancellation
    )
    {
        using var content = await (await files.ResolveAsync(caller, job.Id, path)).ReadIfPresentAsync();
        return content is null ? [] : await content.ReadEndAsync(count, cancellation);
    }

    public Task<SearchResult> SearchAsync(
        Caller caller,
        Job job,
        string path,
        SearchQuery query,
        CancellationToken cancellation
    ) => logs.SearchAsync(caller, job.Id, path, query, cancellation);
}
