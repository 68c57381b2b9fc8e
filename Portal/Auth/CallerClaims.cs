using System.Security.Claims;
using Portal.Core.Access;

namespace Portal.Auth;

/// <summary>Carries a <see cref="Caller"/> through ASP.NET Core's sign-in, whichever way they came in.</summary>
internal static class CallerClaims
{
    private const string Key = "portal:key";
    private const string Name = "portal:name";
    private const string RoleName = "portal:role";

    /// <summary>Whoever holds the start-up token, and everyone under <c>--no-auth</c>.</summary>
    public static Caller Admin { get; } = Caller.Named("admin", Role.Admin);

    public static ClaimsPrincipal ToPrincipal(this Caller caller, string scheme, params Claim[] more) => new(
        new ClaimsIdentity([new(Key, caller.Key), new(Name, caller.Name), new(RoleName, caller.Role.ToString()), .. more], scheme, Name, RoleName));

    public static Caller ToCaller(this ClaimsPrincipal user) =>
        new(user.Claim(Key), user.Claim(Name), Enum.Parse<Role>(user.Claim(RoleName)));

    private static string Claim(this ClaimsPrincipal user, string type) =>
        user.FindFirstValue(type) ?? throw new InvalidOperationException("Nobody is signed in.");
}
