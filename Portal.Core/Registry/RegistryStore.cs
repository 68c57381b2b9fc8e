using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Audit;
using Portal.Core.Persistence;

namespace Portal.Core.Registry;

/// <summary>Holds the current registry in memory, and saves edits to it.</summary>
internal sealed class RegistryStore(Database database, AuditLog audit, TimeProvider clock)
{
    private volatile RegistrySnapshot _current = RegistrySnapshot.Empty;

    /// <summary>Raised when <see cref="Current"/> is another. Handlers run on the saver's thread, so they must be quick.</summary>
    public event Action? Changed;

    /// <summary>For the server's own use. What goes to a caller comes from <see cref="Read"/>.</summary>
    public RegistrySnapshot Current => _current;

    public RegistrySnapshot Read(Caller caller)
    {
        caller.Require(Role.Analyst, "read the registry");
        return _current;
    }

    public async Task LoadAsync(CancellationToken cancellation) => Publish(await database.ReadAsync(async db => new RegistrySnapshot(
        await db.Set<Cluster>().ToListAsync(cancellation),
        await db.Set<Command>().ToListAsync(cancellation),
        await db.Set<Application>().ToListAsync(cancellation))));

    /// <summary>Applies an edit to the newest registry, and saves all of its changes, with their audit entries, or none.</summary>
    public Task<RegistrySnapshot> EditAsync(Caller caller, Func<RegistrySnapshot, RegistrySnapshot> edit)
    {
        caller.Require(Role.Admin, "change the registry");
        return database.WriteAsync(async db =>
        {
            var edited = edit(_current);
            var now = DateTimeOffset.FromUnixTimeMilliseconds(clock.GetUtcNow().ToUnixTimeMilliseconds());
            if (RegistryAudit.OfRanking(_current, edited) is { } ranking) audit.Add(db, caller, ranking);
            foreach (var change in edited.ChangesSince(_current))
            {
                var told = RegistryAudit.Of(change);
                if (told is not null) audit.Add(db, caller, told);
                if (Track(db, change, fieldsChanged: told is not null, now) is { } stored) edited = edited.WithAny(stored);
            }

            await db.SaveChangesAsync();
            return Publish(edited);
        });
    }

    /// <summary>Returns the resource as it will be stored, or null for a deleted one. An edit that changes nothing leaves no trace.</summary>
    private static Resource? Track(PortalDb db, ResourceChange change, bool fieldsChanged, DateTimeOffset now)
    {
        var (before, after) = change;
        if (after is null)
        {
            db.Remove(before!);
            return null;
        }

        if (!fieldsChanged && (before as Cluster)?.Rank == (after as Cluster)?.Rank) return before;

        var stamped = after with { Created = before?.Created ?? now, Updated = fieldsChanged ? now : before!.Updated, Revision = (before?.Revision ?? 0) + 1 };
        db.Entry(stamped).State = before is null ? EntityState.Added : EntityState.Modified;
        return stamped;
    }

    private RegistrySnapshot Publish(RegistrySnapshot registry)
    {
        _current = registry;
        Changed?.Invoke();
        return registry;
    }
}
