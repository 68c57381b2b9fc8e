using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Portal.Core.Files;
using Portal.Core.Files.Local;
using Portal.Core.Jobs;
using Portal.Core.Linux;
using Portal.Core.Persistence;
using Portal.Core.Storage;

namespace Portal.Core.Recovery;

/// <summary>Tells a restart, a move and a copy apart, and refuses a copy that could harm its original.</summary>
internal sealed class OriginFinder(
    Database database,
    DataFolder data,
    JobDirectories directories,
    StorageRoot storage,
    ArchiveLocations archives,
    UnrecordedHome unrecorded,
    ThisNode node,
    IOptions<NodeOptions> options
)
{
    /// <summary>Changes nothing.</summary>
    /// <exception cref="StartupException">It is a copy, and shares something with its original.</exception>
    public async Task<Origin> FindAsync(CancellationToken cancellation)
    {
        var here = await DescribeAsync(cancellation);
        var homes = await database.ReadAsync(db => db.Set<NodeHome>().ToListAsync(cancellation));
        var recorded = homes.Find(home => home.NodeId == node.Id);
        var own = recorded ?? await unrecorded.InferAsync(here);
        if (own is not null && own.IsContinuedBy(here))
            return new Origin(here, recorded, own, Original: null);

        if (recorded is null && own is not null)
            homes.Add(own);

        var replaced = homes.Find(home => home.Address == options.Value.MovedFrom);
        if (replaced is not null || homes.Count == 0)
            return new Origin(here, recorded, replaced, Original: null);

        // Nodes may have followed their database to a new place without a restart, and one of them then leads.
        var isOriginalDatabase =
            homes.Exists(home => home.DatabaseId == here.DatabaseId)
            || (database.Shared is { } shared && await shared.HasLeaderAsync(cancellation));
        if (isOriginalDatabase)
            return own is null ? new Origin(here, null, null, null) : throw SharesDatabase(own);

        foreach (var home in homes)
        {
            RefuseShared(home, home.JobsRoot, here.JobsRoot, "Portal:Jobs:Root");
            RefuseShared(home, home.ArchiveRoot, here.ArchiveRoot, "Portal:Jobs:ArchiveRoot");
            RefuseShared(home, home.StorageRoot, here.StorageRoot!, "Portal:Storage:Root");
        }

        return new Origin(here, recorded, own, own ?? homes[0]);
    }

    private static string IfMoved(NodeHome original) =>
        $"If this server replaces that one for good, start it once with --Portal:Nodes:MovedFrom={original.Address}";

    private async Task<NodeHome> DescribeAsync(CancellationToken cancellation) =>
        new()
        {
            NodeId = node.Id,
            Machine = Environment.MachineName,
            Folder = data.Path,
            FolderId = FileStatus.Of(data.Path)!.Value.LastingId,
            DatabaseId = await database.IdentifyAsync(cancellation),
            JobsRoot = LocalAccess.Resolve(directories.Root),
            StorageRoot = LocalAccess.Resolve(storage.Root),
            ArchiveRoot = archives.Root.IsLocal ? LocalAccess.Resolve(archives.Root.Path) : archives.RootUri,
        };

    private StartupException SharesDatabase(NodeHome original) =>
        new(
            database.Shared is null
                ? $"Its database belongs to the server at {original.Address}. "
                    + $"Give this one its own, in {DatabaseOptions.Section}:ConnectionString. {IfMoved(original)}"
                : $"The node id {node.Id} is in use by {original.Address}, and this data folder is a copy of that one. "
                    + $"To add a node, give it an empty data folder. {IfMoved(original)}"
        );

    private void RefuseShared(NodeHome original, string? theirs, string ours, string setting)
    {
        // Two machines may have data folders of one path, and share nothing.
        if (theirs != ours || Paths.IsWithin(ours, LocalAccess.Resolve(data.Path)))
            return;

        throw new StartupException(
            $"Its database is a copy of that of {original.Address}, and both would use {ours}, "
                + $"where each would delete the other's files. Set {setting} to a place of its own. {IfMoved(original)}"
        );
    }
}
