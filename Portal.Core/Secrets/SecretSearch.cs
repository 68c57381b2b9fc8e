using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Persistence;

namespace Portal.Core.Secrets;

internal sealed record OwnedSecret(Secret Secret, SecretOwner Owner)
{
    public SecretReference Reference => new(Owner, Secret.Name);
}

/// <summary>Finds the secrets that one request names, among those that its submission may use.</summary>
internal sealed class SecretSearch
{
    private readonly PortalDb _db;
    private readonly Identity _owner;

    /// <summary>Where to look, in order. Within one step, a name must be unique.</summary>
    private readonly List<SecretOwner>[] _steps;

    /// <summary>The owner's, where a re-run by somebody else may not use them.</summary>
    private readonly List<SecretOwner> _withheld;

    private SecretSearch(PortalDb db, Identity owner, List<SecretOwner>[] steps, List<SecretOwner> withheld)
    {
        _db = db;
        _owner = owner;
        _steps = steps;
        _withheld = withheld;
    }

    public static async Task<SecretSearch> BeginAsync(PortalDb db, Submission submission, Identity owner)
    {
        // The launch checks the recorded teams again, so a team counts only if the credential and the records agree.
        var actor = submission.Actor;
        var recorded = await db.TeamsOfAsync(actor.Key);
        var actorTeams = AsOwners(recorded.Where(team => submission.ActorTeams?.Contains(team) != false));
        if (owner.Key == actor.Key)
        {
            return new SecretSearch(
                db,
                owner,
                [
                    [AsOwner(actor)],
                    actorTeams,
                ],
                []
            );
        }

        // Only an admin submits for somebody else.
        var ownerTeams = AsOwners(await db.TeamsOfAsync(owner.Key));
        if (!submission.IsCopiedFromAnother && !submission.IsTrustLowered)
        {
            return new SecretSearch(
                db,
                owner,
                [
                    [AsOwner(owner)],
                    ownerTeams,
                    [AsOwner(actor)],
                    actorTeams,
                ],
                []
            );
        }

        // The owner did not ask for this run, and the admin did not write it, so it gets only what both may use.
        return new SecretSearch(
            db,
            owner,
            [
                [.. ownerTeams.Intersect(actorTeams)],
            ],
            [AsOwner(owner), .. ownerTeams]
        );
    }

    /// <param name="entry"><c>NAME</c>, or <c>TEAM/NAME</c>.</param>
    /// <param name="unasked">The cluster's or command's secret of that name, which serves if there is no other.</param>
    /// <exception cref="PortalException">It is missing, forbidden or ambiguous.</exception>
    public async Task<OwnedSecret> FindAsync(string entry, OwnedSecret? unasked)
    {
        var (teamName, name) = RequestOptions.SplitSecret(entry);
        var named = _db.Set<Secret>().Where(secret => secret.Name == name);
        if (teamName is not null)
        {
            var team = await _db.GetTeamAsync(teamName, Refusal.Invalid);
            named = named.Where(secret => secret.TeamKey == team.Key);
        }

        var candidates = await named.ToListAsync();
        foreach (var step in _steps)
        {
            var found = OwnedBy(step, candidates);
            if (found.Count == 1)
                return found[0];

            if (found.Count > 1)
            {
                var choices = Wording.Values(found.Select(owned => $"{owned.Owner.Name}/{name}"));
                throw new PortalException(
                    Refusal.Invalid,
                    $"Several teams have a secret `{name}`: name one of {choices}."
                );
            }
        }

        return unasked ?? throw await RefusalAsync(entry, name, candidates);
    }

    private static SecretOwner AsOwner(Identity identity) =>
        new(identity.IsTeam() ? SecretOwnerKind.Team : SecretOwnerKind.Person, identity.Key, identity.Name);

    private static List<SecretOwner> AsOwners(IEnumerable<Identity> teams) => [.. teams.Select(AsOwner)];

    private static List<OwnedSecret> OwnedBy(List<SecretOwner> owners, List<Secret> secrets) =>
        [
            .. from owner in owners
            join secret in secrets on (owner.Kind, owner.Id) equals (secret.OwnerKind, secret.OwnerId)
            select new OwnedSecret(secret, owner),
        ];

    /// <summary>It names a team that has the secret, but never another person.</summary>
    private async Task<PortalException> RefusalAsync(string entry, string name, List<Secret> candidates)
    {
        if (OwnedBy(_withheld, candidates) is [var withheld, ..])
        {
            return new PortalException(
                Refusal.Forbidden,
                $"A re-run by somebody else does not get the secret {withheld.Reference}: "
                    + $"ask {_owner.Name} to run it, or run it under your own name."
            );
        }

        var teamKeys = candidates.Select(secret => secret.TeamKey).OfType<string>().ToList();
        if (await _db.LoadGranteesAsync(teamKeys) is [var team, ..])
        {
            return new PortalException(
                Refusal.Forbidden,
                $"The secret `{name}` belongs to {team.Mention()}, which {_owner.Name} is not in: "
                    + "ask an admin to join it, or set a secret of your own."
            );
        }

        return new PortalException(
            Refusal.Invalid,
            $"There is no secret `{entry}` for {_owner.Name}: set it on the Secrets page, or with `portal secret set {name}`."
        );
    }
}
