using System.Collections.Concurrent;
using System.Data.Common;
using Portal.Testing;

[assembly: AssemblyFixture(typeof(SharedDatabases))]

namespace Portal.Testing;

/// <summary>One PostgreSQL and one MariaDB for the whole run, each started when a test first asks for it.</summary>
public sealed class SharedDatabases : IAsyncDisposable
{
    internal const string Postgres = "Postgres";
    internal const string MySql = "MySql";

    private static readonly ConcurrentDictionary<string, Lazy<Task<IDatabaseServer>>> Servers = new();

    /// <summary>
    /// What tests get that do not choose a database. Null means SQLite. scripts/test.sh runs the storage and job tests on
    /// each.
    /// </summary>
    internal static string? Default => Environment.GetEnvironmentVariable("PORTAL_TEST_DATABASE");

    internal static Task<IDatabaseServer> ServerAsync(string provider)
    {
        Requires.FullRun();
        return Servers.GetOrAdd(provider, _ => new(() => IDatabaseServer.StartAsync(provider))).Value;
    }

    /// <param name="provider">Null for a test that takes any database that nodes can share.</param>
    internal static async Task<string[]> CreateAsync(string? provider = null) =>
        await (await ServerAsync(provider ?? Default ?? Postgres)).CreateDatabaseAsync();

    internal static string ConnectionStringOf(string[] settings) => settings[^1].Split('=', 2)[1];

    internal static string NameOf(string[] settings) =>
        (string)new DbConnectionStringBuilder { ConnectionString = ConnectionStringOf(settings) }["Database"];

    public async ValueTask DisposeAsync()
    {
        foreach (var server in Servers.Values.Where(server => server.Value.IsCompletedSuccessfully))
            await (await server.Value).DisposeAsync();
    }
}

/// <summary>Runs a theory once for each database that nodes can share.</summary>
public sealed class OnEachSharedDatabaseAttribute() : ClassDataAttribute(typeof(SharedProviders));

public sealed class SharedProviders() : TheoryData<string>(SharedDatabases.Postgres, SharedDatabases.MySql);

/// <summary>For a long test of two nodes: on MariaDB, whose news come later, and with scripts/faults.sh on PostgreSQL too.</summary>
public sealed class OnASharedDatabaseAttribute() : ClassDataAttribute(typeof(ProvidersOfLongTests));

public sealed class ProvidersOfLongTests()
    : TheoryData<string>(
        FaultSizes.OnEveryDatabase
            ? [SharedDatabases.Postgres, SharedDatabases.MySql]
            : (string[])[SharedDatabases.MySql]
    );
