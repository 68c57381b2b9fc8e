using Microsoft.Extensions.DependencyInjection;

namespace Portal.Core.Files;

/// <summary>The settings under <c>Portal:Files</c>. Their defaults are in appsettings.json.</summary>
internal sealed class FetchOptions
{
    private const string Section = "Portal:Files";

    /// <summary>The folders from which somebody who is not an admin may take files.</summary>
    public string[] AllowedRoots { get; set; } = [];

    /// <summary>The same for URLs.</summary>
    public string[] AllowedUrls { get; set; } = [];

    /// <summary>For one job.</summary>
    public int ParallelFetches { get; set; }

    /// <summary>For one job.</summary>
    public int MaxFiles { get; set; }

    /// <summary>The idle timeout. A download that keeps making progress may take any time.</summary>
    public int TimeoutSeconds { get; set; }

    public int Retries { get; set; }

    public long CacheBytes { get; set; }

    /// <summary>The client program for <c>hdfs:</c> addresses.</summary>
    public string Hadoop { get; set; } = "";

    public S3Options S3 { get; set; } = new();

    public static void AddTo(IServiceCollection services) =>
        services
            .AddOptions<FetchOptions>()
            .BindConfiguration(Section)
            .Validate(
                o => o.AllowedRoots.All(root => root?.StartsWith('/') == true),
                $"Give each of {Section}:AllowedRoots as an absolute path."
            )
            .Validate(
                o => o.AllowedUrls.All(UrlPolicy.IsRule),
                $"Give each of {Section}:AllowedUrls as an http, https, s3 or hdfs URL without a query, "
                    + "such as https://repo.example.com/releases/."
            )
            .Validate(o => o.ParallelFetches >= 1, $"Set {Section}:ParallelFetches to 1 or more.")
            .Validate(o => o.MaxFiles >= 1, $"Set {Section}:MaxFiles to 1 or more.")
            .Validate(
                o => o.TimeoutSeconds is >= 1 and <= 86_400,
                $"Set {Section}:TimeoutSeconds to between 1 and 86400."
            )
            .Validate(o => o.Retries >= 0, $"Set {Section}:Retries to 0 or more.")
            .Validate(o => o.CacheBytes >= 0, $"Set {Section}:CacheBytes to 0 or more.")
            .Validate(
                o => !string.IsNullOrWhiteSpace(o.Hadoop),
                $"Set {Section}:Hadoop to the name or path of the hadoop program."
            )
            .Validate(
                o => string.IsNullOrEmpty(o.S3.Endpoint) || WebUrl.Parse(o.S3.Endpoint) is not null,
                $"Set {Section}:S3:Endpoint to an http or https URL, or leave it empty for AWS."
            )
            .Validate(
                o => string.IsNullOrEmpty(o.S3.RoleArn) || o.S3.RoleArn.StartsWith("arn:", StringComparison.Ordinal),
                $"Set {Section}:S3:RoleArn to a role's ARN, or leave it empty."
            )
            .Validate(
                o => o.S3.Buckets.All(bucket => bucket.Name.Length > 0),
                $"Give each of {Section}:S3:Buckets a Name, and a Region or a RoleArn."
            )
            .ValidateOnStart();
}

/// <summary>The AWS SDK's defaults apply to empty values, and to the credentials.</summary>
internal sealed class S3Options
{
    public string? Endpoint { get; set; }

    public string? Region { get; set; }

    public string? RoleArn { get; set; }

    public S3Bucket[] Buckets { get; set; } = [];
}

/// <summary>A bucket with a region or a role of its own.</summary>
internal sealed record S3Bucket(string Name = "", string? Region = null, string? RoleArn = null);
