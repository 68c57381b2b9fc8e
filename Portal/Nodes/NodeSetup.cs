using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Portal.Auth;
using Portal.Core.Outputs;
using Portal.Core.Persistence;
using Portal.Core.Registry;

namespace Portal.Nodes;

/// <summary>What lets any of several nodes answer any request. On SQLite none of it does anything.</summary>
internal static class NodeSetup
{
    public static IServiceCollection AddNodeForwarding(this IServiceCollection services, IConfiguration settings)
    {
        if (HasSharedDatabase(settings))
        {
            NodeForwarder.AddTo(services);
            services.AddSingleton<IJobFileReader, NodeJobFileReader>();
        }

        services
            .AddOptions<KeyManagementOptions>()
            .PostConfigure<Database, SharedSecrets, TimeProvider>(
                (keys, database, secrets, clock) =>
                {
                    if (database.Shared is not null)
                        keys.XmlRepository = new SharedKeyRing(secrets, clock);
                }
            );
        new AuthenticationBuilder(services).AddSchemeFor<NodeAuthentication>(
            NodeAuthentication.Name,
            NodeAuthentication.Applies
        );
        return services.AddSingleton<NodeTickets>().AddSingleton<NodeClient>().AddSingleton<NodeTails>();
    }

    public static void UseNodeForwarding(this WebApplication app)
    {
        app.MapNodes();
        if (app.Services.GetRequiredService<Database>().Shared is null)
            return;

        // A script that saves a cluster through one node and uses it through the next would outrun the notification.
        var registry = app.Services.GetRequiredService<RegistryStore>();
        app.Use(
            async (context, next) =>
            {
                if (context.Request.Path.StartsWithSegments("/api") && JobForwarding.JobIdOf(context) is null)
                    await registry.RefreshAsync(context.RequestAborted);

                await next(context);
            }
        );
        app.UseMiddleware<JobForwarding>();
    }

    /// <summary>An unknown provider counts as not shared here. The validation of the settings reports it.</summary>
    private static bool HasSharedDatabase(IConfiguration settings)
    {
        var name = settings[$"{DatabaseOptions.Section}:{nameof(DatabaseOptions.Provider)}"];
        return Enum.TryParse<DatabaseProvider>(name, ignoreCase: true, out var provider)
            && provider != DatabaseProvider.Sqlite;
    }
}
