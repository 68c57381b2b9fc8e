using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Persistence;

namespace Portal.Core.Registry;

/// <summary>Holds the current registry in memory, and saves edits to it.</summary>
internal sealed class RegistryStore(Database database, TimeProvider clock)
{
    private volatile RegistrySnapshot _current = RegistrySnapshot.Empty;

    public RegistrySnapshot Current => _current;

    public async Task LoadAsync(CancellationToken cancellation) => _current = await database.ReadAsync(async db => new RegistrySnapshot(
        await db.Set<Cluster>().ToListAsync(cancellation),
        await db.Set<Command>().ToListAsync(cancellation),
        await db.Set<Application>().ToListAsync(cancellation)));

    /// <summary>Applies an edit to the newest registry, and saves all of its changes or none.</summary>
    public Task<RegistrySnapshot> EditAsync(Caller caller, Func<RegistrySnapshot, RegistrySnapshot> edit)
    {
        caller.Require(Role.Admin, "change the registry");
        return database.WriteAsync(async db =>
        {
            var edited = edit(_current);
            var now = DateTimeOffset.FromUnixTimeMilliseconds(clock.GetUtcNow().ToUnixTimeMilliseconds());
            foreach (var (before, after) in edited.ChangesSince(_current))
            {
                if (after is null)
                {
                    db.Remove(before!);
                    continue;
                }

                var stamped = after with { Created = before?.Created ?? now, Updated = now, Revision = (before?.Revision ?? 0) + 1 };
                db.Entry(stamped).State = before is null ? EntityState.Added : EntityState.Modified;
                edited = stamped switch
                {
                    Cluster cluster => edited.With(cluster),
                    Command command => edited.With(command),
                    _ => edited.With((Application)stamped),
                };
            }

            await db.SaveChangesAsync();
            return _current = edited;
        });
    }
}
