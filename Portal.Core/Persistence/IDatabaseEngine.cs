namespace Portal.Core.Persistence;

/// <summary>What differs between the kinds of database.</summary>
internal interface IDatabaseEngine
{
    /// <summary>Null for a database that only this server uses.</summary>
    ISharedDatabase? Shared { get; }

    /// <summary>Which database this is, for a message. It holds no password.</summary>
    string Name { get; }

    PortalDb CreateContext();

    /// <exception cref="StartupException">The database cannot be used.</exception>
    Task MigrateAsync(CancellationToken cancellation);

    /// <summary>A name that is the same for all who use this database, and differs for a copy of it.</summary>
    Task<string> IdentifyAsync(CancellationToken cancellation);
}

/// <summary>How the nodes that share a database learn of each other's changes, and choose a leader.</summary>
internal interface ISharedDatabase
{
    /// <summary>
    /// Reports other nodes' changes until the connection fails. The first report is
    /// <see cref="RemoteChange.Anything"/>.
    /// </summary>
    Task ListenAsync(Action<RemoteChange> report, CancellationToken cancellation);

    /// <summary>
    /// Takes or keeps the lead. A leader that does not ask again within <paramref name="lease"/> loses it.
    /// </summary>
    /// <exception cref="System.Data.Common.DbException">The database failed, and the lead is lost.</exception>
    Task<bool> TryLeadAsync(TimeSpan lease, CancellationToken cancellation);

    /// <summary>Takes or keeps this node's id, in the same way. False while another server has it.</summary>
    Task<bool> TryHoldNodeIdAsync(TimeSpan lease, CancellationToken cancellation);

    Task<bool> HasLeaderAsync(CancellationToken cancellation);

    /// <summary>Whether more than one node holds its id now.</summary>
    Task<bool> HasSeveralNodesAsync(CancellationToken cancellation);
}

/// <param name="JobNumber">Null for a change of something that all nodes keep in memory, such as the registry.</param>
internal sealed record RemoteChange(long? JobNumber, bool NeedsFullReload = false)
{
    public static RemoteChange Anything { get; } = new(null, NeedsFullReload: true);
}
