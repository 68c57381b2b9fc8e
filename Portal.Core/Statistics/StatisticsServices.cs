using Microsoft.Extensions.DependencyInjection;
using Portal.Core.Jobs;

namespace Portal.Core.Statistics;

internal static class StatisticsServices
{
    public static IServiceCollection AddStatistics(this IServiceCollection services) =>
        services
            .AddSingleton<UsageStore>()
            .AddSingleton<JobMeters>()
            .AddSingleton<IJobEndingHook>(provider => provider.GetRequiredService<JobMeters>())
            .AddSingleton<MemoryMonitor>()
            .AddSingleton<MemoryWarnings>()
            .AddSingleton<StatisticsQueries>()
            .AddSingleton<UsageSampler>()
            .AddHostedService(provider => provider.GetRequiredService<UsageSampler>());
}
