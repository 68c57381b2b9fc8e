using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Portal.Core.Access;
using Portal.Core.Audit;
using Portal.Core.Persistence;

namespace Portal.Core.Storage;

/// <param name="Entries">Folders first, and each kind by name.</param>
/// <param name="UsedBytes">By the whole area, with the uploads that are under way.</param>
/// <param name="Teams">Those whose areas the caller may open.</param>
internal sealed record FolderListing(
    FilesAddress Address,
    IReadOnlyList<StoredFile> Entries,
    long UsedBytes,
    long QuotaBytes,
    IReadOnlyList<string> Teams
);

/// <summary>Lists, opens, moves and deletes what is in the file areas. Every role has one.</summary>
internal sealed class FileAreaStore(
    Database database,
    StoredContent content,
    AuditLog audit,
    IOptions<StorageOptions> options,
    TimeProvider clock
)
{
    /// <summary>So that a listing, or the move of a folder, needs no pages.</summary>
    public const int MaxEntries = 20_000;

    public static IQueryable<StoredFile> CountedIn(PortalDb db, string areaKey) =>
        db.Set<StoredFile>().Where(file => file.AreaKey == areaKey && file.State != StoredState.Discarded);

    public static async Task RequireFreeEntryAsync(PortalDb db, string areaKey)
    {
        if (await CountedIn(db, areaKey).CountAsync() >= MaxEntries)
        {
            throw new PortalException(
                Refusal.TooLarge,
                $"An area may have {MaxEntries:N0} files and folders: delete some, or pack them into an archive."
            );
        }
    }

    public static PortalException Taken(FilesAddress address) =>
        new(Refusal.Conflict, $"There is a `{address}` already.");

    /// <summary>For a file, the listing has that alone.</summary>
    public Task<FolderListing> ListAsync(Caller caller, FilesAddress address) =>
        database.ReadAsync(async db =>
        {
            var area = await db.OpenAreaAsync(caller, address);
            var tree = await db.LoadTreeAsync(area, address.Path);
            if (tree.Count == 0 && address.Path.Length > 0)
                throw FileAreas.Missing(address);

            var entries = tree.Where(file =>
                    file.Path == address.Path ? !file.IsFolder : Path.GetDirectoryName(file.Path) == address.Path
                )
                .OrderBy(file => !file.IsFolder)
                .ThenBy(file => file.Name, StringComparer.OrdinalIgnoreCase);
            var teams = caller.IsAdmin
                ? await db.Set<Team>().OrderBy(team => team.FoldedName).Select(team => team.Name).ToListAsync()
                : [.. caller.Teams.Select(team => team.Name)];
            return new FolderListing(
                address,
                [.. entries],
                await CountedIn(db, area).SumAsync(file => file.Size),
                options.Value.QuotaBytes,
                teams
            );
        });

    public Task<StoredFile> GetAsync(Caller caller, FilesAddress address) =>
        database.ReadAsync(db => db.GetFileAsync(caller, address));

    public async Task<FileStream> OpenAsync(Caller caller, FilesAddress address) =>
        File.OpenRead(content.RequireIntact(await GetAsync(caller, address)));

    public Task CreateFolderAsync(Caller caller, FilesAddress address) =>
        database.ChangeFilesAsync(async db =>
        {
            var area = await db.OpenAreaAsync(caller, address);
            await RequireFreeEntryAsync(db, area);
            await db.AddFoldersAsync(area, address.Path, clock.GetUtcNow());
            return area;
        });

    /// <summary>Renames a file or a folder, or moves it within its area. It replaces nothing.</summary>
    public Task MoveAsync(Caller caller, FilesAddress from, FilesAddress to) =>
        database.ChangeFilesAsync(async db =>
        {
            var (area, tree) = await LoadExistingAsync(db, caller, from);
            if (await db.OpenAreaAsync(caller, to) != area)
                throw new PortalException(Refusal.Invalid, "A file stays in its area: upload it to the other one.");

            if (to.Path.Length == 0 || await db.FindAtAsync(area, to.Path) is not null)
                throw Taken(to);

            if (to.Path.StartsWith($"{from.Path}/", StringComparison.Ordinal))
                throw new PortalException(Refusal.Invalid, $"`{from}` cannot be moved into itself.");

            await db.AddFoldersAsync(area, to.Parent.Path, clock.GetUtcNow());
            tree.ForEach(file => file.Path = FilesAddress.Parse(to + file.Path[from.Path.Length..]).Path);
            return tree;
        });

    /// <summary>Deletes a file, or a folder with all that is in it.</summary>
    public Task DeleteAsync(Caller caller, FilesAddress address) =>
        database.ChangeFilesAsync(async db =>
        {
            var (_, tree) = await LoadExistingAsync(db, caller, address);
            tree.ForEach(file => file.State = StoredState.Discarded);

            // The team's other members may want to know who did it.
            if (address.Team is not null)
                audit.Add(db, caller, new AuditEvent("deleted", "file", address.Text));

            return tree;
        });

    private static async Task<(string Area, List<StoredFile> Tree)> LoadExistingAsync(
        PortalDb db,
        Caller caller,
        FilesAddress address
    )
    {
        if (address.Path.Length == 0)
            throw new PortalException(Refusal.Invalid, "That is the whole area: name a file or a folder in it.");

        var area = await db.OpenAreaAsync(caller, address);
        return await db.LoadTreeAsync(area, address.Path) is [_, ..] tree
            ? (area, tree)
            : throw FileAreas.Missing(address);
    }
}
