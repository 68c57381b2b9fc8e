using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Persistence;

namespace Portal.Core.Storage;

/// <param name="Name">Its path below the folder that a job gets it in.</param>
internal sealed record WantedContent(string Name, StoredFile File);

/// <summary>Finds the bytes that a job's <c>files:</c> address stands for.</summary>
internal sealed class StoredContent(StorageRoot root)
{
    /// <summary>What a job that names this address is found by. Null for any other address.</summary>
    public static string? TermOf(string uri) =>
        FilesAddress.IsOne(uri) ? PinnedFile.Parse(uri)?.Term ?? FilesAddress.TryParse(uri)?.Term : null;

    /// <summary>A file, or those of a folder. After a final slash, they come without the folder.</summary>
    /// <param name="ownerKey">The job's owner's.</param>
    /// <param name="lent">Pinned files that somebody else has given to this very job.</param>
    public static async Task<List<WantedContent>> FindAsync(
        PortalDb db,
        Caller reader,
        string ownerKey,
        string uri,
        IReadOnlyCollection<Guid>? lent = null
    )
    {
        if (PinnedFile.Parse(uri) is { } pinned)
        {
            var found = await FindAsync(db, pinned);
            var area = found[0].File.AreaKey;
            return reader.IsAdmin || area == reader.Key || reader.IsIn(area) || lent?.Contains(pinned.Key) == true
                ? found
                : throw new PortalException(
                    Refusal.Forbidden,
                    $"The file for `{pinned.Name}` lies in an area that {reader.Name} may not use: pick another."
                );
        }

        var address = FilesAddress.Parse(uri);
        var tree = await db.LoadTreeAsync(await db.OpenAreaAsync(reader, address, ownerKey), address.Path);
        var files = tree.FindAll(file => !file.IsFolder);
        if (files.Count == 0)
        {
            throw tree.Count == 0
                ? FileAreas.Missing(address)
                : new PortalException(Refusal.NotFound, $"The folder `{address}` has no files.");
        }

        var above = uri.EndsWith('/') && files[0].Path != address.Path ? address.Path : address.Parent.Path;
        return files.ConvertAll(file => new WantedContent(file.Path[above.Length..].TrimStart('/'), file));
    }

    /// <summary>It checks no rights.</summary>
    public static async Task<List<WantedContent>> FindAsync(PortalDb db, PinnedFile pinned)
    {
        var file = await db.Set<StoredFile>()
            .SingleOrDefaultAsync(found =>
                found.Key == pinned.Key && found.State != StoredState.Uploading && !found.IsFolder
            );
        return file is not null
            ? [new WantedContent(pinned.Name, file)]
            : throw new PortalException(
                Refusal.NotFound,
                $"The file for `{pinned.Name}` has been deleted or replaced since: pick it again."
            );
    }

    /// <summary>A job that runs as the server's account could write through its link, so this checks the size and the time.</summary>
    /// <returns>The file's path on disk.</returns>
    public string RequireIntact(StoredFile file)
    {
        var found = new FileInfo(root.PathOf(file));
        if (!found.Exists)
        {
            throw new PortalException(
                Refusal.NotFound,
                $"The bytes of `{file.Path}` are not under this server's Portal:Storage:Root: upload it again, or tell an admin."
            );
        }

        // A backup of the folder may keep only whole seconds.
        var tolerance = found.LastWriteTimeUtc.Ticks % TimeSpan.TicksPerSecond == 0 ? 1000 : 1;
        return
            found.Length == file.Size
            && Math.Abs((found.LastWriteTimeUtc - file.Modified.UtcDateTime).TotalMilliseconds) < tolerance
            ? found.FullName
            : throw new PortalException(
                Refusal.Conflict,
                $"`{file.Path}` was changed on disk after its upload, perhaps by a job that wrote to it: upload it again."
            );
    }
}
