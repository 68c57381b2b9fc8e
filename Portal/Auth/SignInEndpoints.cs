using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using Portal.Auth.Oidc;
using Portal.Auth.Pages;
using Portal.Auth.Providers;
using Portal.Auth.Saml;
using Portal.Core;
using Portal.Core.Auth;

namespace Portal.Auth;

/// <summary>Trades a token, from the printed link or from a form, for a cookie; and signs out.</summary>
internal static class SignInEndpoints
{
    public const string Path = "/signin";

    public static void MapSignIn(this IEndpointRouteBuilder routes)
    {
        // CrossSiteGuard covers these posts, so they need no antiforgery token.
        var open = routes.MapGroup("").AllowAnonymous().DisableAntiforgery().ExcludeFromDescription();
        open.MapGet(Path, FollowLinkAsync);
        open.MapPost(Path, (HttpContext context, [FromForm] string? token, [FromForm] string? returnUrl) =>
            SignInAsync(context, token ?? "", returnUrl)
        );
        open.MapPost("/signout", SignOutAsync);

        var services = routes.ServiceProvider;
        if (services.GetService<SingleSignOn>() is { } singleSignOn)
        {
            open.MapGet(SingleSignOn.StartPath, (HttpContext context, string? returnUrl, string? again) =>
                singleSignOn.StartAsync(context, returnUrl, again is not null)
            );
        }

        if (services.GetService<OidcProvider>() is not null)
            open.MapPost(ProviderSignOut.Path, ProviderSignOut.ReceiveAsync);

        if (SamlOptions.IsOn(services.GetRequiredService<IConfiguration>()))
            open.MapSaml();
    }

    /// <summary>The sign-in page, with the status that the response already has.</summary>
    public static IResult Page(string? returnUrl, string? refusal = null, string? otherAccountUrl = null) =>
        new RazorComponentResult<SignInPage>(
            new
            {
                ReturnUrl = returnUrl,
                Refusal = refusal,
                OtherAccountUrl = otherAccountUrl,
            }
        );

    /// <summary>
    /// Ignores a token in another site's link, which could sign the visitor in to that site's account and collect their
    /// uploads.
    /// </summary>
    private static async Task<IResult> FollowLinkAsync(HttpContext context, string? token, string? returnUrl)
    {
        var isStartupToken =
            token is not null && TokenSecrets.Hash(token) == context.RequestServices.GetService<StartupToken>()?.Hash;
        return token is null || (context.Request.IsCrossSite() && !isStartupToken)
            ? Page(returnUrl)
            : await SignInAsync(context, token, returnUrl);
    }

    private static async Task<IResult> SignInAsync(HttpContext context, string token, string? returnUrl)
    {
        var hash = TokenSecrets.Hash(token.Trim());
        try
        {
            var admission = await context.RequestServices.GetRequiredService<Credentials>().CheckOwnTokenAsync(hash);

            // Its redirect also takes the token out of the address bar.
            await SessionCookie.OpenAsync(
                context,
                admission.Caller,
                new Session { TokenHash = hash },
                "With a token",
                returnUrl
            );
            return Results.Empty;
        }
        catch (Exception error) when (error is CredentialException or PortalException { Kind: Refusal.Forbidden })
        {
            var refusals = context.RequestServices.GetRequiredService<AccessRefusals>();
            return Page(returnUrl, await refusals.FailSignInAsync(context, error.Message));
        }
    }

    private static async Task<IResult> SignOutAsync(HttpContext context, Sessions sessions)
    {
        var cookie = await context.AuthenticateAsync(SessionCookie.Scheme);
        Session? ended = null;
        if (cookie.Principal is { } user && user.SessionHash() is { } hash)
        {
            ended = await sessions.FindAsync(hash);
            await sessions.EndAsync(user.ToCaller(), hash);
        }

        await context.SignOutAsync(SessionCookie.Scheme);

        var provider = context.RequestServices.GetService<ISignInProvider>();
        var providerUrl =
            ended?.AccountKey is null || provider is null
                ? null
                : await provider.SignOutUrlAsync(context, ended.IdToken);
        if (providerUrl is null)
            return Results.Redirect(context.Request.PathBase + Path);

        // A page does the redirect, because the CSP does not let a form lead to another site.
        return new RazorComponentResult<SignedOutPage>(new { ProviderUrl = providerUrl });
    }
}
