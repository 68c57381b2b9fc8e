using Amazon.S3.Model;

namespace Portal.Core.Files.S3;

internal sealed record S3Key(string Bucket, string Key)
{
    public static S3Key Of(FileAddress address) => new(address.Authority, address.Path[1..]);

    public override string ToString() => $"s3://{Bucket}/{Key}";
}

/// <summary>An object, or with a key that ends in a slash, a folder.</summary>
internal sealed record S3Entry(string Key, long Size = 0, string? ETag = null)
{
    public bool IsFolder => Key.Length == 0 || Key.EndsWith('/');
}

/// <summary>The S3 operations that Portal uses, with timeouts and retries.</summary>
internal sealed class S3Store(S3Connection s3, Transfers transfers)
{
    private const long MinPartBytes = 8 << 20;
    private const int MaxParts = 10_000;

    private static readonly TimeSpan ShutdownAbortTimeout = TimeSpan.FromSeconds(5);

    /// <summary>Null when there is no such object.</summary>
    public async Task<S3Entry?> FindAsync(S3Key location, CancellationToken cancellation)
    {
        try
        {
            return await transfers.RunAsync(
                attempt =>
                    s3.QueryAsync(
                        location.Bucket,
                        client => client.GetObjectMetadataAsync(location.Bucket, location.Key, attempt.Token),
                        found => new S3Entry(location.Key, found.ContentLength, found.ETag)
                    ),
                cancellation
            );
        }
        catch (FetchException error) when (S3Connection.IsNotFound(error))
        {
            return null;
        }
    }

    /// <summary>The entries whose keys begin with a prefix: all of them, or only down to the next slash.</summary>
    public async IAsyncEnumerable<S3Entry> ListAsync(
        S3Key prefix,
        bool recursive,
        [System.Runtime.CompilerServices.EnumeratorCancellation] CancellationToken cancellation
    )
    {
        string? next = null;
        do
        {
            var page = await transfers.RunAsync(
                attempt => ListPageAsync(prefix, recursive, next, attempt),
                cancellation
            );
            next = page.Next;
            foreach (var entry in page.Entries)
                yield return entry;
        } while (next is not null);
    }

    /// <returns>The ETag of what was downloaded.</returns>
    public Task<string> DownloadAsync(S3Key from, string path, Action<long> report, CancellationToken cancellation) =>
        transfers.RunAsync(
            attempt =>
                s3.CallAsync(
                    from.Bucket,
                    client => client.GetObjectAsync(from.Bucket, from.Key, attempt.Token),
                    async found =>
                    {
                        await attempt.SaveAsync(found.ResponseStream, found.ContentLength, path, report);
                        return found.ETag;
                    }
                ),
            cancellation
        );

    /// <summary>Fills the buffer with a part of an object.</summary>
    public Task ReadAsync(S3Key from, long offset, Memory<byte> buffer, CancellationToken cancellation)
    {
        var request = new GetObjectRequest
        {
            BucketName = from.Bucket,
            Key = from.Key,
            ByteRange = new ByteRange(offset, offset + buffer.Length - 1),
        };
        return transfers.RunAsync(
            attempt =>
                s3.CallAsync(
                    from.Bucket,
                    client => client.GetObjectAsync(request, attempt.Token),
                    found => attempt.FillAsync(found.ResponseStream, buffer)
                ),
            cancellation
        );
    }

    public async Task UploadAsync(string path, S3Key to, CancellationToken cancellation)
    {
        var size = new FileInfo(path).Length;
        if (size <= MinPartBytes)
        {
            await SendAsync(
                to.Bucket,
                (client, token) =>
                    client.PutObjectAsync(
                        new()
                        {
                            BucketName = to.Bucket,
                            Key = to.Key,
                            FilePath = path,
                            UseChunkEncoding = false,
                        },
                        token
                    ),
                _ => "",
                cancellation
            );
            return;
        }

        var uploadId = await SendAsync(
            to.Bucket,
            (client, token) => client.InitiateMultipartUploadAsync(to.Bucket, to.Key, token),
            initiated => initiated.UploadId,
            cancellation
        );
        try
        {
            var tags = new List<string>();
            var partBytes = Math.Max(MinPartBytes, (size / MaxParts) + 1);
            for (var offset = 0L; offset < size; offset += partBytes)
            {
                var length = Math.Min(partBytes, size - offset);
                var tag = await SendPartAsync(to, uploadId, tags.Count + 1, path, (offset, length), cancellation);
                tags.Add(tag);
            }

            await SendAsync(
                to.Bucket,
                (client, token) =>
                    client.CompleteMultipartUploadAsync(
                        new()
                        {
                            BucketName = to.Bucket,
                            Key = to.Key,
                            UploadId = uploadId,
                            PartETags = [.. tags.Select((tag, index) => new PartETag(index + 1, tag))],
                        },
                        token
                    ),
                _ => "",
                cancellation
            );
        }
        catch
        {
            // S3 charges for the parts of an unfinished upload, so abort it even during shutdown, with a short timeout.
            using var timeout = new CancellationTokenSource();
            await using var stopping = cancellation.Register(() => timeout.CancelAfter(ShutdownAbortTimeout));
            Task abort = SendAsync(
                to.Bucket,
                (client, token) => client.AbortMultipartUploadAsync(to.Bucket, to.Key, uploadId, token),
                _ => "",
                timeout.Token
            );
            await abort.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }
    }

    public Task DeleteAsync(S3Key location, CancellationToken cancellation) =>
        SendAsync(
            location.Bucket,
            (client, token) => client.DeleteObjectAsync(location.Bucket, location.Key, token),
            _ => "",
            cancellation
        );

    private Task<string> SendPartAsync(
        S3Key to,
        string uploadId,
        int number,
        string path,
        (long Offset, long Length) part,
        CancellationToken cancellation
    ) =>
        SendAsync(
            to.Bucket,
            (client, token) =>
                client.UploadPartAsync(
                    new()
                    {
                        BucketName = to.Bucket,
                        Key = to.Key,
                        UploadId = uploadId,
                        PartNumber = number,
                        FilePath = path,
                        FilePosition = part.Offset,
                        PartSize = part.Length,
                        UseChunkEncoding = false,
                    },
                    token
                ),
            sent => sent.ETag,
            cancellation
        );

    private Task<string> SendAsync<TResponse>(
        string bucket,
        Func<Amazon.S3.AmazonS3Client, CancellationToken, Task<TResponse>> call,
        Func<TResponse, string> read,
        CancellationToken cancellation
    ) =>
        transfers.RunAsync(attempt => s3.QueryAsync(bucket, client => call(client, attempt.Token), read), cancellation);

    private Task<(List<S3Entry> Entries, string? Next)> ListPageAsync(
        S3Key prefix,
        bool recursive,
        string? from,
        Attempt attempt
    ) =>
        s3.QueryAsync(
            prefix.Bucket,
            client =>
                client.ListObjectsV2Async(
                    new()
                    {
                        BucketName = prefix.Bucket,
                        Prefix = prefix.Key,
                        Delimiter = recursive ? null : "/",
                        ContinuationToken = from,
                    },
                    attempt.Token
                ),
            page =>
                (
                    (page.S3Objects ?? [])
                        .Select(found => new S3Entry(found.Key, found.Size ?? 0, found.ETag))
                        .Concat((page.CommonPrefixes ?? []).Select(folder => new S3Entry(folder)))
                        .ToList(),
                    page.IsTruncated == true ? page.NextContinuationToken : null
                )
        );
}
