using System.Net;
using Amazon;
using Amazon.Runtime;
using Amazon.Runtime.Credentials;
using Amazon.S3;
using Microsoft.Extensions.Options;

namespace Portal.Core.Files.S3;

/// <summary>
/// Creates the AWS client on first use, and translates its errors to <see cref="FetchException"/>. Calls are awaited
/// only here, under a type parameter: an async method that awaited one of the SDK's types would load the SDK at every
/// start.
/// </summary>
internal sealed class S3Connection(IOptions<FetchOptions> options) : IDisposable
{
    private static readonly TimeSpan RenewalTime = TimeSpan.FromMinutes(15);

    private readonly Lock _gate = new();
    private readonly Dictionary<(string? Region, string? Role), Task<Connected>> _clients = [];

    public async Task<TResult> CallAsync<TResponse, TResult>(
        string bucket,
        Func<AmazonS3Client, Task<TResponse>> call,
        Func<TResponse, Task<TResult>> read
    )
    {
        TResponse response;
        try
        {
            response = await call((AmazonS3Client)(await ClientForAsync(bucket)).Client);
        }
        catch (Exception error) when (ToFetchException(error) is { } fault)
        {
            throw fault;
        }

        try
        {
            using (response as IDisposable)
                return await read(response);
        }
        catch (Exception error) when (IsChecksumError(error))
        {
            throw FetchException.Transient("the download did not match its checksum.", error);
        }
    }

    public Task<TResult> QueryAsync<TResponse, TResult>(
        string bucket,
        Func<AmazonS3Client, Task<TResponse>> call,
        Func<TResponse, TResult> read
    ) => CallAsync(bucket, call, response => Task.FromResult(read(response)));

    public static bool IsNotFound(FetchException error) =>
        error.InnerException is AmazonServiceException { StatusCode: HttpStatusCode.NotFound };

    public void Dispose()
    {
        foreach (var made in _clients.Values.Where(made => made.IsCompletedSuccessfully))
            made.Result.Client.Dispose();
    }

    /// <summary>A role's client is replaced a while before its keys expire. Calls that use the old one go on.</summary>
    private Task<Connected> ClientForAsync(string bucket)
    {
        var settings = options.Value.S3;
        var own = Array.Find(settings.Buckets, other => other.Name == bucket);
        var key = (
            Region: own?.Region is [_, ..] ? own.Region : settings.Region,
            Role: own?.RoleArn is [_, ..] ? own.RoleArn : settings.RoleArn
        );
        lock (_gate)
        {
            var made = _clients.GetValueOrDefault(key);
            if (
                made is null or { IsFaulted: true } or { IsCanceled: true }
                || (made.IsCompleted && made.Result.Expires < DateTime.UtcNow + RenewalTime)
            )
            {
                _clients[key] = made = ConnectAsync(settings.Endpoint, key.Region, key.Role);
            }

            return made;
        }
    }

    private static async Task<Connected> ConnectAsync(string? endpoint, string? region, string? role)
    {
        var config = ConfigFor(endpoint, region);
        var credentials = DefaultAWSCredentialsIdentityResolver.GetCredentials(config);
        if (string.IsNullOrEmpty(role))
            return new Connected(new AmazonS3Client(credentials, config), DateTime.MaxValue);

        var assumed = await AssumedRole.AssumeAsync(credentials, role, region);
        return new Connected(
            new AmazonS3Client(assumed.AccessKey, assumed.SecretKey, assumed.Token, config),
            assumed.Expires
        );
    }

    private static AmazonS3Config ConfigFor(string? endpoint, string? region)
    {
        // Portal does its own retries. Many S3-compatible stores do not support the optional checksums.
        var config = new AmazonS3Config
        {
            MaxErrorRetry = 0,
            RequestChecksumCalculation = RequestChecksumCalculation.WHEN_REQUIRED,
            ResponseChecksumValidation = ResponseChecksumValidation.WHEN_REQUIRED,
        };
        if (!string.IsNullOrEmpty(endpoint))
        {
            config.ServiceURL = endpoint;
            config.ForcePathStyle = true;
            config.AuthenticationRegion = string.IsNullOrEmpty(region) ? "us-east-1" : region;
        }
        else if (!string.IsNullOrEmpty(region))
        {
            config.RegionEndpoint = RegionEndpoint.GetBySystemName(region);
        }

        return config;
    }

    private static bool IsChecksumError(Exception error) => error is AmazonClientException;

    private static FetchException? ToFetchException(Exception error) =>
        error switch
        {
            AmazonServiceException { StatusCode: HttpStatusCode.NotFound } => new FetchException(
                "there is no such object or bucket in S3. Correct the URI.",
                error
            ),
            AmazonServiceException
            {
                StatusCode: HttpStatusCode.TooManyRequests
                    or HttpStatusCode.RequestTimeout
                    or >= HttpStatusCode.InternalServerError
            } failed => FetchException.Transient($"S3 answered {(int)failed.StatusCode} ({failed.ErrorCode}).", error),
            // S3 sends this one as 400.
            AmazonServiceException { ErrorCode: "RequestTimeout" } => FetchException.Transient(
                "S3 answered 400 (RequestTimeout).",
                error
            ),
            AmazonServiceException { StatusCode: > 0 } failed => new FetchException(
                $"S3 answered {(int)failed.StatusCode} ({failed.ErrorCode}). "
                    + "Ask an admin to check the server's access to the bucket, and its region in Portal:Files:S3:Buckets.",
                error
            ),
            HttpRequestException or IOException or TimeoutException => FetchException.Transient(
                $"S3 could not be reached: {error.GetBaseException().Message.TrimEnd('.')}.",
                error
            ),
            AmazonClientException or AmazonServiceException => new FetchException(
                $"S3 could not be asked: {error.Message.Split('\n')[0].TrimEnd('.', ' ')}. "
                    + "Ask an admin to check the server's AWS credentials and Portal:Files:S3.",
                error
            ),
            _ => null,
        };

    private sealed record Connected(IDisposable Client, DateTime Expires);
}
