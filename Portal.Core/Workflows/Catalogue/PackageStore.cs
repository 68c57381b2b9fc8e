using Microsoft.EntityFrameworkCore;
using Portal.Core.Linux;
using Portal.Core.Persistence;

namespace Portal.Core.Workflows.Catalogue;

/// <summary>Keeps packages in the database, and unpacks them on this node when they are first needed.</summary>
internal sealed class PackageStore(Database database, DatasetStore datasets, DataFolder data, TimeProvider clock)
{
    private const int ChunkBytes = 1 << 20;
    private const string ScratchPrefix = "scratch-";

    // Longer than any install or submission can take, and longer than the interval between sweeps.
    private static readonly TimeSpan GracePeriod = TimeSpan.FromDays(1);

    private readonly string _cache = data.PrivateFolder("workflow-cache");

    public ScratchFolder NewScratch() => new(Path.Combine(_cache, $"{ScratchPrefix}{Guid.NewGuid():N}"));

    /// <summary>Deletes the uploads and installs that a crash cut off. Call it before the first one begins.</summary>
    public void DeleteUnfinished()
    {
        foreach (var scratch in Directory.GetDirectories(_cache, $"{ScratchPrefix}*"))
            new ConfinedFolder(scratch).Delete();
    }

    /// <summary>A package with nothing in the database, which is all that a dataset needs that is used in place.</summary>
    public async Task<Guid> RegisterAsync()
    {
        var id = Guid.NewGuid();
        await AddAsync(new WorkflowPackage { Id = id, LastUsed = clock.GetUtcNow() });
        return id;
    }

    /// <param name="unpacked">The same files in a scratch folder, which becomes this node's copy.</param>
    public async Task<Guid> SaveAsync(Stream zip, string unpacked, CancellationToken cancellation)
    {
        var id = await RegisterAsync();
        zip.Position = 0;
        for (var number = 0; zip.Position < zip.Length; number++)
        {
            // One database write per chunk, so that a large package does not block the jobs' writes.
            var bytes = new byte[Math.Min(ChunkBytes, zip.Length - zip.Position)];
            await zip.ReadExactlyAsync(bytes, cancellation);
            await AddAsync(
                new PackageChunk
                {
                    Package = id,
                    Number = number,
                    Bytes = bytes,
                }
            );
        }

        Directory.Move(unpacked, PathOf(id));
        return id;
    }

    /// <summary>Returns the folder with the package's files. Callers must not modify it.</summary>
    public async Task<string> FolderAsync(Guid id, CancellationToken cancellation)
    {
        if (datasets.Has(id))
        {
            return Directory.Exists(datasets.PathOf(id))
                ? datasets.PathOf(id)
                : throw new PortalException(
                    Refusal.NotFound,
                    "The folder that the dataset was installed from is gone: ask an admin to bring it back."
                );
        }

        if (Directory.Exists(PathOf(id)))
            return PathOf(id);

        using var scratch = NewScratch();
        await using var zip = scratch.NewFile();
        for (var number = 0; await ChunkAsync(id, number, cancellation) is { } bytes; number++)
            await zip.WriteAsync(bytes, cancellation);

        if (zip.Length == 0)
        {
            throw new PortalException(
                Refusal.NotFound,
                "The files of the workflow or of its dataset are no longer stored: run it anew from the Workflows page, or ask an admin to install it again."
            );
        }

        PackageZip.Unpack(zip, scratch.Files, long.MaxValue);
        try
        {
            Directory.Move(scratch.Files, PathOf(id));
        }
        catch (IOException) when (Directory.Exists(PathOf(id)))
        {
            // Another request unpacked it first.
        }

        return PathOf(id);
    }

    /// <summary>
    /// Restarts a package's grace period. Call it in the unit of work that detaches the package from its workflow.
    /// </summary>
    public void Release(PortalDb db, Guid id) =>
        db.Update(new WorkflowPackage { Id = id, LastUsed = clock.GetUtcNow() });

    /// <summary>
    /// Deletes packages that no workflow has used for the grace period, and this node's copies of deleted packages.
    /// </summary>
    /// <param name="pinned">The packages that unfinished jobs still need.</param>
    public async Task SweepAsync(HashSet<Guid> pinned)
    {
        var cutOff = clock.GetUtcNow() - GracePeriod;
        var old = new DirectoryInfo(_cache).GetDirectories().Where(folder => folder.LastWriteTimeUtc < cutOff).ToList();
        var expired = await database.ReadAsync(db =>
            db.Set<WorkflowPackage>()
                .Where(package =>
                    package.LastUsed < cutOff
                    && !pinned.Contains(package.Id)
                    && !db.Set<InstalledWorkflow>().Any(workflow => workflow.Package == package.Id)
                )
                .Select(package => package.Id)
                .ToListAsync()
        );
        expired.ForEach(datasets.Delete);
        datasets.DeleteUnfinished(cutOff);
        await database.WriteAsync(db =>
            db.Set<WorkflowPackage>().Where(package => expired.Contains(package.Id)).ExecuteDeleteAsync()
        );

        var storedIds = await database.ReadAsync(db =>
            db.Set<WorkflowPackage>().Select(package => package.Id).ToListAsync()
        );
        var kept = storedIds.Select(PathOf).ToHashSet();
        foreach (var folder in old.Where(folder => !kept.Contains(folder.FullName)))
            folder.Delete(recursive: true);
    }

    private string PathOf(Guid id) => Path.Combine(_cache, id.ToString("N"));

    private Task<int> AddAsync(object row) =>
        database.WriteAsync(db =>
        {
            db.Add(row);
            return db.SaveChangesAsync();
        });

    private Task<byte[]?> ChunkAsync(Guid id, int number, CancellationToken cancellation) =>
        database.ReadAsync(db =>
            db.Set<PackageChunk>()
                .Where(chunk => chunk.Package == id && chunk.Number == number)
                .Select(chunk => chunk.Bytes)
                .SingleOrDefaultAsync(cancellation)
        );
}
