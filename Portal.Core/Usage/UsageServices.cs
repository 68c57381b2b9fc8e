using Microsoft.Extensions.DependencyInjection;

namespace Portal.Core.Usage;

internal static class UsageServices
{
    public static IServiceCollection AddUsage(this IServiceCollection services) =>
        services
            .AddSingleton<UsageQueries>()
            .AddSingleton<UsageCounter>()
            .AddHostedService(provider => provider.GetRequiredService<UsageCounter>());
}
