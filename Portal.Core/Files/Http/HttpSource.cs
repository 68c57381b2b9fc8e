using System.IO.Compression;
using System.Net;
using System.Text;
using Portal.Core.Files.Cache;

namespace Portal.Core.Files.Http;

/// <summary>Files on web servers.</summary>
internal sealed class HttpSource(UrlPolicy policy, FileCache cache, Transfers transfers) : IFileSource, IDisposable
{
    private const int MaxRedirects = 10;

    private readonly Lazy<HttpClient> _client = new(GuardedHttp.CreateClient);

    public Task<IReadOnlyList<FoundFile>> FindAsync(FileAddress address, Fetch fetch)
    {
        if (address.Name.Length == 0)
        {
            throw new FetchException(
                "its path does not end in a file's name, and a web server's folder cannot be listed. Name each file."
            );
        }

        return Task.FromResult<IReadOnlyList<FoundFile>>([
            new FoundFile(address.Name, address.Text, target =>
                cache.CopyAsync(address.Text, RefreshAsync, target, fetch)
            ),
        ]);

        Task<RefreshResult> RefreshAsync(string? version, string path) =>
            transfers.RunAsync(attempt => DownloadAsync(address, version, path, fetch, attempt), fetch.Cancellation);
    }

    public void Dispose()
    {
        if (_client.IsValueCreated)
            _client.Value.Dispose();
    }

    private static FetchException ToFetchException(HttpStatusCode status)
    {
        var answer = $"the server answered {(int)status} ({status}).";
        return (int)status switch
        {
            408 or 429 or (>= 500 and not 501) => FetchException.Transient(answer),
            401 or 403 => new FetchException(
                $"{answer} Use a URL that the server can fetch without signing in, or attach the file."
            ),
            _ => new FetchException($"{answer} Correct the URL."),
        };
    }

    private static async Task SaveAsync(
        HttpContent content,
        FileAddress address,
        string path,
        Fetch fetch,
        Attempt attempt
    )
    {
        var received = await content.ReadAsStreamAsync(attempt.Token);
        await using var decoded = Decode(received, string.Join(',', content.Headers.ContentEncoding), address.Name);
        var size = decoded == received ? content.Headers.ContentLength : null;
        try
        {
            await attempt.SaveAsync(decoded, size, path, done => fetch.Progress.Report(address.Text, done, size));
        }
        catch (Exception error) when (decoded != received && error is InvalidDataException or InvalidOperationException)
        {
            throw new FetchException(
                "the server says that it is compressed, but it cannot be unpacked. Check the file.",
                error
            );
        }
    }

    /// <summary>Servers also call a `.gz` file gzip-encoded, and that one is wanted as it is.</summary>
    private static Stream Decode(Stream received, string encoding, string name) =>
        encoding.ToLowerInvariant() switch
        {
            "gzip" or "x-gzip" when Path.GetExtension(name).ToLowerInvariant() is not (".gz" or ".tgz" or ".bgz") =>
                new GZipStream(received, CompressionMode.Decompress),
            "deflate" => new ZLibStream(received, CompressionMode.Decompress),
            "br" when Path.GetExtension(name) != ".br" => new BrotliStream(received, CompressionMode.Decompress),
            _ => received,
        };

    private async Task<RefreshResult> DownloadAsync(
        FileAddress address,
        string? version,
        string path,
        Fetch fetch,
        Attempt attempt
    )
    {
        var url = new Uri(address.Text);
        var credentials = url.UserInfo;
        for (var redirects = 0; redirects <= MaxRedirects; redirects++)
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, url);
            var conditional = HttpVersionTag.TryAddCondition(request, version);
            if (credentials.Length > 0)
            {
                request.Headers.Authorization = new(
                    "Basic",
                    Convert.ToBase64String(Encoding.UTF8.GetBytes(Uri.UnescapeDataString(credentials)))
                );
            }

            using var response = await SendAsync(request, attempt);
            if (conditional && response.StatusCode == HttpStatusCode.NotModified)
                return new RefreshResult(Downloaded: false, version);

            if (
                (int)response.StatusCode is 301 or 302 or 303 or 307 or 308
                && response.Headers.Location is { } location
            )
            {
                var next = ResolveRedirect(url, location, fetch.ByAdmin);
                var isSameOrigin = (next.Scheme, next.Authority) == (url.Scheme, url.Authority);
                credentials = next.UserInfo.Length == 0 && isSameOrigin ? credentials : next.UserInfo;
                url = next;
                continue;
            }

            if (response.StatusCode != HttpStatusCode.OK)
                throw ToFetchException(response.StatusCode);

            await SaveAsync(response.Content, address, path, fetch, attempt);
            return new RefreshResult(Downloaded: true, HttpVersionTag.Of(url, response));
        }

        throw new FetchException($"it redirects more than {MaxRedirects} times. Give the file's own URL.");
    }

    private Uri ResolveRedirect(Uri from, Uri location, bool byAdmin)
    {
        if (!Uri.TryCreate(from, location, out var to) || !(to.Scheme == "https" || to.Scheme == from.Scheme))
        {
            var schemes = from.Scheme == "https" ? "https" : "http and https";
            throw new FetchException(
                $"it redirects to `{FileAddress.Shown(location.OriginalString)}`, "
                    + $"and Portal follows only to {schemes}. Give the file's own URL."
            );
        }

        try
        {
            policy.Check(FileAddress.Of(to), byAdmin);
            return to;
        }
        catch (FetchException refusal)
        {
            throw FetchException.Forbidden(
                $"it redirects to `{FileAddress.Shown(to.AbsoluteUri)}`, and {refusal.Message}"
            );
        }
    }

    private async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, Attempt attempt)
    {
        try
        {
            await GuardedHttp.CheckProxiedAsync(request.RequestUri!, attempt.Token);
            var response = await _client.Value.SendAsync(
                request,
                HttpCompletionOption.ResponseHeadersRead,
                attempt.Token
            );
            attempt.ResetTimeout();
            return response;
        }
        catch (HttpRequestException error)
        {
            var cause = error.GetBaseException();
            if (cause is FetchException refusal)
                throw refusal;

            var reason = cause.Message.TrimEnd('.');
            if (cause is System.Security.Authentication.AuthenticationException)
            {
                throw new FetchException(
                    $"no secure connection could be made: {reason}. Ask an admin to check the certificate.",
                    error
                );
            }

            throw FetchException.Transient($"the server could not be reached: {reason}.", error);
        }
    }
}
