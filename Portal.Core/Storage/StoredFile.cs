using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Portal.Core.Storage;

/// <summary>It is stored by name.</summary>
internal enum StoredState
{
    Uploading,
    Stored,

    /// <summary>Deleted or replaced. Its bytes stay while a job needs them.</summary>
    Discarded,
}

/// <summary>A file or a folder in somebody's area. Its bytes lie under its key, so a new name disturbs no job.</summary>
internal sealed class StoredFile
{
    public Guid Key { get; init; } = Guid.NewGuid();

    /// <summary>The key of a person or a team.</summary>
    public required string AreaKey { get; init; }

    public required string Path { get; set; }

    /// <summary>Its name on disk, which keeps the ending that programs go by.</summary>
    public required string FirstName { get; init; }

    public StoredState State { get; set; }

    public bool IsFolder { get; init; }

    /// <summary>During the upload, what it will have.</summary>
    public long Size { get; init; }

    /// <summary>Once it is stored, as the disk has it, which shows whether something has written to it since.</summary>
    public DateTimeOffset Modified { get; set; }

    public string? UploaderKey { get; init; }

    /// <summary>Whether the upload may take the place of a file of its name.</summary>
    public bool Replaces { get; init; }

    /// <summary>When its person or team was found to be gone.</summary>
    public DateTimeOffset? Orphaned { get; set; }

    public string Name => System.IO.Path.GetFileName(Path);

    public bool IsAtOrBelow(string path) =>
        path.Length == 0 || $"{Path}/".StartsWith($"{path}/", StringComparison.Ordinal);
}

/// <summary>The one row that a change of the file areas updates to take its turn.</summary>
internal sealed record StorageLock(int Id);

internal sealed class StorageTables : IEntityTypeConfiguration<StoredFile>, IEntityTypeConfiguration<StorageLock>
{
    public void Configure(EntityTypeBuilder<StoredFile> builder)
    {
        builder.ToTable("StoredFiles").HasKey(file => file.Key);
        builder.HasIndex(file => new { file.AreaKey, file.Path });
        builder.HasIndex(file => file.State);
    }

    public void Configure(EntityTypeBuilder<StorageLock> builder)
    {
        builder.ToTable("StorageLock").HasData(new StorageLock(1));
        builder.Property(row => row.Id).ValueGeneratedNever();
    }
}
