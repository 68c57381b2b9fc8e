using Portal.Core.Access;
using Portal.Core.Jobs.Alerts;

namespace Portal.Auth.Providers;

/// <param name="Role">Null for somebody who is not let in.</param>
/// <param name="Reason">For an admin who is setting up the mapping.</param>
internal sealed record RoleGrant(Role? Role, string Reason);

/// <summary>Turns the provider's claims into a name, a role and groups.</summary>
internal static class ClaimMapping
{
    /// <summary>The subject stands in for a name that is missing or unusable.</summary>
    public static string NameOf(this ClaimOptions options, ProviderClaims claims, string subject)
    {
        if (claims[options.NameClaim]?.Trim() is { } name && AccountNames.IsUsable(name))
            return name;

        return AccountNames.IsUsable(subject) ? subject : "user";
    }

    /// <summary>
    /// What teams are matched against: the values of the role's claim, and of <c>groups</c>. Null if there is neither.
    /// </summary>
    public static IReadOnlyList<string>? GroupsOf(
        this ClaimOptions options,
        IReadOnlyDictionary<string, string[]> claims
    )
    {
        var lists = new[] { options.RoleClaim, "groups" }.Select(claims.GetValueOrDefault).OfType<string[]>().ToList();
        return lists.Count == 0 ? null : [.. lists.SelectMany(groups => groups).Distinct()];
    }

    /// <summary>The highest role that any of the groups gives.</summary>
    public static RoleGrant RoleOf(this ClaimOptions options, IReadOnlyDictionary<string, string[]> claims)
    {
        var groups = claims.GetValueOrDefault(options.RoleClaim);
        (Role Role, string[] Groups)[] mappings =
        [
            (Role.Admin, options.AdminGroups),
            (Role.Analyst, options.AnalystGroups),
            (Role.Runner, options.RunnerGroups),
        ];
        foreach (var (role, mapped) in mappings)
        {
            if (groups?.FirstOrDefault(mapped.Contains) is { } group)
                return new(role, $"The claim `{options.RoleClaim}` holds `{group}`, which is in `{role}Groups`.");
        }

        var cause = groups is null
            ? $"The provider sent no claim `{options.RoleClaim}`"
            : $"No value of the claim `{options.RoleClaim}` is in `AdminGroups`, `AnalystGroups` or `RunnerGroups`";
        return new(Roles.Parse(options.DefaultRole), $"{cause}, and `DefaultRole` is `{options.DefaultRole}`.");
    }

    /// <summary>Null without a usable address, and for one that the provider says it has not verified.</summary>
    public static string? EmailOf(this ClaimOptions options, ProviderClaims claims) =>
        claims[options.EmailClaim]?.Trim() is { } address
        && AlertRule.IsAddress(address)
        && claims["email_verified"] != "false"
            ? address
            : null;
}
