using ITfoxtec.Identity.Saml2;
using ITfoxtec.Identity.Saml2.Schemas;
using Microsoft.Extensions.Options;
using Portal.Auth.Providers;
using Portal.Core;

namespace Portal.Auth.Saml;

/// <summary>Redirects a browser to the provider with a signed request, to sign in or out.</summary>
internal sealed class SamlSignIn(
    SamlProvider provider,
    SamlIdentity portal,
    SamlRequests requests,
    IOptions<SamlOptions> options
) : ISignInProvider
{
    private const string MovedMark = "moved";

    public ClaimOptions Claims => options.Value;

    public async Task<IResult> StartAsync(HttpContext context, string returnUrl, bool asksAgain)
    {
        // The answer goes to the public address, so that is where the browser must get its cookie.
        var request = context.Request;
        if (
            $"{request.Scheme}://{request.Host}{request.PathBase}/" != portal.Root.AbsoluteUri
            && !request.Query.ContainsKey(MovedMark)
        )
        {
            var page = portal.Root.AbsolutePath.TrimEnd('/') + returnUrl;
            var again = asksAgain ? "&again=true" : "";
            return Results.Redirect(
                $"{portal.Root.AbsoluteUri.TrimEnd('/')}{SingleSignOn.StartPath}?{MovedMark}{again}&returnUrl={Uri.EscapeDataString(page)}"
            );
        }

        var signIn = new Saml2AuthnRequest(await provider.GetAsync())
        {
            AssertionConsumerServiceUrl = portal.AssertionUrl,
            ProtocolBinding = ProtocolBindings.HttpPost,
            ForceAuthn = asksAgain ? true : null,
        };
        requests.Remember(context, signIn.IdAsString, returnUrl);
        return Results.Redirect(new Saml2RedirectBinding().Bind(signIn).RedirectLocation.OriginalString);
    }

    public async Task<string?> SignOutUrlAsync(HttpContext context, string? hint)
    {
        try
        {
            var settings = await provider.GetAsync();
            if (settings.SingleLogoutDestination is null || SamlSession.FromHint(hint) is not { } session)
                return null;

            var signOut = new Saml2LogoutRequest(settings)
            {
                NameId = session.ToNameId(),
                SessionIndex = session.Index,
            };
            return new Saml2RedirectBinding().Bind(signOut).RedirectLocation.OriginalString;
        }
        catch (PortalException)
        {
            return null;
        }
    }
}
