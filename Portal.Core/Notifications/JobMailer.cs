using MailKit.Net.Smtp;
using MailKit.Security;
using Microsoft.Extensions.Options;
using MimeKit;
using Portal.Core.FollowUps;
using Portal.Core.Jobs;

namespace Portal.Core.Notifications;

/// <summary>Mails a job's end to the address in its request.</summary>
internal sealed class JobMailer(JobNotices notices, IOptions<MailOptions> options) : IFollowUpHandler
{
    private const int TimeoutMilliseconds = 30_000;

    private readonly MailOptions _mail = options.Value;

    public string Kind => "mail";

    public bool IsEnabled => !string.IsNullOrEmpty(_mail.Host);

    public int Parallelism => 4;

    public TimeSpan RetryWindow => TimeSpan.FromDays(1);

    /// <summary>One mail for all attempts, and for all rows of a batch.</summary>
    public bool AppliesTo(Job job) => job.IsSettled && job.BatchNumber is null;

    public async Task<bool> HandleAsync(Job job, CancellationToken cancellation)
    {
        if (job.Details.Request.Email is not { } address)
            return false;

        await SendAsync(job, address, cancellation);
        return true;
    }

    private static string OneLine(string text) =>
        string.Concat(text.Select(character => char.IsControl(character) ? ' ' : character));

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
                return OneLine($"{fact.Label + ":", -11}{value}");
            });
        return $"{job.StatusMsg}\n\n{string.Join('\n', lines)}\n";
    }

    // Only the methods below use MailKit's types, so its assembly is loaded only when there is a mail to send.
    private async Task SendAsync(Job job, string address, CancellationToken cancellation)
    {
        using var client = new SmtpClient { Timeout = TimeoutMilliseconds };
        try
        {
            using var message = Compose(job, address);
            await ConnectAsync(client, cancellation);
            if (!string.IsNullOrEmpty(_mail.User))
                await client.AuthenticateAsync(_mail.User, _mail.Password!, cancellation);

            await client.SendAsync(message, cancellation);
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            var isPermanent =
                error
                is ParseException
                    or SmtpCommandException
                    {
                        ErrorCode: SmtpErrorCode.RecipientNotAccepted,
                        StatusCode: >= SmtpStatusCode.CommandUnrecognized
                    };
            throw new FollowUpException($"{OneLine(error.Message)} Check Portal:Mail, and the job's address.", error)
            {
                IsPermanent = isPermanent,
            };
        }

        // The server has accepted the mail, so a failure to disconnect is ignored.
        await client.DisconnectAsync(quit: true, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private Task ConnectAsync(SmtpClient client, CancellationToken cancellation)
    {
        var security = _mail.Security switch
        {
            MailSecurity.None => SecureSocketOptions.None,
            MailSecurity.Tls => SecureSocketOptions.SslOnConnect,
            MailSecurity.Auto when _mail.Port == 465 || string.IsNullOrEmpty(_mail.User) => SecureSocketOptions.Auto,
            _ => SecureSocketOptions.StartTls,
        };
        return client.ConnectAsync(_mail.Host!, _mail.Port, security, cancellation);
    }

    private MimeMessage Compose(Job job, string address)
    {
        var notice = notices.Of(job);
        var from = MailboxAddress.Parse(_mail.From!);
        return new MimeMessage
        {
            From = { from },
            To = { MailboxAddress.Parse(address) },
            Subject = OneLine($"Job {notice.Status}: {notice.Name} [{notice.Id}]"),

            // The same at each try, so that a mail that is sent twice is shown once.
            MessageId = $"{job.Key:N}@{from.Domain}",
            Headers = { { "Auto-Submitted", "auto-generated" } },
            Body = new TextPart("plain") { Text = BodyOf(notice) },
        };
    }
}
