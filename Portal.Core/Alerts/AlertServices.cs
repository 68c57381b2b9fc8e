using Microsoft.Extensions.DependencyInjection;
using Portal.Core.FollowUps;
using Portal.Core.Jobs.Alerts;

namespace Portal.Core.Alerts;

internal static class AlertServices
{
    public static IServiceCollection AddAlerts(this IServiceCollection services) =>
        services
            .AddSingleton<IAlertTargets, AlertTargets>()
            .AddSingleton<IFollowUpHandler, EndAlerts>()
            .AddSingleton<LogExcerpts>()
            .AddSingleton<AlertCourier>()
            .AddSingleton<ChannelStore>()
            .AddSingleton<AlertQueries>()
            .AddSingleton<AlertSender>()
            .AddHostedService(provider => provider.GetRequiredService<AlertSender>());
}
