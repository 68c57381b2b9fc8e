using System.Data.Common;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.Extensions.Logging;

namespace Portal.Core.Persistence;

/// <summary>Lends out short-lived contexts, one for each unit of work.</summary>
internal sealed class Database : IDisposable
{
    // SQLite has one writer at a time. Its driver waits for that turn by sleeping 150 ms, so writers queue here instead.
    private readonly SemaphoreSlim _writeTurn = new(1);
    private readonly PooledDbContextFactory<SqlitePortalDb> _contexts;
    private readonly string _file;
    private readonly string _connectionString;

    public Database(DataFolder data, ILoggerFactory loggers)
    {
        _file = data.PathOf("portal.db");
        _connectionString = new SqliteConnectionStringBuilder { DataSource = _file }.ConnectionString;
        _contexts = new(new DbContextOptionsBuilder<SqlitePortalDb>().UseSqlite(_connectionString).UseLoggerFactory(loggers).Options);
    }

    /// <summary>Whether the database failed, as opposed to the request being wrong. Such work may succeed later.</summary>
    public static bool IsFault(Exception error) => error is DbException || error.InnerException is DbException;

    public async Task MigrateAsync(CancellationToken cancellation)
    {
        try
        {
            // Made here for its mode, which SQLite copies to the write-ahead log.
            await new FileStream(_file, DataFolder.PrivateFile(FileMode.OpenOrCreate)).DisposeAsync();
            await using var db = _contexts.CreateDbContext();

            // Readers never wait for the writer. Commits stay fully synchronous, so an accepted job survives a power cut.
            await db.Database.ExecuteSqlRawAsync("PRAGMA journal_mode = WAL", cancellation);
            if (!await NeedsMigrationAsync(db, cancellation)) return;

            // The data folder's lock is held, so a migration lock can only be left from a crash. EF Core would wait on it for ever.
            await db.Database.ExecuteSqlRawAsync("DROP TABLE IF EXISTS __EFMigrationsLock", cancellation);
            await db.Database.MigrateAsync(cancellation);
        }
        catch (Exception error) when (error is DbException or IOException or UnauthorizedAccessException)
        {
            throw new StartupException($"Cannot open the database {_file}: {error.Message} Check its permissions and the free disk space, or restore it from a backup.", error);
        }
    }

    /// <summary>Runs queries whose results are not tracked.</summary>
    public async Task<T> ReadAsync<T>(Func<PortalDb, Task<T>> read)
    {
        await using var db = _contexts.CreateDbContext();
        db.ChangeTracker.QueryTrackingBehavior = QueryTrackingBehavior.NoTracking;
        return await read(db);
    }

    /// <summary>Runs work that saves changes. Keep it short: other writers wait for it.</summary>
    public async Task<T> WriteAsync<T>(Func<PortalDb, Task<T>> write)
    {
        await _writeTurn.WaitAsync();
        try
        {
            await using var db = _contexts.CreateDbContext();
            return await write(db);
        }
        finally
        {
            _writeTurn.Release();
        }
    }

    public void Dispose()
    {
        // Closing the last connection folds the write-ahead log into the database file.
        using var connection = new SqliteConnection(_connectionString);
        SqliteConnection.ClearPool(connection);
        _writeTurn.Dispose();
    }

    private async Task<bool> NeedsMigrationAsync(PortalDb db, CancellationToken cancellation)
    {
        var known = db.Database.GetMigrations().ToList();
        var applied = (await db.Database.GetAppliedMigrationsAsync(cancellation)).ToList();
        if (applied.Except(known).Any())
        {
            throw new StartupException($"The database {_file} was written by a newer Portal. Upgrade Portal, or choose another folder with --data.");
        }

        return applied.Count < known.Count;
    }
}
