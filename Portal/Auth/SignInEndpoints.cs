using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using Portal.Components.Auth;

namespace Portal.Auth;

/// <summary>Trades the token, from the printed link or from a form, for a cookie.</summary>
internal static class SignInEndpoints
{
    public const string Path = "/signin";
    public const string FingerprintClaim = "portal:token";

    public static void MapSignIn(this IEndpointRouteBuilder routes)
    {
        // CrossSiteGuard covers these posts, so they need no antiforgery token.
        var open = routes.MapGroup("").AllowAnonymous().DisableAntiforgery().ExcludeFromDescription();
        open.MapGet(Path, (HttpContext context, string? token, string? returnUrl) => SignIn(context, token, returnUrl));
        open.MapPost(Path, (HttpContext context, [FromForm] string? token, [FromForm] string? returnUrl) => SignIn(context, token ?? "", returnUrl));
        open.MapPost("/signout", (HttpContext context) => Results.SignOut(
            new AuthenticationProperties { RedirectUri = context.Request.PathBase + Path },
            [CookieAuthenticationDefaults.AuthenticationScheme]));
    }

    private static IResult SignIn(HttpContext context, string? presented, string? returnUrl)
    {
        var token = context.RequestServices.GetRequiredService<StartupToken>();
        if (presented is null || !token.Matches(presented))
        {
            return new RazorComponentResult<SignInPage>(new { ReturnUrl = returnUrl, Refused = presented is not null })
            {
                StatusCode = presented is null ? StatusCodes.Status200OK : StatusCodes.Status401Unauthorized,
            };
        }

        // The redirect also takes the token out of the address bar.
        const string Scheme = CookieAuthenticationDefaults.AuthenticationScheme;
        var target = RedirectHttpResult.IsLocalUrl(returnUrl) ? returnUrl : $"{context.Request.PathBase}/";
        return Results.SignIn(
            CallerClaims.Admin.ToPrincipal(Scheme, new Claim(FingerprintClaim, token.Fingerprint)),
            new AuthenticationProperties { IsPersistent = true, RedirectUri = target },
            Scheme);
    }
}
