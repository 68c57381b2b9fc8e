using System.Globalization;
using Microsoft.Extensions.Options;
using Portal.Core.Access;

namespace Portal.Core.Auth;

/// <summary>The role of a person who is in none of the provider's groups. Null if such a person is refused.</summary>
internal sealed record DefaultRole(Role? Role);

/// <param name="Role">Null if no role is left.</param>
/// <param name="Note">Set if a higher role has lapsed. It says when, and how to renew it.</param>
internal sealed record EffectiveRole(Role? Role, string? Note = null);

/// <summary>
/// Limits how long the role of a person's latest sign-in counts, because Portal does not hear when the provider takes
/// it away. After the limit, the person keeps no more than the default role.
/// </summary>
internal sealed class RememberedRoles(
    IOptions<AccessOptions> options,
    TimeProvider clock,
    DefaultRole? defaultRole = null
)
{
    private TimeSpan TokenMemory => TimeSpan.FromDays(options.Value.RememberRoleDays);

    private TimeSpan AccessTokenMemory => TimeSpan.FromHours(options.Value.SessionHours);

    /// <summary>For one of Portal's own tokens, which was made with <paramref name="tokenRole"/>.</summary>
    public EffectiveRole ForToken(Account owner, Role tokenRole) => Limit(owner, tokenRole, TokenMemory);

    /// <summary>
    /// For a provider's access token that has no role claim. Some providers leave the claim out for a person in no
    /// group, so the remembered role counts only for as long as the sign-in itself would have.
    /// </summary>
    public EffectiveRole ForAccessToken(Account owner) => Limit(owner, Role.Admin, AccessTokenMemory);

    /// <summary>The groups of the latest sign-in count for as long as its role does.</summary>
    public IReadOnlyList<string> GroupsForToken(Account owner) =>
        IsCurrent(owner, TokenMemory) ? owner.Groups ?? [] : [];

    public IReadOnlyList<string> GroupsForAccessToken(Account owner) =>
        IsCurrent(owner, AccessTokenMemory) ? owner.Groups ?? [] : [];

    private bool IsCurrent(Account owner, TimeSpan lifetime) =>
        owner.IsService || clock.GetUtcNow() < owner.LastSignIn + lifetime;

    private EffectiveRole Limit(Account owner, Role highest, TimeSpan lifetime)
    {
        var remembered = owner.As(highest)?.Role;
        if (IsCurrent(owner, lifetime) || remembered is not { } role || role <= defaultRole?.Role)
            return new EffectiveRole(remembered);

        var confirmed = owner.LastSignIn?.UtcDateTime.ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);
        var note =
            $"The provider last confirmed the role `{role.Label()}` of `{owner.Name}` at {confirmed} UTC, "
            + $"and it has since lapsed. Sign in to Portal's pages as `{owner.Name}` to renew it.";
        return new EffectiveRole(defaultRole?.Role, note);
    }
}
