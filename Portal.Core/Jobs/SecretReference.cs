using System.Text.Json.Serialization;

namespace Portal.Core.Jobs;

/// <summary>Whose a secret is. It is stored by name.</summary>
internal enum SecretOwnerKind
{
    Person,
    Team,
    Cluster,
    Command,

    /// <summary>Where alerts go. No job gets its secrets.</summary>
    Channel,
}

/// <param name="Id">An account's or a team's key, or a resource's id.</param>
internal sealed record SecretOwner(SecretOwnerKind Kind, string Id, string Name)
{
    /// <summary>For messages, such as "the team data".</summary>
    [JsonIgnore]
    public string Mention => Kind == SecretOwnerKind.Person ? Name : $"the {Kind.ToString().ToLowerInvariant()} {Name}";
}

/// <summary>Which secret a job gets. The value is read only at the launch.</summary>
internal sealed record SecretReference(SecretOwner Owner, string Name)
{
    /// <summary>Identifies the secret. It is stored, and the value's encryption is bound to it.</summary>
    [JsonIgnore]
    public string Key => $"{Name}/{Owner.Kind}/{Owner.Id}";

    /// <summary>Whether a request named it, as opposed to its coming with the cluster or command.</summary>
    [JsonIgnore]
    public bool IsChosen => Owner.Kind is SecretOwnerKind.Person or SecretOwnerKind.Team;

    public override string ToString() => $"`{Name}` of {Owner.Mention}";
}
