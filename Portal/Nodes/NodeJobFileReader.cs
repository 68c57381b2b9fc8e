using System.Net;
using System.Text.Json;
using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Linux;
using Portal.Core.Nodes;
using Portal.Core.Outputs;

namespace Portal.Nodes;

/// <summary>Asks the node that ran a job for its files. Without that node, they may still be within this one's reach.</summary>
internal sealed class NodeJobFileReader(LocalJobFileReader local, NodeClient client, IServiceProvider services)
    : IJobFileReader
{
    // Resolved late, because the nodes adopt jobs, whose staging depends on this reader.
    private readonly Lazy<NodeDirectory> _nodes = new(services.GetRequiredService<NodeDirectory>);

    public Task<IReadOnlyList<FolderEntry>?> ListAsync(
        Caller caller,
        Job job,
        string path,
        CancellationToken cancellation
    ) =>
        ReadAsync<IReadOnlyList<FolderEntry>?>(
            caller,
            job,
            OutputRoute(job, path),
            async content =>
            {
                var listing = (await content.ReadFromJsonAsync<Listing>(cancellation))!;
                return
                [
                    .. listing.Directories.Select(entry => entry.ToEntry(isFolder: true)),
                    .. listing.Files.Select(entry => entry.ToEntry(isFolder: false)),
                ];
            },
            () => local.ListAsync(caller, job, path, cancellation),
            cancellation
        );

    public Task CopyAsync(Caller caller, Job job, string path, Stream target, CancellationToken cancellation) =>
        ReadAsync(
            caller,
            job,
            OutputRoute(job, path),
            async content =>
            {
                await content.CopyToAsync(target, cancellation);
                return target;
            },
            async () =>
            {
                await local.CopyAsync(caller, job, path, target, cancellation);
                return target;
            },
            cancellation
        );

    public Task<byte[]> ReadEndAsync(Caller caller, Job job, string path, int count, CancellationToken cancellation) =>
        ReadAsync(
            caller,
            job,
            $"/api/portal/jobs/{Uri.EscapeDataString(job.Id)}/bytes?count={count}&path={Uri.EscapeDataString(path)}",
            content => content.ReadAsByteArrayAsync(cancellation),
            () => local.ReadEndAsync(caller, job, path, count, cancellation),
            cancellation
        );

    public Task<SearchResult> SearchAsync(
        Caller caller,
        Job job,
        string path,
        SearchQuery query,
        CancellationToken cancellation
    )
    {
        var parameters = QueryString.Create(
            new Dictionary<string, string?>
            {
                ["q"] = query.Text,
                ["path"] = path,
                ["regex"] = $"{query.Regex}",
                ["ignoreCase"] = $"{query.IgnoreCase}",
                ["limit"] = $"{query.Limit}",
            }
        );
        return ReadAsync(
            caller,
            job,
            $"/api/portal/jobs/{Uri.EscapeDataString(job.Id)}/search{parameters}",
            async content => (await content.ReadFromJsonAsync<SearchResult>(cancellation))!,
            () => local.SearchAsync(caller, job, path, query, cancellation),
            cancellation
        );
    }

    private static string OutputRoute(Job job, string path) =>
        $"/api/v3/jobs/{Uri.EscapeDataString(job.Id)}/output/{string.Join('/', path.Split('/').Select(Uri.EscapeDataString))}";

    private async Task<T> ReadAsync<T>(
        Caller caller,
        Job job,
        string route,
        Func<HttpContent, Task<T>> readAnswer,
        Func<Task<T>> readHere,
        CancellationToken cancellation
    )
    {
        if (await _nodes.Value.FindOtherOwnerAsync(job) is not { } owner)
            return await readHere();

        using var response = await client.GetAsync(caller, owner, job, route, cancellation);
        try
        {
            if (response is null)
                return await readHere() ?? throw NodeClient.Unreachable(owner, job);
            if (response.IsSuccessStatusCode)
                return await readAnswer(response.Content);

            var refusal = await response.Content.ReadFromJsonAsync<Error>(cancellation);
            throw new PortalException(
                response.StatusCode == HttpStatusCode.NotFound ? Refusal.NotFound : Refusal.Unavailable,
                refusal!.Message
            );
        }
        catch (Exception error)
            when (error is HttpRequestException or HttpIOException or JsonException
                || (error is PortalException { Kind: Refusal.NotFound } && response is null)
            )
        {
            throw NodeClient.Unreachable(owner, job);
        }
    }

    private sealed record Error(string Message);

    private sealed record Listing(IReadOnlyList<ListedEntry> Directories, IReadOnlyList<ListedEntry> Files);

    private sealed record ListedEntry(string Name, long Size, DateTimeOffset LastModified, bool IsLink)
    {
        public FolderEntry ToEntry(bool isFolder) =>
            new(Name.TrimEnd('/'), isFolder, Size, LastModified) { IsLink = IsLink };
    }
}
