using System.IO.Pipelines;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Portal.Core.Access;
using Portal.Core.Persistence;

namespace Portal.Core.Storage;

/// <param name="Offset">How many of its bytes have arrived.</param>
internal sealed record UploadStatus(StoredFile File, FilesAddress Address, long Offset);

/// <summary>Uploads that can go on after a cut. The length of the file on disk is how far one has come.</summary>
internal sealed class ResumableUploads(
    Database database,
    StorageRoot root,
    IOptions<StorageOptions> options,
    TimeProvider clock
)
{
    /// <summary>The most that the caller could upload into an area now, by default their own.</summary>
    public async Task<long> FindRoomAsync(Caller caller, FilesAddress? area = null)
    {
        var used = await database.ReadAsync(async db =>
            await FileAreaStore
                .CountedIn(db, area is null ? caller.Key : await db.OpenAreaAsync(caller, area))
                .SumAsync(file => file.Size)
        );
        return Math.Clamp(options.Value.QuotaBytes - used, 0, root.FindRoom());
    }

    /// <summary>Reserves its room in the quota and on the disk, so that a refusal comes before the first byte.</summary>
    public async Task<UploadStatus> BeginAsync(Caller caller, FilesAddress address, long size, bool replaces)
    {
        if (address.Path.Length == 0)
            throw new PortalException(Refusal.Malformed, "The upload has no name: give it one.");

        var file = await database.ChangeFilesAsync(async db =>
        {
            var area = await db.OpenAreaAsync(caller, address);
            var existing = await db.FindAtAsync(area, address.Path);
            if (existing is not null && (existing.IsFolder || !replaces))
                throw FileAreaStore.Taken(address);

            // One's own earlier try for this path is given up, so that it does not count twice.
            await FileAreaStore
                .CountedIn(db, area)
                .Where(other =>
                    other.State == StoredState.Uploading
                    && other.Path == address.Path
                    && other.UploaderKey == caller.Key
                )
                .ExecuteUpdateAsync(set => set.SetProperty(other => other.State, StoredState.Discarded));
            await RequireRoomAsync(db, area, size, freed: existing?.Size ?? 0);
            await db.AddFoldersAsync(area, address.Parent.Path, clock.GetUtcNow());
            return db.Add(
                new StoredFile
                {
                    AreaKey = area,
                    Path = address.Path,
                    FirstName = address.Name,
                    Size = size,
                    Modified = clock.GetUtcNow(),
                    UploaderKey = caller.Key,
                    Replaces = replaces,
                }
            ).Entity;
        });

        try
        {
            StorageRoot.CreateFolder(root.FolderOf(file), StorageRoot.OpenFolder);
            File.OpenHandle(root.PathOf(file), FileMode.CreateNew, FileAccess.Write, preallocationSize: size).Dispose();
        }
        catch (IOException)
        {
            await CancelAsync(caller, file.Key);
            throw;
        }

        return await GetAsync(caller, file.Key);
    }

    /// <summary>It also completes an upload whose server died just after the last byte.</summary>
    public async Task<UploadStatus> GetAsync(Caller caller, Guid key)
    {
        var status = await FindAsync(caller, key);
        return status.File.State == StoredState.Uploading && status.Offset == status.File.Size
            ? await CompleteAsync(caller, status)
            : status;
    }

    /// <summary>What has arrived stays, also if the rest does not.</summary>
    /// <param name="length">How many bytes are to come, if that is known.</param>
    public async Task<UploadStatus> AppendAsync(
        Caller caller,
        Guid key,
        long offset,
        long? length,
        PipeReader bytes,
        CancellationToken cancellation
    )
    {
        var status = await FindAsync(caller, key);
        if (length > status.File.Size - offset)
            throw UploadFiles.TooMuch(status.File);

        if (status.File.State == StoredState.Uploading)
        {
            using var target = UploadFiles.OpenAlone(root.PathOf(status.File));
            RequireOffset(offset, RandomAccess.GetLength(target));
            await UploadFiles.CopyAsync(bytes, target, offset, status.File, cancellation);
        }
        else
        {
            RequireOffset(offset, status.Offset);
        }

        return await GetAsync(caller, key);
    }

    /// <summary>For bytes that are on the server already. Nothing is left if they cannot all be written.</summary>
    public async Task<UploadStatus> AddAsync(
        Caller caller,
        FilesAddress address,
        long size,
        bool replaces,
        Func<Stream, Task> write
    )
    {
        var file = (await BeginAsync(caller, address, size, replaces)).File;
        try
        {
            if (size > 0)
            {
                await using var target = new FileStream(UploadFiles.OpenAlone(root.PathOf(file)), FileAccess.Write);
                await write(target);
            }

            return await GetAsync(caller, file.Key) is { File.State: StoredState.Stored } done
                ? done
                : throw new PortalException(
                    Refusal.Conflict,
                    $"`{address.Name}` changed while it was copied: try again when its job has ended."
                );
        }
        catch
        {
            await CancelAsync(caller, file.Key);
            throw;
        }
    }

    /// <summary>An upload that is complete stays.</summary>
    public Task CancelAsync(Caller caller, Guid key) =>
        database.WriteAsync(db =>
            db.Set<StoredFile>()
                .Where(file => file.Key == key && file.UploaderKey == caller.Key && file.State == StoredState.Uploading)
                .ExecuteUpdateAsync(set => set.SetProperty(file => file.State, StoredState.Discarded))
        );

    /// <summary>The caller's own that are not complete.</summary>
    public async Task<List<UploadStatus>> ListAsync(Caller caller, FilesAddress area)
    {
        var files = await database.ReadAsync(async db =>
            await FileAreaStore
                .CountedIn(db, await db.OpenAreaAsync(caller, area))
                .Where(file => file.State == StoredState.Uploading && file.UploaderKey == caller.Key)
                .OrderBy(file => file.Path)
                .ToListAsync()
        );
        return files.ConvertAll(file => new UploadStatus(file, area with { Path = file.Path }, OffsetOf(file) ?? 0));
    }

    private static PortalException Gone() =>
        new(
            Refusal.NotFound,
            "There is no such upload. It may have been given up, or you have begun another of the same name."
        );

    private static void RequireOffset(long given, long actual)
    {
        if (given != actual)
        {
            throw new PortalException(
                Refusal.Conflict,
                $"The upload has {actual:N0} bytes so far, not {given:N0}: go on from there."
            );
        }
    }

    private async Task RequireRoomAsync(PortalDb db, string area, long size, long freed)
    {
        await FileAreaStore.RequireFreeEntryAsync(db, area);
        var quota = options.Value.QuotaBytes;
        var left = Math.Max(0, quota - await FileAreaStore.CountedIn(db, area).SumAsync(file => file.Size) + freed);
        if (size > left)
        {
            throw new PortalException(
                Refusal.TooLarge,
                $"This needs {Wording.Size(size)}, and {Wording.Size(left)} of the area's {Wording.Size(quota)} are left: delete some on the Files page, or ask an admin to raise Portal:Storage:QuotaBytes."
            );
        }

        root.RequireRoom(size);
    }

    private Task<UploadStatus> FindAsync(Caller caller, Guid key) =>
        database.ReadAsync(async db =>
        {
            var file = await db.Set<StoredFile>()
                .SingleOrDefaultAsync(found =>
                    found.Key == key && found.UploaderKey == caller.Key && found.State != StoredState.Discarded
                )
                ?? throw Gone();
            var team =
                file.AreaKey == caller.Key
                    ? null
                    : await db.Set<Team>()
                        .Where(found => found.Key == file.AreaKey)
                        .Select(found => found.Name)
                        .SingleOrDefaultAsync()
                        ?? throw Gone();
            var address = new FilesAddress(team, file.Path);
            await db.OpenAreaAsync(caller, address);
            return new UploadStatus(file, address, OffsetOf(file) ?? throw Gone());
        });

    private long? OffsetOf(StoredFile file) =>
        new FileInfo(root.PathOf(file)) is { Exists: true } found ? found.Length : null;

    private async Task<UploadStatus> CompleteAsync(Caller caller, UploadStatus status)
    {
        var path = root.PathOf(status.File);
        UploadFiles.Seal(path, root.FolderOf(status.File));
        await database.ChangeFilesAsync(async db =>
        {
            if (await db.FindAsync<StoredFile>(status.File.Key) is { State: StoredState.Uploading } file)
                await PlaceAsync(db, file, File.GetLastWriteTimeUtc(path));

            return true;
        });
        return await FindAsync(caller, status.File.Key);
    }

    /// <summary>If its name was taken meanwhile, it gets another, so that neither file is lost.</summary>
    private async Task PlaceAsync(PortalDb db, StoredFile file, DateTimeOffset modified)
    {
        var (wanted, ending) = (file.Path, Path.GetExtension(file.Path));
        await db.AddFoldersAsync(file.AreaKey, Path.GetDirectoryName(wanted)!, clock.GetUtcNow());
        for (var number = 2; await db.FindAtAsync(file.AreaKey, file.Path) is { } other; number++)
        {
            if (file.Replaces && !other.IsFolder && other.Path == wanted)
            {
                other.State = StoredState.Discarded;
                break;
            }

            file.Path = $"{wanted[..^ending.Length]} ({number}){ending}";
        }

        file.State = StoredState.Stored;
        file.Modified = modified;
    }
}
