using System.IO.Pipelines;

namespace Portal.Core.Archives;

/// <summary>The bytes of a job's file, wherever they are kept.</summary>
internal abstract class FileContent(long length, DateTimeOffset modified) : IDisposable
{
    /// <summary>When it was opened. A running job may have written more since.</summary>
    public long Length => length;

    public DateTimeOffset Modified => modified;

    /// <summary>Copies the bytes from one offset up to another.</summary>
    /// <returns>False if the job has truncated the file meanwhile, so that some were missing.</returns>
    public abstract Task<bool> CopyToAsync(PipeWriter target, long from, long end, CancellationToken cancellation);

    public async Task<bool> CopyToAsync(Stream target, long end, CancellationToken cancellation)
    {
        var writer = PipeWriter.Create(target, new StreamPipeWriterOptions(leaveOpen: true));
        var isWhole = await CopyToAsync(writer, 0, end, cancellation);
        await writer.CompleteAsync();
        return isWhole;
    }

    public async Task<ReadOnlyMemory<byte>> ReadStartAsync(int maxBytes)
    {
        var count = (int)Math.Min(length, maxBytes);
        using var bytes = new MemoryStream(count);
        await CopyToAsync(bytes, count, CancellationToken.None);
        return bytes.GetBuffer().AsMemory(0, (int)bytes.Length);
    }

    public async Task<byte[]> ReadEndAsync(int maxBytes, CancellationToken cancellation)
    {
        using var bytes = new MemoryStream();
        var writer = PipeWriter.Create(bytes, new StreamPipeWriterOptions(leaveOpen: true));
        await CopyToAsync(writer, Math.Max(0, length - maxBytes), length, cancellation);
        await writer.CompleteAsync();
        return bytes.ToArray();
    }

    public abstract void Dispose();
}
