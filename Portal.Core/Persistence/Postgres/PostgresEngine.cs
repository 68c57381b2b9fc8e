using System.Data.Common;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using Npgsql;

namespace Portal.Core.Persistence.Postgres;

/// <summary>A PostgreSQL database, which several nodes may share.</summary>
internal sealed class PostgresEngine : IDatabaseEngine, IDisposable
{
    /// <summary>
    /// Below the driver's 30-second command timeout, so that a command waiting for the locked rows gets them in time.
    /// </summary>
    private const int MaxIdleTransactionSeconds = 20;

    private readonly NpgsqlConnectionStringBuilder _connection;
    private readonly PooledDbContextFactory<PostgresPortalDb> _contexts;
    private readonly PostgresCoordination _coordination;

    public PostgresEngine(
        ThisNode node,
        IOptions<DatabaseOptions> options,
        IOptions<NodeOptions> nodes,
        ILoggerFactory loggers
    )
    {
        try
        {
            _connection = new NpgsqlConnectionStringBuilder(options.Value.ConnectionString)
            {
                ApplicationName = $"portal-{node.Id}",
            };
            if (string.IsNullOrEmpty(_connection.Host))
                throw new ArgumentException("It has no host.");
        }
        catch (ArgumentException error)
        {
            // Without the cause's message, which may quote the password.
            throw new StartupException(
                $"{DatabaseOptions.Section}:ConnectionString is not one for PostgreSQL. "
                    + "Write it as `Host=db;Database=portal;Username=portal;Password=...`.",
                error
            );
        }

        // The driver's default would let one node take all of PostgreSQL's default 100 connections.
        if (!_connection.ShouldSerialize("Maximum Pool Size"))
            _connection.MaxPoolSize = 16;

        // A node that freezes or loses power within a transaction would keep its rows locked for hours, and block the
        // other nodes' queue.
        var idleSeconds = Math.Min(nodes.Value.SilenceSeconds, MaxIdleTransactionSeconds);
        _connection.Options = $"-c idle_in_transaction_session_timeout={idleSeconds}s {_connection.Options}".TrimEnd();
        _contexts = new(
            new DbContextOptionsBuilder<PostgresPortalDb>()
                .UseNpgsql(_connection.ConnectionString)
                .AddInterceptors(new TextSanitizingInterceptor())
                .UseLoggerFactory(loggers)
                .Options
        );
        _coordination = new PostgresCoordination(_connection);
    }

    public ISharedDatabase Shared => _coordination;

    public string Name => $"`{_connection.Database}` on {_connection.Host}:{_connection.Port}";

    public PortalDb CreateContext() => _contexts.CreateDbContext();

    public async Task MigrateAsync(CancellationToken cancellation)
    {
        try
        {
            // EF Core's own lock is on its history table, so it cannot keep two new nodes from both creating that
            // table.
            await using var setupLock = await _coordination.LockForSetupAsync(cancellation);
            if (setupLock.PostgresParameters["server_encoding"] is not "UTF8" and var encoding)
            {
                throw new StartupException(
                    $"The PostgreSQL database {Name} is in {encoding}, and Portal needs UTF8. Make one with `createdb --encoding UTF8 --template template0`, and move any data there with pg_dump."
                );
            }

            // A migration of a large table takes minutes. The context pool resets the timeout.
            await using var db = CreateContext();
            db.Database.SetCommandTimeout(0);
            if (await db.NeedsMigrationAsync(Name, cancellation))
                await db.Database.MigrateAsync(cancellation);

            await PostgresCoordination.InstallTriggersAsync(setupLock, cancellation);
        }
        catch (Exception error) when (Database.IsFault(error) || error is System.Net.Sockets.SocketException)
        {
            var cause = error as DbException ?? error.GetBaseException();
            throw new StartupException(
                $"Cannot open the PostgreSQL database {Name}: {cause.Message.TrimEnd('.')}. "
                    + $"Check that it exists and runs, and check {DatabaseOptions.Section}:ConnectionString.",
                error
            );
        }
    }

    public Task<string> IdentifyAsync(CancellationToken cancellation) => _coordination.IdentifyAsync(cancellation);

    public void Dispose()
    {
        _coordination.Dispose();
        using var connection = new NpgsqlConnection(_connection.ConnectionString);
        NpgsqlConnection.ClearPool(connection);
    }
}
