using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Portal.Core.Persistence;

namespace Portal.Core.Jobs.Attachments;

/// <summary>A piece of an attachment. Pieces keep the memory for a large file small.</summary>
internal sealed record AttachmentChunk(Guid JobKey, string Name, long Offset, byte[] Bytes, DateTimeOffset Stored);

/// <summary>
/// Stores attachments in a shared database, since any node may run the job and no node may hold the only copy.
/// </summary>
internal sealed class SharedAttachments(Database database, TimeProvider clock)
{
    private const int ChunkBytes = 1 << 20;

    /// <summary>
    /// Chunks are stored before their job, so recent ones without a job may belong to a submission in progress.
    /// </summary>
    private static readonly TimeSpan OrphanAge = TimeSpan.FromHours(1);

    public bool InUse => database.Shared is not null;

    public async Task StoreAsync(Guid jobKey, string name, Stream content, PortalDb? transaction = null)
    {
        var buffer = new byte[ChunkBytes];
        for (
            long offset = 0;
            await content.ReadAtLeastAsync(buffer, ChunkBytes, throwOnEndOfStream: false) is > 0 and var read;
            offset += read
        )
        {
            var chunk = new AttachmentChunk(
                jobKey,
                name,
                offset,
                read == ChunkBytes ? buffer : buffer[..read],
                clock.GetUtcNow()
            );
            await (
                transaction is null ? database.WriteAsync(db => SaveAsync(db, chunk)) : SaveAsync(transaction, chunk)
            );
        }
    }

    /// <summary>False when some of it is gone.</summary>
    public async Task<bool> TryCopyAsync(
        Guid jobKey,
        Attachment attachment,
        Stream target,
        CancellationToken cancellation
    )
    {
        for (long offset = 0; offset < attachment.Size; )
        {
            var bytes = await database.ReadAsync(db =>
                db.Set<AttachmentChunk>()
                    .Where(chunk => chunk.JobKey == jobKey && chunk.Name == attachment.Name && chunk.Offset == offset)
                    .Select(chunk => chunk.Bytes)
                    .SingleOrDefaultAsync(cancellation)
            );
            if (bytes is null)
                return false;

            await target.WriteAsync(bytes, cancellation);
            offset += bytes.Length;
        }

        return true;
    }

    /// <summary>Deletes those whose job was cleaned up, or never recorded.</summary>
    public async Task DeleteOrphansAsync(CancellationToken cancellation)
    {
        var before = clock.GetUtcNow() - OrphanAge;
        var keys = await database.ReadAsync(db =>
            db.Set<AttachmentChunk>()
                .Where(chunk =>
                    chunk.Offset == 0 && chunk.Stored < before && !db.Set<Job>().Any(job => job.Key == chunk.JobKey)
                )
                .Select(chunk => chunk.JobKey)
                .Distinct()
                .ToListAsync(cancellation)
        );
        foreach (var key in keys)
        {
            await database.WriteAsync(db =>
                db.Set<AttachmentChunk>().Where(chunk => chunk.JobKey == key).ExecuteDeleteAsync(cancellation)
            );
        }
    }

    /// <summary>The unit of work forgets the chunk, so that it never holds a whole file.</summary>
    private static async Task<int> SaveAsync(PortalDb db, AttachmentChunk chunk)
    {
        var entry = db.Add(chunk);
        var saved = await db.SaveChangesAsync();
        entry.State = EntityState.Detached;
        return saved;
    }
}

internal sealed class AttachmentChunkTable : IEntityTypeConfiguration<AttachmentChunk>
{
    public void Configure(EntityTypeBuilder<AttachmentChunk> builder) =>
        builder
            .ToTable("AttachmentChunks")
            .HasKey(chunk => new
            {
                chunk.JobKey,
                chunk.Name,
                chunk.Offset,
            });
}
