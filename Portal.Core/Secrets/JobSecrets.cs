using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Audit;
using Portal.Core.Jobs;
using Portal.Core.Persistence;

namespace Portal.Core.Secrets;

/// <param name="Values">By name.</param>
/// <param name="Faults">For each secret that is left out, why.</param>
internal sealed record RevealedSecrets(IReadOnlyDictionary<string, string> Values, IReadOnlyList<string> Faults);

/// <summary>Decrypts a job's secrets for its launch. Nothing else reads a value.</summary>
internal sealed class JobSecrets(Database database, KeyRing keys, AuditLog audit, TimeProvider clock)
{
    public static string WasDeleted(SecretReference reference) =>
        $"The secret {reference} was deleted after the job was submitted: set it again.";

    /// <summary>By the values and teams of now, since the job may have waited for days.</summary>
    public Task<RevealedSecrets> RevealAsync(Job job) =>
        database.ReadAsync(async db =>
        {
            var references = job.Details.Secrets ?? [];
            var stored = await Stored(db, references).ToDictionaryAsync(secret => secret.Key);
            List<Identity> teams = [.. await db.TeamsOfAsync(job.OwnerKey), .. await TeamsOfOtherActorAsync(db, job)];

            var values = new Dictionary<string, string>();
            var faults = new List<string>();
            foreach (var reference in references)
            {
                var isAllowed =
                    reference.Owner.Kind != SecretOwnerKind.Team
                    || teams.Exists(team => team.Key == reference.Owner.Id);
                if (stored.GetValueOrDefault(reference.Key) is not { } secret)
                    faults.Add(WasDeleted(reference));
                else if (!isAllowed)
                    faults.Add($"The job cannot have the secret {reference}, since {job.User} has left that team.");
                else if (keys.TryDecrypt(secret) is { } value)
                    values[reference.Name] = value;
                else
                    faults.Add($"The secret {reference} cannot be read. {keys.FaultOf(secret)}");
            }

            return new RevealedSecrets(values, faults);
        });

    /// <summary>Call it before the launch, so that no use goes unrecorded.</summary>
    public Task<int> RecordUseAsync(Job job) =>
        database.WriteAsync(async db =>
        {
            var references = job.Details.Secrets ?? [];
            var user = job.Details.Actor ?? new Identity(job.OwnerKey, job.User);
            foreach (var reference in references)
            {
                var note = $"Of {reference.Owner.Mention}, for the job {job.Id} of {job.User}";
                audit.Add(db, user, new AuditEvent("used", SecretStore.AuditKind, reference.Name) { Note = note });
            }

            var now = clock.GetUtcNow();
            await using var transaction = await db.Database.BeginTransactionAsync();
            await db.SaveChangesAsync();
            var count = await Stored(db, references)
                .ExecuteUpdateAsync(set =>
                    set.SetProperty(secret => secret.LastUsed, now).SetProperty(secret => secret.LastJobId, job.Id)
                );
            await transaction.CommitAsync();
            return count;
        });

    private static IQueryable<Secret> Stored(PortalDb db, IReadOnlyList<SecretReference> references)
    {
        var wanted = references.Select(reference => reference.Key).ToList();
        return db.Set<Secret>().Where(secret => wanted.Contains(secret.Key));
    }

    /// <summary>An admin who submits for somebody else may bring their own teams' secrets.</summary>
    private static async Task<List<Identity>> TeamsOfOtherActorAsync(PortalDb db, Job job) =>
        job.Details is { Trust: Trust.Admin, Actor: { } actor } && actor.Key != job.OwnerKey
            ? await db.TeamsOfAsync(actor.Key)
            : [];
}
