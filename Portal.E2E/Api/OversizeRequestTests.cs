using System.Net;
using System.Net.Sockets;
using System.Text;
using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.E2E.Api;

public sealed class OversizeRequestTests(SharedServices shared)
{
    [Theory]
    [InlineData("api/v3/jobs", "application/json")]
    [InlineData("api/v3/jobs", "multipart/form-data; boundary=b")]
    [InlineData("api/v3/clusters", "application/json")]
    public async Task A_body_that_is_declared_too_large_is_refused_before_it_is_sent(string path, string type)
    {
        var server = await shared.ServerAsync();
        using var connection = new TcpClient(server.Url.Host, server.Url.Port);
        using var answer = new StreamReader(connection.GetStream());

        await connection
            .GetStream()
            .WriteAsync(
                Encoding.ASCII.GetBytes(
                    $"POST /{path} HTTP/1.1\r\nHost: {server.Url.Authority}\r\n"
                        + $"Authorization: Bearer {server.Token}\r\nContent-Type: {type}\r\nContent-Length: 50000000000\r\n\r\n"
                )
            );

        Assert.StartsWith(
            "HTTP/1.1 413",
            await answer.ReadLineAsync().WaitAsync(Eventually.Timeout),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task A_request_part_past_the_limit_of_json_is_refused()
    {
        using var form = new MultipartFormDataContent { { new StringContent(new string(' ', 33 << 20)), "request" } };

        var message = await (await shared.ServerAsync()).Api.RefusalAsync(
            HttpStatusCode.RequestEntityTooLarge,
            HttpMethod.Post,
            "api/v3/jobs",
            form
        );

        Assert.Contains("larger than 32 MB", message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("metadata")]
    [InlineData("unknown")]
    public async Task Json_that_is_nested_a_million_deep_is_refused(string field)
    {
        using var deep = new StringContent(
            $"{{\"{field}\": {new string('[', 1_000_000)}{new string(']', 1_000_000)}}}",
            Encoding.UTF8,
            "application/json"
        );

        var message = await (await shared.ServerAsync()).Api.RefusalAsync(
            HttpStatusCode.BadRequest,
            HttpMethod.Post,
            "api/v3/jobs",
            deep
        );

        Assert.Contains("64 levels", message, StringComparison.Ordinal);
    }
}
