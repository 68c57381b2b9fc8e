using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Persistence;

namespace Portal.Core.Storage;

/// <summary>Whose area an address means, and what is in it.</summary>
internal static class FileAreas
{
    /// <returns>The area's key.</returns>
    /// <param name="ownerKey">Whose own area is meant, if not the caller's: that of a job's owner.</param>
    public static async Task<string> OpenAreaAsync(
        this PortalDb db,
        Caller caller,
        FilesAddress address,
        string? ownerKey = null
    )
    {
        if (address.Team is null)
            return ownerKey ?? caller.Key;

        var team = await db.GetTeamAsync(address.Team, Refusal.NotFound);
        return caller.IsAdmin || caller.IsIn(team.Key)
            ? team.Key
            : throw new PortalException(
                Refusal.Forbidden,
                $"Only the members of the team {team.Name} may use its files, and {caller.Name} is none."
            );
    }

    public static IQueryable<StoredFile> StoredIn(this PortalDb db, string areaKey) =>
        db.Set<StoredFile>().Where(file => file.AreaKey == areaKey && file.State == StoredState.Stored);

    public static Task<StoredFile?> FindAtAsync(this PortalDb db, string areaKey, string path) =>
        db.StoredIn(areaKey).SingleOrDefaultAsync(file => file.Path == path);

    /// <summary>The entry at a path, and all below it.</summary>
    public static async Task<List<StoredFile>> LoadTreeAsync(this PortalDb db, string areaKey, string path)
    {
        // Tested again here, since SQLite ignores case in a prefix.
        var prefix = path.Length == 0 ? "" : $"{path}/";
        var found = await db.StoredIn(areaKey)
            .Where(file => file.Path == path || file.Path.StartsWith(prefix))
            .ToListAsync();
        return found.FindAll(file => file.IsAtOrBelow(path));
    }

    /// <exception cref="PortalException">There is none, or it is a folder.</exception>
    public static async Task<StoredFile> GetFileAsync(this PortalDb db, Caller caller, FilesAddress address) =>
        await db.FindAtAsync(await db.OpenAreaAsync(caller, address), address.Path) switch
        {
            null => throw Missing(address),
            { IsFolder: true } => throw new PortalException(
                Refusal.Invalid,
                $"`{address}` is a folder: name a file in it."
            ),
            var file => file,
        };

    public static PortalException Missing(FilesAddress address) =>
        new(Refusal.NotFound, $"There is no `{address}`: check its name on the Files page, or upload it.");

    /// <summary>Runs a change in a transaction. One runs at a time on all nodes, so it can count on what it reads.</summary>
    public static Task<T> ChangeFilesAsync<T>(this Database database, Func<PortalDb, Task<T>> change) =>
        database.WriteAsync(async db =>
        {
            await using var transaction = await db.Database.BeginTransactionAsync();
            await db.Set<StorageLock>().ExecuteUpdateAsync(set => set.SetProperty(row => row.Id, row => row.Id));
            var result = await change(db);
            await db.SaveChangesAsync();
            await transaction.CommitAsync();
            return result;
        });

    /// <summary>Adds the folder at a path, and those above it, unless they are there.</summary>
    public static async Task AddFoldersAsync(this PortalDb db, string areaKey, string path, DateTimeOffset now)
    {
        for (; path.Length > 0; path = Path.GetDirectoryName(path)!)
        {
            if (await db.FindAtAsync(areaKey, path) is { } existing)
            {
                if (!existing.IsFolder)
                {
                    throw new PortalException(
                        Refusal.Conflict,
                        $"`{path}` is a file, so it cannot be a folder too: choose another name."
                    );
                }

                return;
            }

            db.Add(
                new StoredFile
                {
                    AreaKey = areaKey,
                    Path = path,
                    FirstName = "",
                    IsFolder = true,
                    State = StoredState.Stored,
                    Modified = now,
                }
            );
        }
    }
}
