using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Portal.Core.Persistence;

namespace Portal.Core.Jobs.Attachments;

/// <summary>
/// Keeps attachments as they were sent. A job gets copies, so it can be staged again whatever it did to them.
/// </summary>
internal sealed class AttachmentStore(DataFolder data, SharedAttachments shared, IOptions<JobOptions> options)
{
    public const string FolderName = "attachments";

    private readonly string _root = data.PrivateFolder(FolderName);

    /// <summary>Holds a folder for each job, named by its key.</summary>
    public string Root => _root;

    /// <summary>Starts collecting the files of one submission.</summary>
    public AttachmentSet Begin()
    {
        var key = Guid.NewGuid();
        return new AttachmentSet(key, FolderOf(key), shared, options.Value);
    }

    /// <summary>Deletes the uploads that a crash cut off. Call it before the server takes requests.</summary>
    public void DeleteUnfinished()
    {
        foreach (var part in Directory.GetFileSystemEntries(_root, $"*{AttachmentSet.PartSuffix}"))
            new Linux.ConfinedFolder(part).Delete();
    }

    public string PathOf(Job job, Attachment attachment) => Path.Combine(FolderOf(KeyOf(job)), attachment.Name);

    /// <summary>Reads a stored attachment. It checks no rights.</summary>
    public async Task<Stream> OpenAsync(Job job, Attachment attachment, CancellationToken cancellation)
    {
        if (!shared.InUse)
        {
            return File.Exists(PathOf(job, attachment))
                ? File.OpenRead(PathOf(job, attachment))
                : throw NoLongerStored(job, attachment);
        }

        var copy = File.Create(FolderOf(Guid.NewGuid()) + AttachmentSet.PartSuffix, 0, FileOptions.DeleteOnClose);
        try
        {
            if (!await shared.TryCopyAsync(KeyOf(job), attachment, copy, cancellation))
                throw NoLongerStored(job, attachment);

            copy.Position = 0;
            return copy;
        }
        catch
        {
            await copy.DisposeAsync();
            throw;
        }
    }

    /// <summary>Writes a stored attachment to a new file.</summary>
    public async Task CopyAsync(Job job, Attachment attachment, string path, CancellationToken cancellation)
    {
        if (!shared.InUse)
        {
            File.Copy(
                File.Exists(PathOf(job, attachment)) ? PathOf(job, attachment) : throw NoLongerStored(job, attachment),
                path
            );
            return;
        }

        await using var copy = new FileStream(path, FileMode.CreateNew);
        if (!await shared.TryCopyAsync(KeyOf(job), attachment, copy, cancellation))
            throw NoLongerStored(job, attachment);
    }

    private static Guid KeyOf(Job job) => job.AttachmentsKey ?? job.Key;

    private static PortalException NoLongerStored(Job job, Attachment attachment) =>
        new(
            Refusal.NotFound,
            $"The attachment `{attachment.Name}` of the job `{job.Id}` is no longer stored: "
                + "submit the job with the file attached anew."
        );

    public void Delete(Job job) => new Linux.ConfinedFolder(FolderOf(job.Key)).Delete();

    /// <summary>Part of the unit of work that gives a job a new key.</summary>
    public Task ChangeKeyAsync(PortalDb db, Guid key, Guid newKey)
    {
        if (Directory.Exists(FolderOf(key)) && !Directory.Exists(FolderOf(newKey)))
            Directory.Move(FolderOf(key), FolderOf(newKey));

        return db.Set<AttachmentChunk>()
            .Where(chunk => chunk.JobKey == key)
            .ExecuteUpdateAsync(row => row.SetProperty(chunk => chunk.JobKey, newKey));
    }

    private string FolderOf(Guid key) => Path.Combine(_root, key.ToString("N"));
}
