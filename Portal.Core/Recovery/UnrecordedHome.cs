using Microsoft.EntityFrameworkCore;
using Portal.Core.Files;
using Portal.Core.Files.Local;
using Portal.Core.Jobs;
using Portal.Core.Linux;
using Portal.Core.Nodes;
using Portal.Core.Persistence;

namespace Portal.Core.Recovery;

/// <summary>Format 1 did not record where a node was. Its last job's archive location tells.</summary>
internal sealed class UnrecordedHome(Database database, DataFolder data, ArchiveLocations archives)
{
    /// <summary>Null when nothing says that the data folder was ever elsewhere.</summary>
    public async Task<NodeHome?> InferAsync(NodeHome here)
    {
        var machine = await database.ReadAsync(db =>
            db.Set<Node>().Where(node => node.Id == here.NodeId).Select(node => node.Name).SingleOrDefaultAsync()
        );
        if (machine is null || await LastLocationAsync(here.NodeId) is not { } location)
            return null;

        var archive = FileAddress.Parse(location);
        var isInRoot = ArchiveLocations.FolderOf(location) == archives.RootUri;
        if (!isInRoot && DataFolderOf(archive) is { } folder)
        {
            return here with
            {
                Machine = machine,
                Folder = folder,
                StorageRoot = null,
                FolderId = WasServed(folder) ? FileStatus.Of(folder)!.Value.LastingId : here.FolderId,
                DatabaseId = database.Shared is null ? "" : here.DatabaseId,
                ArchiveRoot = LocalAccess.Resolve(Path.GetDirectoryName(archive.Path)!),
            };
        }

        // The archives are outside the data folder. Here, where no server has run yet, they can only be another's.
        var isBackup = database.Shared is null && !WasServed(data.Path);
        if (!isBackup || Paths.IsWithin(archive.Path, data.Path))
            return null;

        return here with
        {
            Machine = machine,
            Folder = "unknown",
            StorageRoot = null,
            FolderId = "",
            DatabaseId = "",
            ArchiveRoot = isInRoot ? here.ArchiveRoot : "",
        };
    }

    private static bool WasServed(string folder) => File.Exists(Path.Combine(folder, "control/supervisor.sh"));

    private Task<string?> LastLocationAsync(string nodeId) =>
        database.ReadAsync(db =>
        {
            var jobs = db.Set<Job>().Where(job => job.ArchiveLocation != null);
            if (database.Shared is not null)
                jobs = jobs.Where(job => job.NodeId == nodeId && job.IsArchived);

            return jobs.OrderByDescending(job => job.Number).Select(job => job.ArchiveLocation).FirstOrDefaultAsync();
        });

    /// <summary>Null unless the archive lies in what was this node's data folder, and is not any more.</summary>
    private string? DataFolderOf(FileAddress archive)
    {
        var folder = new FileInfo(archive.Path).Directory!;
        if (!archive.IsLocal || folder.Name != ArchiveLocations.DefaultFolder || folder.Parent!.FullName == data.Path)
            return null;

        // With several nodes, it may lie in the folder of the one that accepted the job.
        var cameAlong = File.Exists(Path.Combine(data.PathOf(folder.Name), archive.Name));
        var wasDataFolder = !folder.Parent.Exists || WasServed(folder.Parent.FullName);
        return cameAlong || (database.Shared is null && wasDataFolder) ? folder.Parent.FullName : null;
    }
}
