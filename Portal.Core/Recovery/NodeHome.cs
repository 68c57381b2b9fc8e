using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Portal.Core.Linux;

namespace Portal.Core.Recovery;

/// <summary>Where a node last started. A copy of the database still names the original's place.</summary>
internal sealed record NodeHome
{
    public required string NodeId { get; init; }

    public required string Machine { get; init; }

    /// <summary>The path of the data folder.</summary>
    public required string Folder { get; init; }

    /// <summary>Survives a rename of the folder and a new container around it, but not a copy.</summary>
    public required string FolderId { get; init; }

    /// <summary>Differs between a database and its copy.</summary>
    public required string DatabaseId { get; init; }

    /// <summary>With links resolved, as is a local <see cref="ArchiveRoot"/>.</summary>
    public required string JobsRoot { get; init; }

    public required string ArchiveRoot { get; init; }

    /// <summary>Null for a node that last started before there were file areas.</summary>
    public string? StorageRoot { get; init; }

    /// <summary>How messages and <see cref="NodeOptions.MovedFrom"/> name it.</summary>
    public string Address => $"{Machine}:{Folder}";

    /// <summary>Whether the folder is the same one, which may have been renamed or restored since.</summary>
    public bool IsContinuedBy(NodeHome here)
    {
        if (NodeId != here.NodeId)
            return false;
        if (Address == here.Address)
            return true;

        // A file system's snapshot has its original's id, and can be mounted beside it.
        var hasTwin =
            FileStatus.Of(Folder) is { } original
            && original.LastingId == FolderId
            && original.Identity != FileStatus.Of(here.Folder)?.Identity;
        return FolderId == here.FolderId && !hasTwin;
    }
}

internal sealed class NodeHomeTable : IEntityTypeConfiguration<NodeHome>
{
    public void Configure(EntityTypeBuilder<NodeHome> builder) =>
        builder.ToTable("NodeHomes").HasKey(home => home.NodeId);
}
