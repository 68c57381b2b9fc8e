using System.Text.Json;
using Microsoft.Extensions.Options;
using Portal.Core.FollowUps;
using Portal.Core.Jobs;

namespace Portal.Core.Notifications;

/// <summary>Posts each job's end, signed, to the URL that an admin has set.</summary>
internal sealed class JobWebhook(JobNotices notices, WebhookClient client, IOptions<WebhookOptions> options)
    : IFollowUpHandler
{
    public string Kind => "webhook";

    public bool IsEnabled => !string.IsNullOrEmpty(options.Value.Url);

    public int Parallelism => 8;

    public TimeSpan RetryWindow => TimeSpan.FromDays(1);

    public async Task<bool> HandleAsync(Job job, CancellationToken cancellation)
    {
        var body = JsonSerializer.Serialize(notices.Of(job), JsonSerializerOptions.Web);
        try
        {
            var status = await client.PostAsync(options.Value.Url!, body, job.Key, options.Value.Secret, cancellation);
            return status is >= 200 and < 300
                ? true
                : throw new FollowUpException($"The receiver answered {status}. Check Portal:Webhook.");
        }
        catch (Exception error)
            when (error is HttpRequestException or OperationCanceledException && !cancellation.IsCancellationRequested)
        {
            throw new FollowUpException(
                $"The receiver could not be reached: {error.Message.TrimEnd('.')}. Check Portal:Webhook:Url.",
                error
            );
        }
    }
}
