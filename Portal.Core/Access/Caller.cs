using System.Text.Json.Serialization;

namespace Portal.Core.Access;

/// <summary>Each role may do all that the ones before it may.</summary>
internal enum Role
{
    Runner,
    Analyst,
    Admin,
}

internal static class Roles
{
    /// <summary>As it is written in a sentence, a setting or the API.</summary>
    public static string Label(this Role role) => role.ToString().ToLowerInvariant();

    /// <summary>In any case. Null for anything but a role's name, numbers included.</summary>
    public static Role? Parse(string text) =>
        Enum.GetValues<Role>()
            .Cast<Role?>()
            .FirstOrDefault(role => text.Trim().Equals(role.ToString(), StringComparison.OrdinalIgnoreCase));
}

/// <summary>Who is asking. Every action in Core takes one, and checks it.</summary>
/// <param name="Key">The stable id that rights are attached to. Unlike the name, it never changes.</param>
internal sealed record Caller(string Key, string Name, Role Role)
{
    /// <summary>The holder of the start-up token, and everyone under <c>--no-auth</c>. It needs no account.</summary>
    public static Caller BuiltInAdmin { get; } = Named("admin", Role.Admin);

    /// <summary>What the caller authenticated with, so that a write which grants rights can check it again.</summary>
    [JsonIgnore]
    public Credential? Credential { get; init; }

    /// <summary>Why the role is lower than the caller may expect. Refusals end with it.</summary>
    public string? RoleNote { get; init; }

    /// <summary>As they were when the credential was last checked.</summary>
    public IReadOnlyList<Identity> Teams { get; init; } = [];

    public bool IsAdmin => Role == Role.Admin;

    public bool IsIn(string teamKey) => Teams.Any(team => team.Key == teamKey);

    /// <summary>Somebody whom Portal knows by name alone, such as the user for whom an admin submits a job.</summary>
    public static Caller Named(string name, Role role) => new($"name:{name}", name, role);

    /// <param name="action">Completes "Only an admin may ...".</param>
    public void Require(Role role, string action)
    {
        if (Role >= role)
            return;

        var allowed = role == Role.Admin ? "an admin" : "an analyst or an admin";
        throw new PortalException(Refusal.Forbidden, $"Only {allowed} may {action}. {RoleNote}".TrimEnd());
    }

    /// <summary>The same account in the same role is the same caller, however it authenticated.</summary>
    public bool Equals(Caller? other) => other is not null && (Key, Name, Role) == (other.Key, other.Name, other.Role);

    public override int GetHashCode() => HashCode.Combine(Key, Name, Role);
}
