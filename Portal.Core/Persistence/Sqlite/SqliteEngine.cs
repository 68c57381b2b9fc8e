using System.Data.Common;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using Portal.Core.Files.Local;

namespace Portal.Core.Persistence.Sqlite;

/// <summary>A database in one file, for one server.</summary>
internal sealed class SqliteEngine : IDatabaseEngine, IDisposable
{
    public const string FileName = "portal.db";

    private readonly PooledDbContextFactory<SqlitePortalDb> _contexts;
    private readonly SqliteConnectionStringBuilder _connection;

    public SqliteEngine(DataFolder data, IOptions<DatabaseOptions> options, ILoggerFactory loggers)
    {
        _connection = ConnectionOf(data.Path, options.Value.ConnectionString);
        _contexts = new(CreateOptions(_connection.ConnectionString).UseLoggerFactory(loggers).Options);
    }

    public ISharedDatabase? Shared => null;

    public string Name => _connection.DataSource;

    /// <summary>The database file, with links resolved, and the files that SQLite keeps beside it.</summary>
    public string[] Files => FilesOf(LocalAccess.Resolve(_connection.DataSource));

    public static string[] FilesOf(string database) =>
        [database, $"{database}-wal", $"{database}-shm", $"{database}-journal"];

    /// <summary>A file that the setting names is relative to the data folder.</summary>
    public static SqliteConnectionStringBuilder ConnectionOf(string dataFolder, string setting)
    {
        try
        {
            var connection = new SqliteConnectionStringBuilder(setting);
            connection.DataSource = Path.Combine(
                dataFolder,
                connection.DataSource.Length > 0 ? connection.DataSource : FileName
            );
            return connection;
        }
        catch (ArgumentException error)
        {
            throw new StartupException(
                $"{DatabaseOptions.Section}:ConnectionString is not one for SQLite. "
                    + $"For another database, also set {DatabaseOptions.Section}:Provider to Postgres or MySql.",
                error
            );
        }
    }

    /// <summary>Has EF Core build the model, which it keeps for all later contexts. It opens no database.</summary>
    public static void BuildModel()
    {
        using var db = new SqlitePortalDb(CreateOptions(connection: null).Options);
        _ = db.Model.GetRelationalModel();
    }

    public PortalDb CreateContext() => _contexts.CreateDbContext();

    public async Task MigrateAsync(CancellationToken cancellation)
    {
        var file = _connection.DataSource;
        try
        {
            // Create the file here to set its permissions, which SQLite copies to the write-ahead log.
            if (!File.Exists(file))
                await new FileStream(file, DataFolder.PrivateFile(FileMode.OpenOrCreate)).DisposeAsync();

            File.SetUnixFileMode(file, DataFolder.OwnerOnlyFile);
            await using var db = CreateContext();

            // Readers never wait for the writer. Commits stay fully synchronous, so an accepted job survives a power
            // cut.
            await db.Database.ExecuteSqlRawAsync("PRAGMA journal_mode = WAL", cancellation);
            if (!await db.NeedsMigrationAsync(file, cancellation))
                return;

            // The data folder's lock is held, so a migration lock can only be left from a crash. EF Core would wait on
            // it for ever.
            await db.Database.ExecuteSqlRawAsync("DROP TABLE IF EXISTS __EFMigrationsLock", cancellation);
            await db.Database.MigrateAsync(cancellation);
        }
        catch (Exception error) when (error is DbException or IOException or UnauthorizedAccessException)
        {
            throw new StartupException(
                $"Cannot open the database {file}: {error.Message} "
                    + "Check its permissions and the free disk space, or restore it from a backup.",
                error
            );
        }
    }

    public Task<string> IdentifyAsync(CancellationToken cancellation) =>
        Task.FromResult($"{Environment.MachineName}:{LocalAccess.Resolve(_connection.DataSource)}");

    public void Dispose()
    {
        // Closing the last connection folds the write-ahead log into the database file.
        using var connection = new SqliteConnection(_connection.ConnectionString);
        SqliteConnection.ClearPool(connection);
    }

    // The check for changes without a migration builds the model twice more at a first start. A test makes it instead.
    private static DbContextOptionsBuilder<SqlitePortalDb> CreateOptions(string? connection) =>
        new DbContextOptionsBuilder<SqlitePortalDb>()
            .UseSqlite(connection)
            .ConfigureWarnings(warnings => warnings.Ignore(RelationalEventId.PendingModelChangesWarning));
}
