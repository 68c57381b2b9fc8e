using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Audit;
using Portal.Core.Auth;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Search;
using Portal.Core.Masking;
using Portal.Core.Persistence;

namespace Portal.Core.Secrets;

/// <summary>All that anybody may learn of a secret.</summary>
/// <param name="Fault">Why this server cannot read it. Null if it can.</param>
internal sealed record SecretInfo(
    SecretReference Reference,
    DateTimeOffset Updated,
    string UpdatedBy,
    DateTimeOffset? LastUsed,
    string? LastJobId,
    string? Fault
);

internal sealed record SavedSecret(SecretReference Reference, bool IsNew, IReadOnlyList<string> Warnings);

/// <summary>Sets, lists and deletes secrets. It never returns a value.</summary>
internal sealed class SecretStore(
    Database database,
    SecretOwners owners,
    SecretResolver resolver,
    KeyRing keys,
    RightsWriter writer,
    AuditLog audit,
    TimeProvider clock
)
{
    public const string AuditKind = "secret";
    public const string NothingNeedsIt = "No job has used it, and none is waiting for it.";
    public const int MaxPerOwner = 200;

    /// <summary>Everybody's for an admin, else the caller's own and their teams'.</summary>
    public Task<List<SecretInfo>> ListAsync(Caller caller)
    {
        caller.Require(Role.Analyst, "list secrets");
        return database.ReadAsync(async db =>
        {
            var own = caller.ReaderKeys();
            var secrets = await db.Set<Secret>()
                .Where(secret => secret.OwnerKind != SecretOwnerKind.Channel)
                .Where(secret => caller.IsAdmin || own.Contains(secret.AccountKey) || own.Contains(secret.TeamKey))
                .ToListAsync();
            var holders = await db.LoadGranteesAsync([.. secrets.Select(secret => secret.OwnerId).Distinct()]);
            var names = holders.ToDictionary(holder => holder.Key, holder => holder.Name);
            return secrets
                .Select(secret => Describe(secret, names.GetValueOrDefault(secret.OwnerId, secret.OwnerId)))
                .OrderBy(info => info.Reference.Name, StringComparer.OrdinalIgnoreCase)
                .ThenBy(info => info.Reference.Owner.Kind)
                .ThenBy(info => info.Reference.Owner.Name, StringComparer.OrdinalIgnoreCase)
                .ToList();
        });
    }

    public Task<SavedSecret> SetAsync(Caller caller, SecretAddress address, string? value)
    {
        caller.Require(Role.Analyst, "set a secret");
        Validate(address.Name, value);
        return writer.WriteAsync(caller, async db =>
        {
            var reference = new SecretReference(await owners.ForSettingAsync(db, caller, address), address.Name);
            if (reference.Owner.Kind is SecretOwnerKind.Cluster or SecretOwnerKind.Command)
                resolver.UnaskedSecrets.Forget();

            var key = await keys.LockForWritingAsync(db);
            var existing = await db.FindAsync<Secret>(reference.Key);
            var secret = existing ?? await AddAsync(db, reference);
            key.Encrypt(secret, value!);
            secret.Updated = clock.GetUtcNow();
            secret.UpdatedBy = caller.Name;

            audit.Add(db, caller, EventOf(existing is null ? "created" : "changed", reference));
            return new SavedSecret(reference, existing is null, [.. SecretForms.WarningsAbout(address.Name, value!)]);
        });
    }

    /// <summary>What would be affected if the secret were deleted, in sentences.</summary>
    public Task<List<string>> FindNeedsAsync(Caller caller, SecretAddress address) =>
        database.ReadAsync(async db => await NeedsOfAsync(db, await GetAsync(db, caller, address)));

    /// <returns>What needed it.</returns>
    public Task<List<string>> DeleteAsync(Caller caller, SecretAddress address) => writer.WriteAsync(caller, async db =>
        {
            var owned = await GetAsync(db, caller, address);
            db.Remove(owned.Secret);
            audit.Add(db, caller, EventOf("deleted", owned.Reference));
            return await NeedsOfAsync(db, owned);
        });

    private static void Validate(string name, string? value)
    {
        var problems = new Problems();
        if (VariableRules.MistakeInName(name) is { } badName)
            problems.Add("name", badName);
        else if (string.IsNullOrWhiteSpace(value))
            problems.Add("value", $"The value of `{name}` is empty: give one.");
        else if (VariableRules.MistakeInValue(name, value) is { } badValue)
            problems.Add("value", badValue);

        problems.ThrowIfAny();
    }

    private static AuditEvent EventOf(string action, SecretReference reference) =>
        new(action, AuditKind, reference.Name) { Note = $"Of {reference.Owner.Mention}" };

    private static async Task<Secret> AddAsync(PortalDb db, SecretReference reference)
    {
        var owner = reference.Owner;
        var count = await db.Set<Secret>()
            .CountAsync(other => other.OwnerId == owner.Id && other.OwnerKind == owner.Kind);
        return count < MaxPerOwner
            ? db.Add(new Secret(reference)).Entity
            : throw new PortalException(
                Refusal.Conflict,
                $"There are {MaxPerOwner} secrets of {owner.Mention} already: delete one first."
            );
    }

    private static async Task<List<string>> NeedsOfAsync(PortalDb db, OwnedSecret owned)
    {
        var key = owned.Secret.Key;
        var waiting = await db.Set<Job>()
            .WhereMayStillLaunch()
            .Where(job => job.Terms.Any(term => term.Kind == TermKind.Secret && term.Text == key))
            .OrderBy(job => job.Number)
            .Select(job => job.Id)
            .ToListAsync();

        var needs = new List<string>();
        if (waiting.Count > 0)
        {
            needs.Add(
                $"{Wording.Count(waiting.Count, "waiting job")} cannot start without it: {Wording.SomeValues(waiting)}."
            );
        }

        if (owned.Owner.Kind is SecretOwnerKind.Cluster or SecretOwnerKind.Command)
            needs.Add($"Every job of {owned.Owner.Mention} got it, and new ones will run without it.");

        if (owned.Secret is { LastUsed: { } at, LastJobId: { } id })
            needs.Add($"The job `{id}` was the last to use it, on {at.UtcDateTime:yyyy-MM-dd}.");

        return needs;
    }

    private static async Task<OwnedSecret> GetAsync(PortalDb db, Caller caller, SecretAddress address)
    {
        caller.Require(Role.Analyst, "delete a secret");
        var reference = new SecretReference(await SecretOwners.FindAsync(db, caller, address), address.Name);
        var secret = await db.FindAsync<Secret>(reference.Key)
            ?? throw new PortalException(
                Refusal.NotFound,
                $"There is no secret {Wording.Quote(address.Name)} of {reference.Owner.Mention}. `portal secret list` shows the owners."
            );
        return new OwnedSecret(secret, reference.Owner);
    }

    private SecretInfo Describe(Secret secret, string ownerName) =>
        new(
            new SecretReference(new SecretOwner(secret.OwnerKind, secret.OwnerId, ownerName), secret.Name),
            secret.Updated,
            secret.UpdatedBy,
            secret.LastUsed,
            secret.LastJobId,
            keys.FaultOf(secret)
        );
}
