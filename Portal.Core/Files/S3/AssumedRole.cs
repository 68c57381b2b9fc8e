using Amazon;
using Amazon.Runtime;
using Amazon.SecurityToken;

namespace Portal.Core.Files.S3;

/// <summary>
/// The SDK's own class for this asks the token service of the machine's region, and cannot be given another. A subclass
/// of it would load the SDK at every start, as EF Core looks through this assembly's types.
/// </summary>
internal sealed record AssumedRole(string AccessKey, string SecretKey, string Token, DateTime Expires)
{
    public static Task<AssumedRole> AssumeAsync(AWSCredentials source, string role, string? region) =>
        CallAsync(
            new AmazonSecurityTokenServiceClient(source, ConfigFor(region)),
            service => service.AssumeRoleAsync(new() { RoleArn = role, RoleSessionName = "portal" }),
            answer => new AssumedRole(
                answer.Credentials.AccessKeyId,
                answer.Credentials.SecretAccessKey,
                answer.Credentials.SessionToken,
                answer.Credentials.Expiration!.Value.ToUniversalTime()
            )
        );

    /// <summary>An address from <c>AWS_ENDPOINT_URL_STS</c> counts, which the SDK drops when it is given a region.</summary>
    public static AmazonSecurityTokenServiceConfig ConfigFor(string? region)
    {
        var chosen = string.IsNullOrEmpty(region)
            ? new AmazonSecurityTokenServiceConfig().RegionEndpoint ?? RegionEndpoint.USEast1
            : RegionEndpoint.GetBySystemName(region);
        return new AmazonSecurityTokenServiceConfig().ServiceURL is [_, ..] address
            ? new() { ServiceURL = address, AuthenticationRegion = chosen.SystemName }
            : new() { RegionEndpoint = chosen };
    }

    private static async Task<AssumedRole> CallAsync<TService, TAnswer>(
        TService service,
        Func<TService, Task<TAnswer>> call,
        Func<TAnswer, AssumedRole> read
    )
        where TService : IDisposable
    {
        using (service)
            return read(await call(service));
    }
}
