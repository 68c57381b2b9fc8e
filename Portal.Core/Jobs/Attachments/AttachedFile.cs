namespace Portal.Core.Jobs.Attachments;

/// <summary>A file that a request comes with, wherever it lies while the request is planned.</summary>
internal sealed record AttachedFile(string Name, long Size, Func<Task<byte[]>> ReadAsync);
