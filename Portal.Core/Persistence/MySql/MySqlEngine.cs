using System.Data.Common;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Update;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using MySqlConnector;

namespace Portal.Core.Persistence.MySql;

/// <summary>A MySQL or MariaDB database, which several nodes may share.</summary>
internal sealed class MySqlEngine : IDatabaseEngine, IDisposable
{
    /// <summary>
    /// Below the driver's 30-second command timeout, so that a command waiting for the locked rows gets them in time.
    /// </summary>
    private const int MaxIdleSeconds = 20;

    private readonly MySqlConnectionStringBuilder _connection;
    private readonly MySqlDataSource _pool;
    private readonly MySqlDataSource _sessions;
    private readonly MySqlCoordination _coordination;
    private readonly Lazy<DbContextOptions<MySqlPortalDb>> _options;

    public MySqlEngine(
        ThisNode node,
        IOptions<DatabaseOptions> options,
        IOptions<NodeOptions> nodes,
        ILoggerFactory loggers
    )
    {
        // A node that freezes or loses power within a transaction would keep its rows locked for hours, so the server
        // closes an idle connection. The pool lets go of its own sooner.
        var idleSeconds = Math.Min(nodes.Value.SilenceSeconds, MaxIdleSeconds);
        _connection = Parse(options.Value.ConnectionString);
        _connection.ConnectionIdleTimeout = (uint)Math.Max(1, idleSeconds / 2);

        _pool = Connect(_connection, node, idleSeconds);
        _sessions = Connect(
            new MySqlConnectionStringBuilder(_connection.ConnectionString) { Pooling = false },
            node,
            idleSeconds
        );
        _coordination = new MySqlCoordination(_pool, _sessions, node);
        _options = new(() => CreateOptions(loggers), LazyThreadSafetyMode.PublicationOnly);
    }

    public ISharedDatabase Shared => _coordination;

    public string Name => $"`{_connection.Database}` on {_connection.Server}:{_connection.Port}";

    /// <summary>
    /// With the pool among its options, EF Core would build its model anew for each engine of a process. Contexts are
    /// not reused, since one whose connection broke takes no other.
    /// </summary>
    public PortalDb CreateContext()
    {
        var db = new MySqlPortalDb(_options.Value);
        db.Database.SetDbConnection(_pool.CreateConnection(), contextOwnsConnection: true);
        return db;
    }

    public async Task MigrateAsync(CancellationToken cancellation)
    {
        try
        {
            await using var db = CreateContext();
            await using var setupLock = await _coordination.LockForSetupAsync(cancellation);
            if (await db.NeedsMigrationAsync(Name, cancellation))
            {
                // The migrations name no collation, since MySQL and MariaDB have different names for the exact one.
                await setupLock.RunAsync(
                    $"ALTER DATABASE CHARACTER SET utf8mb4 COLLATE {MySqlServer.CollationOf(setupLock)}",
                    cancellation
                );

                // Any other open connection would still give new tables the former collation.
                db.Database.SetDbConnection(setupLock);
                db.Database.SetCommandTimeout(0);
                await db.Database.MigrateAsync(cancellation);
            }

            await MySqlNews.InstallAsync(setupLock, cancellation);
        }
        catch (MySqlException error) when (error.ErrorCode == MySqlErrorCode.BinLogCreateRoutineNeedSuper)
        {
            throw new StartupException(
                $"Portal may not create its triggers in the database {Name}. As the database's admin, run `SET GLOBAL log_bin_trust_function_creators = 1`, and try again.",
                error
            );
        }
        catch (Exception error) when (Database.IsFault(error))
        {
            var cause = error as DbException ?? error.GetBaseException();
            throw new StartupException(
                $"Cannot open the MySQL database {Name}: {cause.Message.TrimEnd('.')}. "
                    + $"Check that it exists and runs, and check {DatabaseOptions.Section}:ConnectionString.",
                error
            );
        }
    }

    public async Task<string> IdentifyAsync(CancellationToken cancellation)
    {
        await using var pooled = await _pool.OpenConnectionAsync(cancellation);
        var parts = await pooled.ListAsync(
            "SELECT @@hostname, @@port, DATABASE()",
            row => $"{row[0]}:{row[1]}/{row[2]}",
            cancellation
        );
        return parts.Single();
    }

    public void Dispose()
    {
        _coordination.Dispose();
        _pool.Dispose();
        _sessions.Dispose();
    }

    private static MySqlConnectionStringBuilder Parse(string setting)
    {
        try
        {
            var connection = new MySqlConnectionStringBuilder(setting)
            {
                // EF Core's provider needs these two.
                AllowUserVariables = true,
                UseAffectedRows = false,

                // A reset would undo what each connection is set up with.
                ConnectionReset = false,
            };
            if (connection.Server.Length == 0 || connection.Database.Length == 0)
                throw new ArgumentException("It has no server, or no database.");

            // The driver's default would let one node take most of the server's default 151 connections.
            if (!connection.ContainsKey("Maximum Pool Size"))
                connection.MaximumPoolSize = 16;

            return connection;
        }
        catch (Exception error) when (error is ArgumentException or FormatException or InvalidOperationException)
        {
            // Without the cause's message, which may quote the password.
            throw new StartupException(
                $"{DatabaseOptions.Section}:ConnectionString is not one for MySQL. "
                    + "Write it as `Server=db;Database=portal;User=portal;Password=...`.",
                error
            );
        }
    }

    /// <summary>Its connections quote names, compare text and isolate transactions as PostgreSQL does.</summary>
    private static MySqlDataSource Connect(MySqlConnectionStringBuilder settings, ThisNode node, int idleSeconds) =>
        new MySqlDataSourceBuilder(settings.ConnectionString)
            .UseConnectionOpenedCallback(
                async (opened, cancellation) =>
                {
                    if (opened.Conditions == MySqlConnectionOpenedConditions.None)
                        return;

                    var setup = $"""
                        SET NAMES utf8mb4 COLLATE {MySqlServer.CollationOf(opened.Connection)};
                        SET sql_mode = 'ANSI_QUOTES,STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION', wait_timeout = {idleSeconds}, @portal_node = ?;
                        SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED
                        """;
                    await opened.Connection.RunAsync(setup, cancellation, node.Id);
                }
            )
            .Build();

    private DbContextOptions<MySqlPortalDb> CreateOptions(ILoggerFactory loggers)
    {
        var server = MySqlServer.Read(
            new MySqlConnectionStringBuilder(_connection.ConnectionString) { Pooling = false }.ConnectionString,
            Name
        );
        return new DbContextOptionsBuilder<MySqlPortalDb>()
            .UseMySql(server.Version, mysql => mysql.EnableIndexOptimizedBooleanColumns())
            .ReplaceService<IModificationCommandBatchFactory, SmallBatchFactory>()
            .AddInterceptors(new MySqlInterceptor(server.MaxPacketBytes), ListParameterInterceptor.Instance)
            .UseLoggerFactory(loggers)
            .Options;
    }
}
