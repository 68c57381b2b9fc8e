using Microsoft.Extensions.Options;
using Portal.Auth.Providers;
using Portal.Core.Access;
using Portal.Core.Auth;
using Portal.Core.Files.Local;

namespace Portal.Auth.Saml;

internal static class SamlSetup
{
    public static void AddSaml(this IServiceCollection services, IConfiguration settings)
    {
        SamlOptions.AddTo(services, settings);
        services.RequireRunAs("SAML");
        if (settings[$"{SamlOptions.Section}:{nameof(SamlOptions.Certificate)}"] is [_, ..] keyFile)
            services.AddSingleton(new SecretFiles(Path.GetFullPath(keyFile)));

        services
            .AddSingleton<SamlIdentity>()
            .AddSingleton<SamlProvider>()
            .AddSingleton<SamlRequests>()
            .AddSingleton<SamlCallback>()
            .AddSingleton<SamlSignOut>()
            .AddSingleton<ISignInProvider, SamlSignIn>()
            .AddSingleton<ITokenOwners>(provider => provider.GetRequiredService<SamlProvider>())
            .AddSingleton(provider => new DefaultRole(
                Roles.Parse(provider.GetRequiredService<IOptions<SamlOptions>>().Value.DefaultRole)
            ));
    }

    public static void MapSaml(this IEndpointRouteBuilder routes)
    {
        routes.MapGet(SamlIdentity.MetadataPath, (SamlIdentity portal) =>
            Results.Text(portal.WriteMetadata(), "application/samlmetadata+xml")
        );

        var fromProvider = routes.MapGroup("").WithMetadata(new AllowsCrossSite());
        fromProvider.MapPost(SamlIdentity.AssertionPath, (HttpContext context, SamlCallback callback) =>
            callback.ReceiveAsync(context)
        );
        fromProvider.MapMethods(
            SamlIdentity.LogoutPath,
            [HttpMethods.Get, HttpMethods.Post],
            (HttpContext context, SamlSignOut signOut) => signOut.ReceiveAsync(context)
        );
    }
}
