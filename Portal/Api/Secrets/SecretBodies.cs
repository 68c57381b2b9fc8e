using System.ComponentModel;
using Portal.Core;
using Portal.Core.Jobs;
using Portal.Core.Secrets;

namespace Portal.Api.Secrets;

/// <summary>Names a secret's owner. Without any of these it is the caller.</summary>
internal record SecretOwnerBody : StrictBody
{
    [Description("The name of a team that the caller is in.")]
    public string? Team { get; init; }

    [Description("For an admin: a cluster's id. Every job there gets the secret.")]
    public string? Cluster { get; init; }

    [Description("For an admin: a command's id. Every job of it gets the secret.")]
    public string? Command { get; init; }

    /// <param name="user">The person whose secret it is.</param>
    public SecretAddress AddressOf(string name, string? user = null)
    {
        RejectUnknownFields("`value`, `team`, `cluster` and `command`", "name");
        SecretAddress[] all =
        [
            new(name, SecretOwnerKind.Person, user),
            new(name, SecretOwnerKind.Team, Team),
            new(name, SecretOwnerKind.Cluster, Cluster),
            new(name, SecretOwnerKind.Command, Command),
        ];
        return Array.FindAll(all, address => address.Owner is not null) switch
        {
            [] => new SecretAddress(name),
            [var one] => one,
            _ => throw new PortalException(
                Refusal.Invalid,
                "A secret has one owner: give only one of `team`, `cluster` and `command`."
            ),
        };
    }
}

internal sealed record SecretValueBody : SecretOwnerBody
{
    [Description("Up to 64 KB, on any number of lines. It is never returned.")]
    public string? Value { get; init; }
}

/// <param name="OwnerKind"><c>user</c>, <c>team</c>, <c>cluster</c> or <c>command</c>.</param>
internal sealed record SecretNameBody(string Name, string OwnerKind, string Owner)
{
    public static SecretNameBody From(SecretReference secret) =>
        new(secret.Name, KindOf(secret.Owner), secret.Owner.Name);

    public static string KindOf(SecretOwner owner) =>
        owner.Kind == SecretOwnerKind.Person ? "user" : owner.Kind.ToString().ToLowerInvariant();
}

/// <param name="Fault">Why the server cannot read it, or null.</param>
internal sealed record SecretBody(
    string Name,
    string OwnerKind,
    string Owner,
    DateTimeOffset Updated,
    string UpdatedBy,
    DateTimeOffset? LastUsed,
    string? LastJob,
    string? Fault
)
{
    public static SecretBody From(SecretInfo info) =>
        new(
            info.Reference.Name,
            SecretNameBody.KindOf(info.Reference.Owner),
            info.Reference.Owner.Name,
            info.Updated,
            info.UpdatedBy,
            info.LastUsed,
            info.LastJobId,
            info.Fault
        );
}

internal sealed record SavedSecretBody(
    string Name,
    string OwnerKind,
    string Owner,
    bool Created,
    IReadOnlyList<string> Warnings
)
{
    public static SavedSecretBody From(SavedSecret saved) =>
        new(
            saved.Reference.Name,
            SecretNameBody.KindOf(saved.Reference.Owner),
            saved.Reference.Owner.Name,
            saved.IsNew,
            saved.Warnings
        );
}

/// <param name="NeededBy">What is affected, in sentences.</param>
internal sealed record DeletedSecretBody(string Name, bool Deleted, IReadOnlyList<string> NeededBy);
