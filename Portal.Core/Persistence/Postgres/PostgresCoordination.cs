using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Npgsql;

namespace Portal.Core.Persistence.Postgres;

/// <summary>Notifications and advisory locks. Each needs a session of its own, which ends when its node dies.</summary>
internal sealed class PostgresCoordination(NpgsqlConnectionStringBuilder settings) : ISharedDatabase, IDisposable
{
    // "Portal" in ASCII, and a number.
    private const long SetupLock = 0x506f7274616c_01;
    private const long LeaderLock = 0x506f7274616c_02;

    // Triggers send each notification with its commit, so a crash cannot lose one.
    private const string Triggers = """
        CREATE OR REPLACE FUNCTION portal_announce() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
          IF TG_LEVEL = 'ROW' THEN PERFORM pg_notify('portal', current_setting('application_name') || ' ' || NEW."Number");
          ELSE PERFORM pg_notify('portal', current_setting('application_name')); END IF;
          RETURN NULL;
        END $$;
        CREATE OR REPLACE TRIGGER announce AFTER INSERT OR UPDATE OF "State", "Message", "NodeId", "MovedUp" ON "Jobs" FOR EACH ROW EXECUTE FUNCTION portal_announce();
        CREATE OR REPLACE TRIGGER announce AFTER INSERT OR UPDATE ON "RegistryVersion" EXECUTE FUNCTION portal_announce();
        CREATE OR REPLACE TRIGGER announce AFTER INSERT OR DELETE ON "QueuePause" EXECUTE FUNCTION portal_announce();
        CREATE OR REPLACE TRIGGER announce AFTER UPDATE OF "IsDraining" ON "Nodes" EXECUTE FUNCTION portal_announce();
        """;

    private readonly LeasedLock _lead = new(LeaderLock);

    // The application name holds the node's id.
    private readonly LeasedLock _nodeId = new(
        BitConverter.ToInt64(SHA256.HashData(Encoding.UTF8.GetBytes(settings.ApplicationName!)))
    );

    public static Task InstallTriggersAsync(NpgsqlConnection session, CancellationToken cancellation) =>
        RunAsync(session, Triggers, cancellation);

    /// <summary>
    /// Waits until no other node is setting the database up. Disposing of the connection releases the lock.
    /// </summary>
    public Task<NpgsqlConnection> LockForSetupAsync(CancellationToken cancellation) =>
        OpenAsync($"SELECT pg_advisory_lock({SetupLock})", session => session.CommandTimeout = 0, cancellation);

    public async Task ListenAsync(Action<RemoteChange> report, CancellationToken cancellation)
    {
        // The keep-alive detects a connection that was dropped without being closed.
        await using var session = await OpenAsync("LISTEN portal", listener => listener.KeepAlive = 10, cancellation);
        session.Notification += (_, notice) =>
        {
            var words = notice.Payload.Split(' ');
            if (words[0] != settings.ApplicationName)
            {
                var isJobChange = long.TryParse(words[^1], CultureInfo.InvariantCulture, out var number);
                report(new RemoteChange(isJobChange ? number : null));
            }
        };

        // After an outage the pool holds dead connections, each of which would fail one request.
        using (var pooled = new NpgsqlConnection(settings.ConnectionString))
            NpgsqlConnection.ClearPool(pooled);

        report(RemoteChange.Anything);
        while (true)
            await session.WaitAsync(cancellation);
    }

    public Task<bool> TryLeadAsync(TimeSpan lease, CancellationToken cancellation) =>
        TryHoldAsync(_lead, lease, cancellation);

    public Task<bool> TryHoldNodeIdAsync(TimeSpan lease, CancellationToken cancellation) =>
        TryHoldAsync(_nodeId, lease, cancellation);

    public async Task<bool> HasLeaderAsync(CancellationToken cancellation) =>
        await CountLocksAsync($"= {LeaderLock}", cancellation) > 0;

    public async Task<bool> HasSeveralNodesAsync(CancellationToken cancellation) =>
        await CountLocksAsync($"NOT IN ({LeaderLock}, {SetupLock})", cancellation) > 1;

    /// <summary>A standby has its primary's system identifier, so a failover is not taken for a copy.</summary>
    public async Task<string> IdentifyAsync(CancellationToken cancellation)
    {
        try
        {
            const string Sql = "SELECT system_identifier || '/' || current_database() FROM pg_control_system()";
            return (string)(await QueryAsync(Sql, cancellation))!;
        }
        catch (PostgresException error) when (error.SqlState == PostgresErrorCodes.InsufficientPrivilege)
        {
            return (string)(await QueryAsync("SELECT current_database()::text", cancellation))!;
        }
    }

    public void Dispose()
    {
        _lead.Release();
        _nodeId.Release();
    }

    private static async Task<object?> RunAsync(NpgsqlConnection session, string sql, CancellationToken cancellation)
    {
        await using var command = new NpgsqlCommand(sql, session);
        return await command.ExecuteScalarAsync(cancellation);
    }

    private async Task<long> CountLocksAsync(string keyCondition, CancellationToken cancellation)
    {
        var sql = $"""
            SELECT count(*) FROM pg_locks JOIN pg_database ON pg_database.oid = database
            WHERE locktype = 'advisory' AND datname = current_database()
                AND (classid::bigint << 32 | objid::bigint) {keyCondition}
            """;
        return (long)(await QueryAsync(sql, cancellation))!;
    }

    private async Task<object?> QueryAsync(string sql, CancellationToken cancellation)
    {
        await using var pooled = new NpgsqlConnection(settings.ConnectionString);
        await pooled.OpenAsync(cancellation);
        return await RunAsync(pooled, sql, cancellation);
    }

    private async Task<bool> TryHoldAsync(LeasedLock wanted, TimeSpan lease, CancellationToken cancellation)
    {
        try
        {
            // Without the time-out, a node that froze would keep its session, and so the lock, for ever.
            wanted.Session ??= await OpenAsync(
                $"SET idle_session_timeout = {(int)lease.TotalMilliseconds}",
                _ => { },
                cancellation
            );
            var sql = wanted.IsHeld ? "SELECT true" : $"SELECT pg_try_advisory_lock({wanted.Key})";
            wanted.IsHeld = await RunAsync(wanted.Session, sql, cancellation) is true;
            return wanted.IsHeld;
        }
        catch
        {
            wanted.Release();
            throw;
        }
    }

    private async Task<NpgsqlConnection> OpenAsync(
        string firstStatement,
        Action<NpgsqlConnectionStringBuilder> adjust,
        CancellationToken cancellation
    )
    {
        var own = new NpgsqlConnectionStringBuilder(settings.ConnectionString) { Pooling = false };
        adjust(own);
        var session = new NpgsqlConnection(own.ConnectionString);
        try
        {
            await session.OpenAsync(cancellation);
            await RunAsync(session, firstStatement, cancellation);
            return session;
        }
        catch
        {
            await session.DisposeAsync();
            throw;
        }
    }

    private sealed class LeasedLock(long key)
    {
        public long Key => key;

        public NpgsqlConnection? Session { get; set; }

        public bool IsHeld { get; set; }

        public void Release()
        {
            Session?.Dispose();
            Session = null;
            IsHeld = false;
        }
    }
}
