namespace Portal.Testing;

/// <summary>A real database server on a loopback port, in a throw-away folder.</summary>
internal interface IDatabaseServer : IAsyncDisposable
{
    /// <param name="provider">As Portal's setting names it.</param>
    static async Task<IDatabaseServer> StartAsync(string provider) =>
        provider == SharedDatabases.MySql ? await MariaDbServer.StartAsync() : await PostgresServer.StartAsync();

    /// <summary>Makes an empty database, and returns the settings that point Portal at it.</summary>
    Task<string[]> CreateDatabaseAsync();

    /// <summary>Makes a copy of a small database that nobody is using.</summary>
    Task<string[]> CopyDatabaseAsync(string[] settings);

    /// <summary>As in a crash: connections break, and the next start replays the log.</summary>
    Task StopAsync();

    Task StartAgainAsync();
}
