namespace Portal.Core.Jobs.Attachments;

/// <summary>A file that came with a submission, and is put into the job's folder under its name.</summary>
internal sealed record Attachment(string Name, long Size);
