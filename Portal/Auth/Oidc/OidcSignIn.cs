using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.AspNetCore.Http.Extensions;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.Options;
using Portal.Auth.Providers;
using Portal.Core;

namespace Portal.Auth.Oidc;

/// <summary>Redirects a browser to the provider, to sign in or out.</summary>
internal sealed class OidcSignIn(
    OidcProvider provider,
    IOptions<OidcOptions> options,
    IOptionsMonitor<OpenIdConnectOptions> handlers
) : ISignInProvider
{
    public const string Scheme = OpenIdConnectDefaults.AuthenticationScheme;

    /// <summary>With many groups, an ID token no longer fits in a URL.</summary>
    private const int MaxHintLength = 4000;

    public ClaimOptions Claims => options.Value;

    /// <summary>The ID token, if it fits in the sign-out URL. Without it, the provider asks for confirmation.</summary>
    public static string? SignOutHint(string? idToken) => idToken?.Length <= MaxHintLength ? idToken : null;

    public async Task<IResult> StartAsync(HttpContext context, string returnUrl, bool asksAgain)
    {
        await provider.MetadataAsync();
        return Results.Challenge(
            new OpenIdConnectChallengeProperties { RedirectUri = returnUrl, Prompt = asksAgain ? "login" : null! },
            [Scheme]
        );
    }

    public async Task<string?> SignOutUrlAsync(HttpContext context, string? hint)
    {
        try
        {
            if ((await provider.MetadataAsync()).EndSessionEndpoint is not { Length: > 0 } endpoint)
                return null;

            var request = context.Request;
            var handler = handlers.Get(Scheme);
            return QueryHelpers.AddQueryString(
                endpoint,
                new Dictionary<string, string?>
                {
                    ["client_id"] = handler.ClientId,
                    ["id_token_hint"] = hint,
                    ["post_logout_redirect_uri"] = UriHelper.BuildAbsolute(
                        request.Scheme,
                        request.Host,
                        request.PathBase,
                        handler.SignedOutCallbackPath
                    ),
                }
            );
        }
        catch (PortalException)
        {
            return null;
        }
    }
}
