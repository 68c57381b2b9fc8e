using System.Text.RegularExpressions;
using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Audit;
using Portal.Core.Auth;
using Portal.Core.Files;
using Portal.Core.FollowUps;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Alerts;
using Portal.Core.Notifications;
using Portal.Core.Persistence;
using Portal.Core.Secrets;

namespace Portal.Core.Alerts;

/// <param name="Address">Null keeps the one that is stored, and so does a null <paramref name="SigningKey"/>.</param>
internal sealed record ChannelSettings(ChannelKind Kind, string? Address, string? SigningKey, bool IncludesLog);

/// <param name="Fault">Why the last alert that was tried did not arrive. Null if it did, or there was none.</param>
internal sealed record ChannelInfo(AlertChannel Channel, string? Fault);

/// <summary>Sets, lists, tests and deletes channels. It never returns an address.</summary>
internal sealed partial class ChannelStore(
    Database database,
    RightsWriter writer,
    KeyRing keys,
    AlertCourier courier,
    AuditLog audit,
    TimeProvider clock
)
{
    private const string AuditKind = "channel";
    private const int MaxAddressLength = 4096;

    public Task<List<ChannelInfo>> ListAsync(Caller caller)
    {
        caller.Require(Role.Analyst, "list the channels");
        return database.ReadAsync(db =>
            db.Set<AlertChannel>()
                .OrderBy(channel => channel.Name)
                .Select(channel => new ChannelInfo(
                    channel,
                    db.Set<AlertDelivery>()
                        .Where(delivery => delivery.Target == AlertRule.ChannelPrefix + channel.Name)
                        .Where(delivery => delivery.Sent != null || delivery.Fault != null)
                        .OrderByDescending(delivery => delivery.Number)
                        .Select(delivery => delivery.Fault)
                        .FirstOrDefault()
                ))
                .ToListAsync()
        );
    }

    public Task<AlertChannel> SetAsync(Caller caller, string name, ChannelSettings settings)
    {
        caller.Require(Role.Admin, "change a channel");
        name = AlertChannel.Fold(name);
        return writer.WriteAsync(caller, async db =>
        {
            var existing = await db.FindAsync<AlertChannel>(name.Replace('\0', ' '));
            Validate(name, settings, existing);

            var channel = existing ?? db.Add(new AlertChannel { Name = name }).Entity;
            var before = existing is null ? null : Describe(existing);
            channel.Kind = settings.Kind;
            channel.IncludesLog = settings.IncludesLog;
            await StoreAsync(db, caller, channel.Address, settings.Address?.Trim());
            await StoreAsync(db, caller, channel.SigningKey, settings.SigningKey);
            var change = new AuditEvent(existing is null ? "created" : "changed", AuditKind, name)
            {
                Note = existing is not null && settings.Address is not null ? "With a new address" : null,
                Before = before,
                After = Describe(channel),
            };
            audit.Add(db, caller, change);

            // What waits for a retry is tried with the new settings at once.
            var now = clock.GetUtcNow();
            await db.Set<AlertDelivery>()
                .Where(delivery => delivery.Target == AlertRule.ChannelPrefix + name && delivery.Due != null)
                .ExecuteUpdateAsync(set => set.SetProperty(delivery => delivery.Due, now));
            return channel;
        });
    }

    public Task DeleteAsync(Caller caller, string name)
    {
        caller.Require(Role.Admin, "delete a channel");
        return writer.WriteAsync(caller, async db =>
        {
            var channel = await GetAsync(db, name);
            await db.Set<Secret>()
                .Where(secret => secret.OwnerKind == SecretOwnerKind.Channel && secret.OwnerId == channel.Name)
                .ExecuteDeleteAsync();
            audit.Add(db, caller, new AuditEvent("deleted", AuditKind, channel.Name) { Before = Describe(channel) });
            return db.Remove(channel);
        });
    }

    /// <summary>Sends a message now, and not through the outbox, so that the admin sees the result.</summary>
    public async Task TestAsync(Caller caller, string name, CancellationToken cancellation)
    {
        caller.Require(Role.Admin, "test a channel");
        var channel = await database.ReadAsync(db => GetAsync(db, name));
        var cause = $"{caller.Name} sent this to check the channel {channel.Name}.";
        var test = new AlertDelivery
        {
            Key = Guid.NewGuid(),
            Target = AlertRule.ChannelPrefix + channel.Name,
            OwnerKey = caller.Key,
            Message = new AlertMessage("test", "A test from Portal", cause),
            Created = clock.GetUtcNow(),
        };
        try
        {
            await courier.SendAsync(test, cancellation);
        }
        catch (FollowUpException fault)
        {
            throw new PortalException(Refusal.Invalid, fault.Message, fault);
        }
    }

    private static async Task<AlertChannel> GetAsync(PortalDb db, string name)
    {
        var folded = AlertChannel.Fold(name);
        return await db.Set<AlertChannel>().SingleOrDefaultAsync(channel => channel.Name == folded)
            ?? throw new PortalException(Refusal.NotFound, $"There is no channel {Wording.Quote(name)}.");
    }

    private static object Describe(AlertChannel channel) => new { channel.Kind, channel.IncludesLog };

    private static void Validate(string name, ChannelSettings settings, AlertChannel? existing)
    {
        var problems = new Problems();
        if (!ChannelName().IsMatch(name))
        {
            problems.Add(
                "name",
                $"{Wording.Quote(name)} cannot name a channel: use up to 64 letters, digits, `-` and `_`."
            );
        }

        var isAddressGood = settings.Address is { } address
            ? address.Length <= MaxAddressLength && WebUrl.Parse(address.Trim()) is not null
            : existing is not null;
        if (!isAddressGood)
            problems.Add("url", "Give the channel's address as an http or https URL.");

        var isKeyGood = settings.SigningKey is { } key
            ? key.Length is >= WebhookClient.MinSecretLength and <= Limits.Name
            : settings.Kind != ChannelKind.Webhook || existing?.Kind == ChannelKind.Webhook;
        if (!isKeyGood)
        {
            problems.Add(
                "secret",
                $"Give a secret of {WebhookClient.MinSecretLength} to {Limits.Name} random characters. It signs each call."
            );
        }

        problems.ThrowIfAny();
    }

    [GeneratedRegex(@"^[a-z0-9][a-z0-9_-]{0,63}\z")]
    private static partial Regex ChannelName();

    private async Task StoreAsync(PortalDb db, Caller caller, SecretReference reference, string? value)
    {
        if (value is null)
            return;

        var key = await keys.LockForWritingAsync(db);
        var secret = await db.FindAsync<Secret>(reference.Key) ?? db.Add(new Secret(reference)).Entity;
        key.Encrypt(secret, value);
        secret.Updated = clock.GetUtcNow();
        secret.UpdatedBy = caller.Name;
    }
}
