using System.Security.Claims;
using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Auth;

namespace Portal.Auth;

/// <summary>Checks a credential: for its request, and then periodically for a page or stream that stays open.</summary>
/// <exception cref="CredentialException" />
internal delegate ValueTask<Admission> CredentialCheck();

/// <summary>Carries a <see cref="Caller"/> in a <see cref="ClaimsPrincipal"/>, whatever the scheme.</summary>
internal static class CallerClaims
{
    private const string NameClaim = "portal:name";
    private const string RoleClaim = "portal:role";

    /// <param name="recheck">Left out for a credential that cannot lapse.</param>
    public static ClaimsPrincipal ToPrincipal(this Caller caller, string scheme, CredentialCheck? recheck = null)
    {
        // The framework reads these: SignalR and antiforgery tell users apart by them.
        Claim[] claims =
        [
            new(ClaimTypes.NameIdentifier, caller.Key),
            new(NameClaim, caller.Name),
            new(RoleClaim, caller.Role.ToString()),
        ];
        var identity = new ClaimsIdentity(claims, scheme, NameClaim, RoleClaim)
        {
            BootstrapContext = new CallerContext(caller, recheck),
        };
        return new ClaimsPrincipal(identity);
    }

    public static Caller ToCaller(this ClaimsPrincipal user) =>
        user.ToCallerOrNull() ?? throw new InvalidOperationException("Nobody is signed in.");

    /// <summary>Null for a visitor who has not signed in.</summary>
    public static Caller? ToCallerOrNull(this ClaimsPrincipal user) => ContextOf(user)?.Caller;

    /// <summary>For a connection that stays open: the caller with the teams that they are in now.</summary>
    /// <exception cref="PortalException">The credential has lapsed.</exception>
    public static async ValueTask<Caller> ToCurrentCallerAsync(this ClaimsPrincipal user)
    {
        try
        {
            return user.Recheck() is { } recheck ? (await recheck()).Caller : user.ToCaller();
        }
        catch (CredentialException lapsed)
        {
            throw new PortalException(Refusal.Forbidden, lapsed.Message);
        }
    }

    public static CredentialCheck? Recheck(this ClaimsPrincipal user) => ContextOf(user)?.Recheck;

    private static CallerContext? ContextOf(ClaimsPrincipal user) =>
        (user.Identity as ClaimsIdentity)?.BootstrapContext as CallerContext;

    private sealed record CallerContext(Caller Caller, CredentialCheck? Recheck);
}
