using System.IO.Compression;
using System.Text;
using Portal.Testing;

namespace Portal.Tests.Files;

public sealed class HttpSourceTests : IDisposable
{
    private readonly WebServer _web = new();
    private readonly TestFetcher _files;

    public HttpSourceTests() => _files = new TestFetcher($"AllowedUrls:0={_web.Url}open/", "Retries=1");

    [Fact]
    public async Task A_file_keeps_the_name_that_was_asked_for_through_a_redirect()
    {
        _web.Serve("open/v2.jar", "two");

        Assert.Equal(
            "my lib.jar=two",
            await _files.FetchAsync(_web.Answer("open/my%20lib.jar", 302, "v2.jar") + "?x=1", byAdmin: false)
        );
    }

    [Theory]
    [InlineData("a.txt", true)]
    [InlineData("a.tar.gz", false)]
    public async Task An_encoded_answer_is_unpacked_unless_the_file_itself_is_compressed(string name, bool isUnpacked)
    {
        var url = _web.On(name, async context =>
        {
            context.Response.Headers["Content-Encoding"] = "gzip";
            await using var gzip = new GZipStream(
                context.Response.OutputStream,
                CompressionMode.Compress,
                leaveOpen: true
            );
            await gzip.WriteAsync("plain"u8.ToArray());
        });

        Assert.StartsWith(
            isUnpacked ? $"{name}=plain" : $"{name}=\x1f",
            await _files.FetchAsync(url),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData(true, "Basic YW5uOnB3")]
    [InlineData(false, "")]
    public async Task Credentials_follow_a_redirect_only_within_their_origin(bool isSameOrigin, string header)
    {
        using var other = new WebServer();
        var target = (isSameOrigin ? _web : other).On("echo", context =>
            context
                .Response.OutputStream.WriteAsync(
                    Encoding.UTF8.GetBytes($"[{context.Request.Headers["Authorization"]}]")
                )
                .AsTask()
        );

        Assert.Equal(
            $"a=[{header}]",
            await _files.FetchAsync(_web.Answer("a", 302, target).Replace("://", "://ann:pw@"))
        );
    }

    [Theory]
    [InlineData("X-Amz-Signature", 1)]
    [InlineData("version", 2)]
    public async Task A_new_signature_keeps_the_cached_file_and_any_other_query_does_not(
        string parameter,
        int downloads
    )
    {
        var target = _web.Serve("blob", "text");

        await _files.FetchAsync(_web.Answer("a", 302, $"{target}?{parameter}=1"));
        await _files.FetchAsync(_web.Answer("a", 302, $"{target}?{parameter}=2"));

        Assert.Equal(downloads, _web.Downloads("blob"));
    }

    [Fact]
    public async Task A_redirect_out_of_the_allowed_urls_is_not_followed_even_when_the_file_is_cached()
    {
        var url = _web.Answer("open/lib.jar", 302, _web.Serve("closed/lib.jar", "secret"));
        Assert.Equal("lib.jar=secret", await _files.FetchAsync(url));

        Assert.StartsWith(
            $"it redirects to `{_web.Url}closed/lib.jar`, and only an admin",
            await _files.RefusalAsync(url, byAdmin: false),
            StringComparison.Ordinal
        );
        Assert.Equal(1, _web.Requests("closed/lib.jar"));
    }

    [Theory]
    [InlineData(404, null, "answered 404", 1)]
    [InlineData(403, null, "answered 403", 1)]
    [InlineData(503, null, "tried 2 times", 2)]
    [InlineData(302, "lib.jar", "more than 10 times", 11)]
    [InlineData(302, "file:///lib.jar", "follows only", 1)]
    public async Task Only_a_passing_fault_is_tried_again(int status, string? location, string cause, int requests)
    {
        Assert.Contains(
            cause,
            await _files.RefusalAsync(_web.Answer("lib.jar", status, location)),
            StringComparison.Ordinal
        );
        Assert.Equal(requests, _web.Requests("lib.jar"));
    }

    [Fact]
    public async Task A_fault_that_passes_does_not_fail_the_fetch()
    {
        var url = _web.On("lib.jar", context =>
        {
            context.Response.StatusCode = 503;
            return Task.FromResult(_web.Serve("lib.jar", "jar"));
        });

        Assert.Equal("lib.jar=jar", await _files.FetchAsync(url));
    }

    [Fact]
    public async Task A_download_that_is_cut_off_leaves_nothing_in_the_cache()
    {
        var url = _web.Serve("lib.jar", "12345678", held: Task.FromCanceled(new CancellationToken(canceled: true)));

        Assert.StartsWith(
            "the download was cut off after 4 B of 8 B.",
            await _files.RefusalAsync(url),
            StringComparison.Ordinal
        );
        Assert.Empty(_files.CacheFiles);
    }

    [Fact]
    public async Task A_server_that_falls_silent_is_given_up()
    {
        _files.Restart("TimeoutSeconds=1", "Retries=0");

        Assert.StartsWith(
            "the source was silent for 1 second.",
            await _files.RefusalAsync(_web.Serve("lib.jar", "jar", held: new TaskCompletionSource().Task)),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task A_password_in_the_url_is_sent_as_basic_authentication()
    {
        var url = _web.On("who", context =>
            context
                .Response.OutputStream.WriteAsync(
                    Convert.FromBase64String(context.Request.Headers["Authorization"]![6..])
                )
                .AsTask()
        );

        Assert.Equal(
            "who=me:p@ss",
            await _files.FetchAsync(url.Replace("://", "://me:p%40ss@", StringComparison.Ordinal))
        );
    }

    [Fact]
    public async Task An_escaped_name_cannot_lead_out_of_the_jobs_folder() =>
        Assert.Contains("cannot be the name", await _files.RefusalAsync(_web.Url + "a%2F.."), StringComparison.Ordinal);

    public void Dispose()
    {
        _files.Dispose();
        _web.Dispose();
    }
}
