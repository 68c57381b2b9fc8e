using Microsoft.Extensions.DependencyInjection;
using Portal.Core.FollowUps;

namespace Portal.Core.Notifications;

internal static class NotificationServices
{
    public static IServiceCollection AddNotifications(this IServiceCollection services)
    {
        MailOptions.AddTo(services);
        WebhookOptions.AddTo(services);
        return services
            .AddSingleton<JobNotices>()
            .AddSingleton<MailSender>()
            .AddSingleton<WebhookClient>()
            .AddSingleton<IFollowUpHandler, JobMailer>()
            .AddSingleton<IFollowUpHandler, JobWebhook>();
    }
}
