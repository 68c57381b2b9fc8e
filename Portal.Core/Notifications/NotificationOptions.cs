using System.Net.Mail;
using Microsoft.Extensions.DependencyInjection;
using Portal.Core.Files;

namespace Portal.Core.Notifications;

internal enum MailSecurity
{
    /// <summary>
    /// TLS from the start on port 465. Elsewhere STARTTLS: always before a password, otherwise if the server offers it.
    /// </summary>
    Auto,
    None,
    StartTls,
    Tls,
}

/// <summary>The settings under <c>Portal:Mail</c>. Without a host, no mail is sent.</summary>
internal sealed class MailOptions
{
    private const string Section = "Portal:Mail";

    public string? Host { get; set; }

    public int Port { get; set; }

    public MailSecurity Security { get; set; }

    /// <summary>A private authority may publish no list of revoked certificates.</summary>
    public bool CheckRevocation { get; set; }

    public string? From { get; set; }

    public string? User { get; set; }

    public string? Password { get; set; }

    public static void AddTo(IServiceCollection services) =>
        services
            .AddOptions<MailOptions>()
            .BindConfiguration(Section)
            .Validate(o => o.Port is >= 1 and <= ushort.MaxValue, $"Set {Section}:Port to between 1 and 65535.")
            .Validate(
                o => string.IsNullOrEmpty(o.Host) || MailAddress.TryCreate(o.From, out _),
                $"Set {Section}:From to the address that mail comes from."
            )
            .Validate(
                o => string.IsNullOrEmpty(o.User) == string.IsNullOrEmpty(o.Password),
                $"Set both {Section}:User and {Section}:Password, or neither."
            )
            .ValidateOnStart();
}

/// <summary>The settings under <c>Portal:Webhook</c>. Without a URL, no call is made.</summary>
internal sealed class WebhookOptions
{
    private const string Section = "Portal:Webhook";

    public string? Url { get; set; }

    public string? Secret { get; set; }

    public static void AddTo(IServiceCollection services) =>
        services
            .AddOptions<WebhookOptions>()
            .BindConfiguration(Section)
            .Validate(
                o => string.IsNullOrEmpty(o.Url) || WebUrl.Parse(o.Url) is not null,
                $"Set {Section}:Url to an http or https URL, or leave it empty."
            )
            .Validate(
                o => string.IsNullOrEmpty(o.Url) || o.Secret?.Length >= WebhookClient.MinSecretLength,
                $"Set {Section}:Secret to {WebhookClient.MinSecretLength} or more random characters. It signs each call."
            )
            .ValidateOnStart();
}
