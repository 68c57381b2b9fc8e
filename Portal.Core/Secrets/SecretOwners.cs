using Portal.Core.Access;
using Portal.Core.Auth;
using Portal.Core.Jobs;
using Portal.Core.Persistence;
using Portal.Core.Registry;

namespace Portal.Core.Secrets;

/// <summary>A secret as a person names it.</summary>
/// <param name="Owner">A name, or a resource's id. Null means the caller.</param>
internal sealed record SecretAddress(string Name, SecretOwnerKind Kind = SecretOwnerKind.Person, string? Owner = null)
{
    public static SecretAddress Of(SecretReference secret) => new(secret.Name, secret.Owner.Kind, secret.Owner.Name);
}

/// <summary>Finds the owner that an address names, and checks that the caller may manage that owner's secrets.</summary>
internal sealed class SecretOwners(RegistryStore registry)
{
    /// <summary>A cluster or command need not exist, since its secrets outlast it.</summary>
    public static async Task<SecretOwner> FindAsync(PortalDb db, Caller caller, SecretAddress address)
    {
        if (address.Owner is not { } name)
            return new SecretOwner(SecretOwnerKind.Person, caller.Key, caller.Name);

        switch (address.Kind)
        {
            case SecretOwnerKind.Person:
                if (Account.Fold(name) != Account.Fold(caller.Name))
                    caller.Require(Role.Admin, "delete somebody else's secret");

                var account = await db.FindAccountByNameAsync(name)
                    ?? throw new PortalException(Refusal.Invalid, AccountNames.NoSuchPerson(name));
                return new SecretOwner(address.Kind, account.Key, account.Name);

            case SecretOwnerKind.Team:
                var team = await db.GetTeamAsync(name, Refusal.Invalid);
                return caller.IsAdmin || caller.IsIn(team.Key)
                    ? new SecretOwner(address.Kind, team.Key, team.Name)
                    : throw new PortalException(
                        Refusal.Forbidden,
                        $"Only a member of the team `{team.Name}` or an admin may change its secrets."
                    );

            default:
                caller.Require(Role.Admin, "change the secrets of a cluster or a command");
                return new SecretOwner(address.Kind, name, name);
        }
    }

    /// <summary>The same, for an owner that may get a new value from this caller.</summary>
    public async Task<SecretOwner> ForSettingAsync(PortalDb db, Caller caller, SecretAddress address)
    {
        var owner = await FindAsync(db, caller, address);
        switch (owner.Kind)
        {
            case SecretOwnerKind.Person when owner.Id != caller.Key:
                throw new PortalException(Refusal.Forbidden, $"Only {owner.Name} may set a secret of their own.");

            case SecretOwnerKind.Person:
                // The secret refers to the account, which the built-in admin may not have yet.
                await Accounts.GetOwnAsync(db, caller);
                return owner;

            case SecretOwnerKind.Cluster when registry.Current.Find<Cluster>(owner.Id) is null:
            case SecretOwnerKind.Command when registry.Current.Find<Command>(owner.Id) is null:
                var kind = owner.Kind.ToString().ToLowerInvariant();
                throw new PortalException(
                    Refusal.Invalid,
                    $"There is no {kind} with the id {Wording.Quote(owner.Id)}."
                );

            default:
                return owner;
        }
    }
}
