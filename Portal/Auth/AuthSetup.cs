using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Components.Authorization;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.SignalR;
using Portal.Auth.Certificates;
using Portal.Auth.Oidc;
using Portal.Auth.Providers;
using Portal.Auth.Saml;
using Portal.Core;
using Portal.Core.Auth;
using Portal.Core.Jobs;

namespace Portal.Auth;

/// <summary>Selects a scheme for the requests that it applies to. The first registered match wins.</summary>
internal sealed record SchemeChoice(string Scheme, Func<HttpContext, bool> Applies);

internal static class AuthSetup
{
    private const string ByCredential = "ByCredential";

    public static void AddPortalAuth(this WebApplicationBuilder builder, bool noAuth, DataFolder data)
    {
        var services = builder.Services;
        services
            .AddDataProtection()
            .SetApplicationName("portal")
            .PersistKeysToFileSystem(new DirectoryInfo(data.PrivateFolder("keys")));
        services
            .AddSingleton<AccessRefusals>()
            .AddSingleton<RightsRevalidator>()
            .AddScoped<AuthenticationStateProvider, RevalidatingAuthStateProvider>();
        services
            .AddSingleton<RevalidatingHubFilter>()
            .Configure<HubOptions>(hubs => hubs.AddFilter<RevalidatingHubFilter>());
        services
            .AddOptions<JobOptions>()
            .Validate(
                jobs =>
                    !jobs.PassEnvironment.Any(name => name.StartsWith("Portal__", StringComparison.OrdinalIgnoreCase)),
                "Take Portal's own settings out of Portal:Jobs:PassEnvironment: "
                    + "they can hold secrets, which every job could then read."
            );

        // Every endpoint needs a signed-in caller unless it says fallback, so a new one cannot be open by accident.
        services
            .AddAuthorizationBuilder()
            .SetFallbackPolicy(new AuthorizationPolicyBuilder().RequireAuthenticatedUser().Build());

        // A policy scheme selects the handler. Forwarding from the cookie scheme would also forward sign-in and
        // sign-out, which the token handlers do not support.
        var fallback = noAuth ? NoAuthentication.Name : SessionCookie.Scheme;
        var schemes = services
            .AddAuthentication(ByCredential)
            .AddPolicyScheme(ByCredential, null, policy =>
                policy.ForwardDefaultSelector = context => SelectScheme(context) ?? fallback
            );

        if (noAuth)
        {
            NoAuthentication.RequireLoopback(builder.Configuration);
            schemes.AddScheme<AuthenticationSchemeOptions, NoAuthentication>(NoAuthentication.Name, null);
            return;
        }

        var hasSaml = SamlOptions.IsOn(builder.Configuration);
        var hasOidc = OidcOptions.IsOn(builder.Configuration);
        var singleSignOn = hasSaml || (hasOidc && !OidcOptions.HasPublicKey(builder.Configuration));
        services.AddSingleton<Credentials>();
        schemes.AddSessionCookie(singleSignOn ? SingleSignOn.StartPath : SignInEndpoints.Path);
        schemes.AddSchemeFor<TokenAuthentication>(TokenAuthentication.Name, context =>
            TokenAuthentication.Presented(context.Request) is not null
        );
        if (hasOidc)
            schemes.AddOidc(signsPeopleIn: singleSignOn && !hasSaml);
        if (hasSaml)
            services.AddSaml(builder.Configuration);
        if (singleSignOn)
            services.AddSingleton<SingleSignOn>();
        else
            services.AddSingleton<StartupToken>();

        if (CertificateOptions.IsOn(builder.Configuration))
            schemes.AddClientCertificates();
    }

    /// <summary>
    /// Adds a scheme for the requests that it applies to. Its handler must make its principal with <c>ToPrincipal</c>.
    /// </summary>
    public static AuthenticationBuilder AddSchemeFor<THandler>(
        this AuthenticationBuilder schemes,
        string name,
        Func<HttpContext, bool> applies
    )
        where THandler : AuthenticationHandler<AuthenticationSchemeOptions>
    {
        schemes.Services.AddSingleton(new SchemeChoice(name, applies));
        return schemes.AddScheme<AuthenticationSchemeOptions, THandler>(name, null);
    }

    /// <summary>
    /// Refuses to start with a scheme that admits analysts until <c>RunAs</c> says which account their code runs as.
    /// </summary>
    public static void RequireRunAs(this IServiceCollection services, string scheme) =>
        services
            .AddOptions<JobOptions>()
            .Validate(
                jobs => jobs.RunAs.Length > 0,
                $"With {scheme}, analysts can run code, and a job that runs as the server's account can read "
                    + $"the server's files. {JobOptions.RunAsChoices}"
            );

    public static void UsePortalAuth(this WebApplication app)
    {
        app.UseCrossSiteGuard();
        app.UseAuthentication();
        app.UseAuthorization();
        app.Use(AuditRefusalsAsync);
        if (app.Services.GetRequiredService<IServiceProviderIsService>().IsService(typeof(Credentials)))
            app.MapSignIn();
    }

    private static string? SelectScheme(HttpContext context)
    {
        var choices = context.RequestServices.GetServices<SchemeChoice>();
        return choices.FirstOrDefault(choice => choice.Applies(context))?.Scheme;
    }

    private static async Task AuditRefusalsAsync(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
        }
        catch (PortalException refused) when (refused.Kind == Refusal.Forbidden)
        {
            await context
                .RequestServices.GetRequiredService<AccessRefusals>()
                .RecordForbiddenAsync(context, refused.Message);
            throw;
        }
    }
}
