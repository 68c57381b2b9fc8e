using System.Net;
using System.Text;
using Amazon.SecurityToken.Model;
using Portal.Core.Files.S3;
using Portal.Testing;

namespace Portal.Tests.Files;

/// <summary>Against a stand-in that shows how each request was signed. The fixture gives the SDK its keys.</summary>
public sealed class S3RegionTests(S3Bucket keys) : IClassFixture<S3Bucket>
{
    private const string Assumed = """
        <AssumeRoleResponse xmlns="https://sts.amazonaws.com/doc/2011-06-15/"><AssumeRoleResult><Credentials>
        <AccessKeyId>ASSUMED</AccessKeyId><SecretAccessKey>s</SecretAccessKey><SessionToken>t</SessionToken>
        <Expiration>EXPIRY</Expiration></Credentials></AssumeRoleResult></AssumeRoleResponse>
        """;

    [Fact]
    public async Task A_bucket_has_its_own_region_and_role_and_a_timeout_is_tried_again()
    {
        Assert.NotNull(keys.Server);
        using var web = new WebServer();
        var askedOfTokenService = "";
        var expiry = $"{DateTime.UtcNow.AddMinutes(5):s}Z";
        Environment.SetEnvironmentVariable("AWS_ENDPOINT_URL_STS", web.On("", context =>
            {
                askedOfTokenService = context.Request.Headers["Authorization"];
                return SendAsync(context, Assumed.Replace("EXPIRY", expiry));
            }));

        // Before any call, so that none can leave this machine.
        Assert.Equal(
            web.Url,
            AssumedRole.ConfigFor("ap-south-1").DetermineServiceOperationEndpoint(new(new AssumeRoleRequest())).URL
        );
        var downloads = 0;
        foreach (var path in (string[])["far/a", "near/a"])
        {
            web.On(path, context =>
            {
                var timesOut = context.Request.HttpMethod == "GET" && ++downloads == 1;
                context.Response.StatusCode = timesOut ? 400 : 200;
                return SendAsync(
                    context,
                    timesOut
                        ? "<Error><Code>RequestTimeout</Code></Error>"
                        : $"{context.Request.Headers["Authorization"]}"
                );
            });
        }
        using var files = new TestFetcher(
            $"S3:Endpoint={web.Url}",
            "S3:Region=eu-west-1",
            "S3:Buckets:0:Name=far",
            "S3:Buckets:0:Region=ap-south-1",
            "S3:Buckets:0:RoleArn=arn:aws:iam::123456789012:role/far"
        );

        Assert.Matches(@"Credential=ASSUMED/\d+/ap-south-1/s3/", await files.FetchAsync("s3://far/a"));
        Assert.Matches(@"Credential=(?!ASSUMED)\w+/\d+/eu-west-1/s3/", await files.FetchAsync("s3://near/a"));
        Assert.Contains("/ap-south-1/sts/", askedOfTokenService);

        // Keys that are about to expire are renewed, and others are kept.
        expiry = "2099-01-01T00:00:00Z";
        var before = web.Requests("");
        await files.FetchAsync("s3://far/a");
        await files.FetchAsync("s3://far/a");
        Assert.Equal(before + 1, web.Requests(""));
    }

    private static async Task SendAsync(HttpListenerContext context, string text)
    {
        context.Response.ContentLength64 = text.Length;
        if (context.Request.HttpMethod != "HEAD")
            await context.Response.OutputStream.WriteAsync(Encoding.UTF8.GetBytes(text));
    }
}
