using Portal.Core.FollowUps;
using Portal.Core.Jobs;

namespace Portal.Core.Notifications;

/// <summary>Mails a job's end to the address in its request.</summary>
internal sealed class JobMailer(JobNotices notices, MailSender sender) : IFollowUpHandler
{
    public string Kind => "mail";

    public bool IsEnabled => sender.IsEnabled;

    public int Parallelism => 4;

    public TimeSpan RetryWindow => TimeSpan.FromDays(1);

    /// <summary>One mail for all attempts, and for all rows of a batch.</summary>
    public bool AppliesTo(Job job) => job.IsSettled && job.BatchNumber is null;

    public async Task<bool> HandleAsync(Job job, CancellationToken cancellation)
    {
        if (job.Details.Request.Email is not { } address)
            return false;

        var notice = notices.Of(job);
        var subject = $"Job {notice.Status}: {notice.Name} [{notice.Id}]";
        await sender.SendAsync(new Mail(job.Key, address, subject, BodyOf(notice)), cancellation);
        return true;
    }

    private static string BodyOf(JobNotice job)
    {
        (string Label, object? Value)[] facts =
        [
            ("Job", job.Name),
            ("Id", job.Id),
            ("Status", job.Status),
            ("Exit code", job.ExitCode),
            ("Attempt", job.Attempt),
            ("User", job.User),
            ("Cluster", job.ClusterName),
            ("Command", job.CommandName),
            ("Started", job.Started),
            ("Finished", job.Finished),
            ("Logs", job.Url),
        ];
        var lines = facts
            .Where(fact => fact.Value is not null)
            .Select(fact =>
            {
                var value = fact.Value is DateTime time ? $"{time:yyyy-MM-dd HH:mm:ss} UTC" : fact.Value;
                return Wording.OneLine($"{fact.Label + ":", -11}{value}");
            });
        return $"{job.StatusMsg}\n\n{string.Join('\n', lines)}\n";
    }
}
