using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.DataProtection;
using Portal.Api;
using Portal.Core;

namespace Portal.Auth;

internal static class AuthSetup
{
    private const string ByCredential = "ByCredential";

    public static void AddPortalAuth(this WebApplicationBuilder builder, bool noAuth, DataFolder data)
    {
        var services = builder.Services;
        services.AddDataProtection().SetApplicationName("portal").PersistKeysToFileSystem(new DirectoryInfo(data.PrivateFolder("keys")));

        // Every endpoint needs a signed-in caller unless it says otherwise, so a new one cannot be open by accident.
        services.AddAuthorizationBuilder().SetFallbackPolicy(new AuthorizationPolicyBuilder().RequireAuthenticatedUser().Build());

        if (noAuth)
        {
            NoAuthentication.RequireLoopback(builder.Configuration);
            services.AddAuthentication(NoAuthentication.Name).AddScheme<AuthenticationSchemeOptions, NoAuthentication>(NoAuthentication.Name, null);
            return;
        }

        services.AddSingleton(new StartupToken(data));

        // The choice has a scheme of its own. On the cookie's, it would also forward signing in and out, which a token cannot do.
        services.AddAuthentication(ByCredential)
            .AddPolicyScheme(ByCredential, null, choice => choice.ForwardDefaultSelector = context =>
                TokenAuthentication.Presented(context.Request) is null ? CookieAuthenticationDefaults.AuthenticationScheme : TokenAuthentication.Name)
            .AddScheme<AuthenticationSchemeOptions, TokenAuthentication>(TokenAuthentication.Name, null)
            .AddCookie(ConfigureCookie);
    }

    public static void UsePortalAuth(this WebApplication app)
    {
        app.UseCrossSiteGuard();
        app.UseAuthentication();
        app.UseAuthorization();
        if (app.Services.GetService<StartupToken>() is not null) app.MapSignIn();
    }

    private static void ConfigureCookie(CookieAuthenticationOptions cookie)
    {
        cookie.Cookie.Name = "portal";
        cookie.LoginPath = SignInEndpoints.Path;
        cookie.ReturnUrlParameter = "returnUrl";

        // A person is sent to the sign-in page; a program gets a 401 that it can read.
        cookie.Events.OnRedirectToLogin = redirect =>
        {
            if (redirect.Request.IsFromProgram()) return redirect.HttpContext.ChallengeAsync(TokenAuthentication.Name);
            redirect.Response.Redirect(redirect.RedirectUri);
            return Task.CompletedTask;
        };
        cookie.Events.OnValidatePrincipal = validation =>
        {
            var current = validation.HttpContext.RequestServices.GetRequiredService<StartupToken>().Fingerprint;
            if (validation.Principal?.FindFirstValue(SignInEndpoints.FingerprintClaim) != current) validation.RejectPrincipal();
            return Task.CompletedTask;
        };
    }
}
