using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Auth;

namespace Portal.Auth.Providers;

/// <summary>The start and the end of a sign-in, which are the same for every kind of provider.</summary>
internal sealed class SingleSignOn(ISignInProvider provider, Accounts accounts, AccessRefusals refusals)
{
    public const string StartPath = "/signin/sso";

    public async Task<IResult> StartAsync(HttpContext context, string? returnUrl, bool asksAgain)
    {
        try
        {
            return await provider.StartAsync(context, returnUrl ?? $"{context.Request.PathBase}/", asksAgain);
        }
        catch (PortalException unavailable)
        {
            context.Response.StatusCode = StatusCodes.Status503ServiceUnavailable;
            return SignInEndpoints.Page(returnUrl, unavailable.Message);
        }
    }

    /// <summary>Records the person's account, and opens a session or shows why not.</summary>
    public async Task<IResult> CompleteAsync(HttpContext context, ProviderPerson person, string? returnUrl)
    {
        var (mapping, claims) = (provider.Claims, person.Claims);
        var name = mapping.NameOf(claims, person.Subject);
        var grant = mapping.RoleOf(claims.All);
        var account = await accounts.RecordPersonAsync(
            person.Key,
            name,
            grant.Role,
            mapping.GroupsOf(claims.All),
            mapping.EmailOf(claims)
        );
        if (account.As(Role.Admin) is { } caller)
        {
            var session = new Session
            {
                AccountKey = person.Key,
                Claims = claims.All,
                IdToken = person.SignOutHint,
            };
            await SessionCookie.OpenAsync(context, caller, session, "Through the provider", returnUrl);
            return Results.Empty;
        }

        var refusal = await refusals.FailSignInAsync(
            context,
            $"`{name}` has no role in Portal: ask an admin for one. {grant.Reason}",
            new Caller(person.Key, name, Role.Runner)
        );

        // Otherwise the provider would sign the same person in again, without asking.
        var otherAccountUrl = await provider.SignOutUrlAsync(context, person.SignOutHint)
            ?? $"{context.Request.PathBase}{StartPath}?again=true";
        return SignInEndpoints.Page(returnUrl, refusal, otherAccountUrl);
    }
}
