using Microsoft.EntityFrameworkCore;
using Portal.Core.Jobs;
using Portal.Core.Persistence;
using Portal.Core.Routing;

namespace Portal.Core.Secrets;

/// <summary>Decides at submission which secrets a job gets: its cluster's, its command's, and those it names.</summary>
internal sealed class SecretResolver(Database database, KeyRing keys) : ISecretResolver
{
    /// <summary>Encoded, and with the job's own variables and tags, this fits the 2 MiB that Linux allows.</summary>
    public const int MaxTotalBytes = 768 << 10;

    // Compiled, since every job may run it. Not static, since a compiled query serves one provider only.
    private readonly Func<PortalDb, string, string, IAsyncEnumerable<Secret>> _ofPlacement = EF.CompileAsyncQuery(
        (PortalDb db, string clusterId, string commandId) =>
            db.Set<Secret>()
                .AsNoTracking()
                .Where(secret =>
                    (secret.OwnerId == clusterId && secret.OwnerKind == SecretOwnerKind.Cluster)
                    || (secret.OwnerId == commandId && secret.OwnerKind == SecretOwnerKind.Command)
                )
    );

    /// <summary>Of the secrets of clusters and commands, which every submission must look for.</summary>
    public KnownAbsence UnaskedSecrets { get; } =
        new(database, db =>
            db.Set<Secret>()
                .AnyAsync(secret =>
                    secret.OwnerKind == SecretOwnerKind.Cluster || secret.OwnerKind == SecretOwnerKind.Command
                )
        );

    public async Task<ResolvedSecrets> ResolveAsync(
        PortalDb db,
        Submission submission,
        JobPlan plan,
        Placement placement
    )
    {
        // By name. As with setup files, the command comes after the cluster, and the job after both.
        var chosen = new SortedDictionary<string, OwnedSecret>(StringComparer.Ordinal);
        var unasked = await UnaskedSecrets.IsAbsentAsync(db)
            ? []
            : await _ofPlacement(db, placement.Cluster.Id, placement.Command.Id).ToListAsync();
        foreach (var secret in unasked.OrderBy(secret => secret.OwnerKind))
        {
            chosen[secret.Name] = new OwnedSecret(
                secret,
                new SecretOwner(secret.OwnerKind, secret.OwnerId, secret.OwnerId)
            );
        }

        try
        {
            if (plan.Request.Options.Secrets is [_, ..] entries)
            {
                var search = await SecretSearch.BeginAsync(db, submission, plan.Owner);
                foreach (var entry in entries)
                {
                    var name = RequestOptions.SplitSecret(entry).Name;
                    var found = submission.ChosenSecrets.FirstOrDefault(secret => secret.Name == name) is { } earlier
                        ? await FindAgainAsync(db, earlier)
                        : await search.FindAsync(entry, unasked: chosen.GetValueOrDefault(entry));
                    chosen[found.Secret.Name] = found;
                }
            }

            Check(chosen.Values, plan.Request.Options);
            return new ResolvedSecrets([.. chosen.Values.Select(owned => owned.Reference)]);
        }
        catch (PortalException refused)
        {
            return new ResolvedSecrets([], new JobRefusal(refused.Kind, JobState.Failed, refused.Message));
        }
    }

    private static async Task<OwnedSecret> FindAgainAsync(PortalDb db, SecretReference reference)
    {
        var key = reference.Key;
        return await db.Set<Secret>().SingleOrDefaultAsync(secret => secret.Key == key) is { } stored
            ? new OwnedSecret(stored, reference.Owner)
            : throw new PortalException(Refusal.Invalid, JobSecrets.WasDeleted(reference));
    }

    private void Check(IReadOnlyCollection<OwnedSecret> secrets, RequestOptions options)
    {
        foreach (var owned in secrets)
        {
            if (options.Env?.ContainsKey(owned.Secret.Name) == true)
            {
                var message = $"The job gets the secret {owned.Reference}, and has a variable of that name: rename it.";
                throw new PortalException(Refusal.Invalid, message);
            }

            if (keys.FaultOf(owned.Secret) is { } fault)
                throw new PortalException(Refusal.Unavailable, $"The secret {owned.Reference} cannot be read. {fault}");
        }

        var bytes = secrets.Sum(owned => owned.Secret.Ciphertext.Length - EncryptionKey.OverheadBytes);
        if (bytes > MaxTotalBytes)
        {
            throw new PortalException(
                Refusal.Invalid,
                $"The job's secrets come to {Wording.Size(bytes)}, and may have {Wording.Size(MaxTotalBytes)}: name fewer."
            );
        }
    }
}
