using Microsoft.Extensions.DependencyInjection;

namespace Portal.Core.Housekeeping;

internal static class HousekeepingServices
{
    public static IServiceCollection AddHousekeeping(this IServiceCollection services)
    {
        CleanupOptions.AddTo(services);
        return services
            .AddSingleton<OldJobs>()
            .AddSingleton<FolderCleaner>()
            .AddSingleton<StorageSweeper>()
            .AddHostedService(provider => provider.GetRequiredService<StorageSweeper>())
            .AddSingleton<RecordCleaner>()
            .AddHostedService<CleanupSchedule>();
    }
}
