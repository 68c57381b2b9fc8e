using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using Portal.Core.Access;
using Portal.Core.FollowUps;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Alerts;
using Portal.Core.Nodes;
using Portal.Core.Notifications;
using Portal.Core.Persistence;
using Portal.Core.Secrets;

namespace Portal.Core.Alerts;

/// <summary>Takes one alert to its channel or its address.</summary>
internal sealed class AlertCourier(
    Database database,
    KeyRing keys,
    WebhookClient webhooks,
    MailSender mail,
    LogExcerpts logs,
    NodeHeartbeat node,
    IConfiguration settings
)
{
    /// <exception cref="FollowUpException">It did not arrive. The message is for anybody who may read the job.</exception>
    public async Task SendAsync(AlertDelivery delivery, CancellationToken cancellation)
    {
        var message = delivery.Message with { Url = LinkTo(delivery.Message) };
        if (AlertRule.ChannelIn(delivery.Target) is { } name)
            await PostAsync(name, message, delivery.Key, cancellation);
        else
            await MailAsync(delivery, message, cancellation);
    }

    private static FollowUpException Permanent(string cause) => new(cause) { IsPermanent = true };

    // Not the error's own message, which names the host.
    private static string Describe(Exception error) =>
        (error as HttpRequestException)?.HttpRequestError switch
        {
            null => "it did not answer in time",
            HttpRequestError.NameResolutionError => "its host's name is unknown",
            HttpRequestError.SecureConnectionError => "its certificate or its TLS was not accepted",
            HttpRequestError.ConnectionError => "no connection could be made",
            _ => "its answer was cut off or unreadable",
        };

    private async Task PostAsync(string name, AlertMessage message, Guid key, CancellationToken cancellation)
    {
        var channel = await database.ReadAsync(db =>
            db.Set<AlertChannel>().SingleOrDefaultAsync(found => found.Name == name)
        ) ?? throw Permanent(AlertChannel.NoSuchChannel(name));
        var address = await ReadAsync(channel.Address);
        var signingKey = channel.Kind == ChannelKind.Webhook ? await ReadAsync(channel.SigningKey) : null;
        if (channel.IncludesLog)
            message = message with { Log = await logs.ReadAsync(message.Job, cancellation) };

        try
        {
            var status = await webhooks.PostAsync(
                address,
                AlertPayloads.For(channel.Kind, message),
                key,
                signingKey,
                cancellation
            );
            if (status is 408 or 429 or >= 500)
                throw new FollowUpException($"The channel `{name}` answered {status}.");

            if (status >= 300)
                throw Permanent($"The channel `{name}` answered {status}: an admin should check its address.");
        }
        catch (Exception error)
            when (error is HttpRequestException or OperationCanceledException && !cancellation.IsCancellationRequested)
        {
            throw new FollowUpException($"The channel `{name}` could not be reached: {Describe(error)}.", error);
        }
    }

    /// <summary>Only the owner is mailed the log, since another address may be that of somebody who may not read it.</summary>
    private async Task MailAsync(AlertDelivery delivery, AlertMessage message, CancellationToken cancellation)
    {
        if (!mail.IsEnabled)
            throw Permanent(AlertTargets.NoMailServer);

        var address = delivery.Target;
        if (address == AlertRule.Owner)
        {
            address = await database.ReadAsync(db => db.FindEmailAsync(delivery.OwnerKey))
                ?? throw Permanent(AlertTargets.NoAddress(message.Owner ?? "its owner"));
            message = message with { Log = await logs.ReadAsync(message.Job, cancellation) };
        }

        await mail.SendAsync(
            new Mail(delivery.Key, address, message.Title, AlertPayloads.ForMail(message)),
            cancellation
        );
    }

    private async Task<string> ReadAsync(SecretReference reference)
    {
        var key = reference.Key;
        var secret = await database.ReadAsync(db => db.Set<Secret>().SingleOrDefaultAsync(found => found.Key == key))
            ?? throw Permanent(AlertChannel.NoSuchChannel(reference.Owner.Name));
        return keys.TryDecrypt(secret)
            ?? throw new FollowUpException(
                $"The address of {reference.Owner.Mention} cannot be read. {keys.FaultOf(secret)}"
            );
    }

    /// <summary>Without a public URL, the address that this server listens on is the best that is known.</summary>
    private string? LinkTo(AlertMessage message)
    {
        var root = settings["Portal:PublicUrl"] is { Length: > 0 } given ? given : node.Url;
        var page = message switch
        {
            { Job: { } id } => $"jobs/{Uri.EscapeDataString(id)}",
            { SavedJob: { } id } => $"saved/{Uri.EscapeDataString(id)}",
            _ => "",
        };
        return root.Length == 0 ? null : $"{root.TrimEnd('/')}/{page}";
    }
}
