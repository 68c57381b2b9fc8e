using MailKit.Net.Smtp;
using MailKit.Security;
using Microsoft.Extensions.Options;
using MimeKit;
using Portal.Core.FollowUps;

namespace Portal.Core.Notifications;

/// <param name="Key">The same at each try, so that a mail that is sent twice is shown once.</param>
internal sealed record Mail(Guid Key, string To, string Subject, string Text);

/// <summary>Sends plain text through the server that <c>Portal:Mail</c> names.</summary>
internal sealed class MailSender(IOptions<MailOptions> options)
{
    private const int TimeoutMilliseconds = 30_000;

    private readonly MailOptions _mail = options.Value;

    public bool IsEnabled => !string.IsNullOrEmpty(_mail.Host);

    // Only the methods below use MailKit's types, so its assembly is loaded only when there is a mail to send.
    /// <exception cref="FollowUpException">The server did not take it.</exception>
    public async Task SendAsync(Mail mail, CancellationToken cancellation)
    {
        using var client = new SmtpClient
        {
            Timeout = TimeoutMilliseconds,
            CheckCertificateRevocation = _mail.CheckRevocation,
        };
        try
        {
            using var message = Compose(mail);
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
            var remedy =
                error is SslHandshakeException && _mail.CheckRevocation
                    ? "If its authority has no revocation list, set Portal:Mail:CheckRevocation to false."
                    : "Check Portal:Mail, and the address.";
            throw new FollowUpException($"{Wording.OneLine(error.Message)} {remedy}", error)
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

    private MimeMessage Compose(Mail mail)
    {
        var from = MailboxAddress.Parse(_mail.From!);
        return new MimeMessage
        {
            From = { from },
            To = { MailboxAddress.Parse(mail.To) },
            Subject = Wording.OneLine(mail.Subject),
            MessageId = $"{mail.Key:N}@{from.Domain}",
            Headers = { { "Auto-Submitted", "auto-generated" } },
            Body = new TextPart("plain") { Text = mail.Text },
        };
    }
}
