using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Audit;
using Portal.Core.Persistence;
using Portal.Core.Registry.Executors;

namespace Portal.Core.Registry;

/// <summary>Holds the current registry in memory, and saves edits to it.</summary>
internal sealed class RegistryStore(Database database, ExecutorCatalog executors, AuditLog audit, TimeProvider clock)
{
    private volatile RegistrySnapshot _current = RegistrySnapshot.EmptyWith(executors);
    private RegistryVersion? _version;

    /// <summary>
    /// Raised when <see cref="Current"/> is replaced. Handlers run on the saving thread, so they must be quick.
    /// </summary>
    public event Action? Changed;

    /// <summary>For the server's own use. What goes to a caller comes from <see cref="Read"/>.</summary>
    public RegistrySnapshot Current => _current;

    public RegistrySnapshot Read(Caller caller)
    {
        caller.Require(Role.Analyst, "read the registry");
        return _current;
    }

    /// <summary>
    /// Reloads the registry if the copy in memory is stale, which only another node's edit can cause.
    /// </summary>
    public async Task RefreshAsync(CancellationToken cancellation)
    {
        if (await database.ReadAsync(db => db.Set<RegistryVersion>().SingleAsync(cancellation)) != _version)
            await database.WriteAsync(ReloadIfStaleAsync);
    }

    /// <summary>
    /// Applies an edit to the newest registry, and saves all of its changes, with their audit entries, or none.
    /// </summary>
    /// <param name="alongside">Makes other changes in the same transaction.</param>
    public async Task<RegistrySnapshot> EditAsync(
        Caller caller,
        Func<RegistrySnapshot, RegistrySnapshot> edit,
        Func<PortalDb, Task>? alongside = null
    )
    {
        caller.Require(Role.Admin, "change the registry");
        while (true)
        {
            if (await database.WriteAsync(db => TrySaveAsync(db, caller, edit, alongside)) is { } saved)
                return saved;
        }
    }

    /// <summary>Makes admins' edits on other nodes wait until the transaction has ended.</summary>
    public static Task LockAsync(PortalDb db) =>
        db.Set<RegistryVersion>().ExecuteUpdateAsync(set => set.SetProperty(row => row.Edits, row => row.Edits));

    /// <summary>Null when another node saved an edit first.</summary>
    private async Task<RegistrySnapshot?> TrySaveAsync(
        PortalDb db,
        Caller caller,
        Func<RegistrySnapshot, RegistrySnapshot> edit,
        Func<PortalDb, Task>? alongside
    )
    {
        var version = await ReloadIfStaleAsync(db);
        var edited = edit(_current);
        var now = DateTimeOffset.FromUnixTimeMilliseconds(clock.GetUtcNow().ToUnixTimeMilliseconds());
        if (RegistryAudit.OfRanking(_current, edited) is { } ranking)
            audit.Add(db, caller, ranking);

        foreach (var change in edited.ChangesSince(_current))
        {
            var auditEvent = RegistryAudit.Of(change);
            if (auditEvent is not null)
                audit.Add(db, caller, auditEvent);
            if (Track(db, change, fieldsChanged: auditEvent is not null, now) is { } stored)
                edited = edited.WithAny(stored);
        }

        if (!db.ChangeTracker.HasChanges() && alongside is null)
            return _current;

        await using var transaction = await db.Database.BeginTransactionAsync();
        if (alongside is not null)
            await alongside(db);
        var updatedRows = await db.Set<RegistryVersion>()
            .Where(row => row.Edits == version.Edits)
            .ExecuteUpdateAsync(set => set.SetProperty(row => row.Edits, version.Edits + 1));
        if (updatedRows == 0)
            return null;

        await db.SaveChangesAsync();
        await transaction.CommitAsync();
        return Publish(edited, version with { Edits = version.Edits + 1 });
    }

    /// <summary>
    /// Call it inside <c>Database.WriteAsync</c>, which serializes writers, so that a stale copy cannot replace a newer
    /// one.
    /// </summary>
    private async Task<RegistryVersion> ReloadIfStaleAsync(PortalDb db)
    {
        Task<List<T>> AllAsync<T>()
            where T : class => db.Set<T>().AsNoTracking().ToListAsync();

        // The tables are read one by one, so they are consistent only if the version has not changed meanwhile.
        var version = (await AllAsync<RegistryVersion>()).Single();
        while (version != _version)
        {
            var clusters = await AllAsync<Cluster>();
            var commands = await AllAsync<Command>();
            var applications = await AllAsync<Application>();
            var after = (await AllAsync<RegistryVersion>()).Single();
            if (after == version)
                Publish(new RegistrySnapshot(clusters, commands, applications, executors), version);

            version = after;
        }

        return version;
    }

    /// <summary>
    /// Returns the resource as it will be stored, or null for a deleted one. An edit that changes nothing is not saved.
    /// </summary>
    private static Resource? Track(PortalDb db, ResourceChange change, bool fieldsChanged, DateTimeOffset now)
    {
        var (before, after) = change;
        if (after is null)
        {
            db.Remove(before!);
            return null;
        }

        if (!fieldsChanged && (before as Cluster)?.Rank == (after as Cluster)?.Rank)
            return before;

        var stamped = after with
        {
            Created = before?.Created ?? now,
            Updated = fieldsChanged ? now : before!.Updated,
            Revision = (before?.Revision ?? 0) + 1,
        };
        db.Entry(stamped).State = before is null ? EntityState.Added : EntityState.Modified;
        return stamped;
    }

    private RegistrySnapshot Publish(RegistrySnapshot registry, RegistryVersion version)
    {
        _current = registry;
        _version = version;
        Changed?.Invoke();
        return registry;
    }
}
