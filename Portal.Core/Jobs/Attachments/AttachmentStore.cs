using Microsoft.Extensions.Options;

namespace Portal.Core.Jobs.Attachments;

/// <summary>Keeps attachments as they were sent. A job gets copies, so it can be staged again whatever it did to them.</summary>
internal sealed class AttachmentStore(DataFolder data, IOptions<JobOptions> options)
{
    private readonly string _root = data.PrivateFolder("attachments");

    /// <summary>Starts collecting the files of one submission.</summary>
    public AttachmentSet Begin()
    {
        var key = Guid.NewGuid();
        return new AttachmentSet(key, FolderOf(key), options.Value);
    }

    public string PathOf(Job job, Attachment attachment) => Path.Combine(FolderOf(job.Key), attachment.Name);

    /// <summary>Reads a stored attachment. It checks no rights.</summary>
    public Stream Open(Job job, Attachment attachment)
    {
        try
        {
            return File.OpenRead(PathOf(job, attachment));
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new PortalException(Refusal.NotFound, $"The attachment `{attachment.Name}` of the job `{job.Id}` is no longer stored: submit the job with the file attached anew.");
        }
    }

    private string FolderOf(Guid key) => Path.Combine(_root, key.ToString("N"));
}
