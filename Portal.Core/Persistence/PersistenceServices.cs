using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;
using Portal.Core.Files.Local;
using Portal.Core.Persistence.MySql;
using Portal.Core.Persistence.Postgres;
using Portal.Core.Persistence.Sqlite;

namespace Portal.Core.Persistence;

internal static class PersistenceServices
{
    public static IServiceCollection AddPersistence(this IServiceCollection services)
    {
        const string Section = DatabaseOptions.Section;
        services
            .AddOptions<DatabaseOptions>()
            .BindConfiguration(Section)
            .Validate(o => Enum.IsDefined(o.Provider), $"Set {Section}:Provider to Sqlite, Postgres or MySql.")
            .Validate(
                o => o.Provider == DatabaseProvider.Sqlite || o.ConnectionString.Length > 0,
                $"Set {Section}:ConnectionString, as in `Host=db;Database=portal;Username=portal;Password=...`."
            )
            .ValidateOnStart();

        // An engine is made only when asked for, so that a server never loads the other databases' drivers.
        return services
            .AddSingleton(provider =>
                IsShared(provider) ? ThisNode.Of(provider.GetRequiredService<DataFolder>()) : ThisNode.Only
            )
            .AddSingleton<SqliteEngine>()
            .AddSingleton<PostgresEngine>()
            .AddSingleton<MySqlEngine>()
            .AddSingleton<IDatabaseEngine>(provider =>
                ProviderOf(provider) switch
                {
                    DatabaseProvider.Sqlite => provider.GetRequiredService<SqliteEngine>(),
                    DatabaseProvider.Postgres => provider.GetRequiredService<PostgresEngine>(),
                    DatabaseProvider.MySql => provider.GetRequiredService<MySqlEngine>(),
                }
            )
            .AddSingleton(provider => new SecretFiles(
                IsShared(provider) ? [] : provider.GetRequiredService<SqliteEngine>().Files
            ))
            .AddSingleton<Database>()
            .AddSingleton<SharedSecrets>();
    }

    /// <summary>The model takes a quarter of a start, so another core builds it while the host is put together.</summary>
    public static void BeginWarmUp(IConfiguration configuration)
    {
        var provider = configuration.GetSection(DatabaseOptions.Section)[nameof(DatabaseOptions.Provider)];
        if (string.Equals(provider, nameof(DatabaseProvider.Sqlite), StringComparison.OrdinalIgnoreCase))
            _ = Task.Run(SqliteEngine.BuildModel);
    }

    private static DatabaseProvider ProviderOf(IServiceProvider services) =>
        services.GetRequiredService<IOptions<DatabaseOptions>>().Value.Provider;

    private static bool IsShared(IServiceProvider services) => ProviderOf(services) != DatabaseProvider.Sqlite;
}
