using MySqlConnector;

namespace Portal.Core.Persistence.MySql;

/// <summary>Named locks and news. Each needs a session of its own, which ends when its node dies.</summary>
/// <param name="sessions">Gives connections that really close when they are disposed of.</param>
internal sealed class MySqlCoordination(MySqlDataSource pool, MySqlDataSource sessions, ThisNode node)
    : ISharedDatabase,
        IDisposable
{
    private const string Leader = "leader";

    private readonly LeasedLock _lead = new(Leader);
    private readonly LeasedLock _nodeId = new(node.Id);

    /// <summary>
    /// Waits until no other node is setting the database up. Disposing of the connection releases the lock.
    /// </summary>
    public async Task<MySqlConnection> LockForSetupAsync(CancellationToken cancellation)
    {
        var session = await sessions.OpenConnectionAsync(cancellation);
        try
        {
            await KeepOpenAsync(session, TimeSpan.FromHours(1), cancellation);
            while (!await TryLockAsync(session, "setup", waitSeconds: 5, cancellation)) { }

            return session;
        }
        catch
        {
            await session.DisposeAsync();
            throw;
        }
    }

    public async Task ListenAsync(Action<RemoteChange> report, CancellationToken cancellation)
    {
        await using var session = await sessions.OpenConnectionAsync(cancellation);
        await new MySqlNews(session, node).PollAsync(report, cancellation);
    }

    public Task<bool> TryLeadAsync(TimeSpan lease, CancellationToken cancellation) =>
        TryHoldAsync(_lead, lease, cancellation);

    public Task<bool> TryHoldNodeIdAsync(TimeSpan lease, CancellationToken cancellation) =>
        TryHoldAsync(_nodeId, lease, cancellation);

    public async Task<bool> HasLeaderAsync(CancellationToken cancellation)
    {
        await using var pooled = await pool.OpenConnectionAsync(cancellation);
        return await pooled.RunAsync($"SELECT IS_USED_LOCK({LockName("?")})", cancellation, Leader) is not DBNull;
    }

    public async Task<bool> HasSeveralNodesAsync(CancellationToken cancellation)
    {
        await using var pooled = await pool.OpenConnectionAsync(cancellation);
        return await pooled.RunAsync($"SELECT COUNT(IS_USED_LOCK({LockName("Id")})) FROM Nodes", cancellation) is > 1L;
    }

    public void Dispose()
    {
        _lead.Release();
        _nodeId.Release();
    }

    /// <summary>All databases of a server share its locks, whose names may have 64 characters.</summary>
    private static string LockName(string expression) =>
        $"SHA2(CONCAT('portal/', HEX(DATABASE()), '/', HEX({expression})), 256)";

    private static async Task<bool> TryLockAsync(
        MySqlConnection session,
        string name,
        int waitSeconds,
        CancellationToken cancellation
    ) => await session.RunAsync($"SELECT GET_LOCK({LockName("?")}, {waitSeconds})", cancellation, name) is 1 or 1L;

    private static Task<object?> KeepOpenAsync(
        MySqlConnection session,
        TimeSpan idle,
        CancellationToken cancellation
    ) => session.RunAsync($"SET wait_timeout = {(int)Math.Ceiling(idle.TotalSeconds)}", cancellation);

    private async Task<bool> TryHoldAsync(LeasedLock wanted, TimeSpan lease, CancellationToken cancellation)
    {
        try
        {
            // Without the time-out, a node that froze would keep its session, and so the lock, for ever.
            // Setting it also shows that the session is still there.
            wanted.Session ??= await sessions.OpenConnectionAsync(cancellation);
            await KeepOpenAsync(wanted.Session, lease, cancellation);
            wanted.IsHeld =
                wanted.IsHeld || await TryLockAsync(wanted.Session, wanted.Name, waitSeconds: 0, cancellation);
            return wanted.IsHeld;
        }
        catch
        {
            wanted.Release();
            throw;
        }
    }

    private sealed class LeasedLock(string name)
    {
        public string Name => name;

        public MySqlConnection? Session { get; set; }

        public bool IsHeld { get; set; }

        public void Release()
        {
            Session?.Dispose();
            Session = null;
            IsHeld = false;
        }
    }
}
