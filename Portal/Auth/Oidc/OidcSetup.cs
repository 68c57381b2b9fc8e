using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.Extensions.Options;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using Portal.Auth.Providers;
using Portal.Core.Access;
using Portal.Core.Auth;

namespace Portal.Auth.Oidc;

internal static class OidcSetup
{
    /// <param name="signsPeopleIn">False if the provider only gives programs their access tokens.</param>
    public static void AddOidc(this AuthenticationBuilder schemes, bool signsPeopleIn)
    {
        var services = schemes.Services;
        OidcOptions.AddTo(services);
        services.RequireRunAs("single sign-on");
        services.AddSingleton<OidcProvider>().AddSingleton<ProviderTokens>();
        services.AddSingleton(provider => new DefaultRole(
            Roles.Parse(provider.GetRequiredService<IOptions<OidcOptions>>().Value.DefaultRole)
        ));
        if (signsPeopleIn)
            services.AddSingleton<ISignInProvider, OidcSignIn>().AddScoped<OidcCallback>();

        services
            .AddOptions<OpenIdConnectOptions>(OidcSignIn.Scheme)
            .Configure<IOptions<OidcOptions>>((handler, portal) => Configure(handler, portal.Value, signsPeopleIn));
        schemes.AddOpenIdConnect(OidcSignIn.Scheme, _ => { });
    }

    private static void Configure(OpenIdConnectOptions handler, OidcOptions portal, bool signsPeopleIn)
    {
        handler.Authority = portal.Authority;
        handler.ClientId = portal.ClientId;
        handler.ClientSecret = portal.ClientSecret;
        handler.RequireHttpsMetadata = portal.Authority.StartsWith("https:", StringComparison.OrdinalIgnoreCase);
        if (portal.PublicKey.Length > 0)
        {
            handler.Configuration = new OpenIdConnectConfiguration { Issuer = portal.Authority };
            PublicKeys.Read(portal.PublicKey).ForEach(handler.Configuration.SigningKeys.Add);
        }

        handler.BackchannelTimeout = TimeSpan.FromSeconds(15);
        handler.BackchannelHttpHandler = new ClientSecretHandler(handler);
        handler.SignInScheme = SessionCookie.Scheme;
        if (signsPeopleIn)
            handler.EventsType = typeof(OidcCallback);
        else
            handler.SkipUnrecognizedRequests = true;

        handler.ResponseType = OpenIdConnectResponseType.Code;
        handler.UsePkce = true;
        handler.GetClaimsFromUserInfoEndpoint = true;
        handler.DisableTelemetry = true;
        handler.Scope.Clear();
        foreach (var scope in portal.Scopes.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            handler.Scope.Add(scope);

        // With pushed authorization requests, every anonymous visit would cost a call to the provider.
        handler.PushedAuthorizationBehavior = PushedAuthorizationBehavior.Disable;

        // The callback is a GET, so Portal needs neither cross-site posts nor SameSite=None cookies.
        handler.ResponseMode = OpenIdConnectResponseMode.Query;
        foreach (var cookie in (CookieBuilder[])[handler.NonceCookie, handler.CorrelationCookie])
        {
            cookie.SameSite = SameSiteMode.Lax;
            cookie.SecurePolicy = CookieSecurePolicy.SameAsRequest;
        }

        // Front-channel sign-out would let any site drop a visitor's cookie.
        handler.RemoteSignOutPath = PathString.Empty;
    }
}
