using System.IO.Pipelines;
using Microsoft.Win32.SafeHandles;
using Portal.Core.Linux;

namespace Portal.Core.Storage;

/// <summary>Writes the bytes of an upload to disk.</summary>
internal static class UploadFiles
{
    private const int WouldBlock = 11;

    /// <summary>A connection that was cut may never say so, and would keep the next try out.</summary>
    private static readonly TimeSpan MaxSilence = TimeSpan.FromSeconds(20);

    public static PortalException TooMuch(StoredFile file) =>
        new(Refusal.TooLarge, $"The upload was begun with {file.Size:N0} bytes, and this is more: start it anew.");

    /// <summary>The kernel's lock holds across nodes, and ends with the process.</summary>
    public static SafeFileHandle OpenAlone(string path)
    {
        try
        {
            return File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.None);
        }
        catch (IOException error) when (error.HResult == WouldBlock)
        {
            throw new PortalException(
                Refusal.Conflict,
                "Another request is still writing to this upload: try again in a moment."
            );
        }
    }

    public static async Task CopyAsync(
        PipeReader source,
        SafeFileHandle target,
        long offset,
        StoredFile file,
        CancellationToken cancellation
    )
    {
        using var silence = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var pieces = new List<ReadOnlyMemory<byte>>();
        for (var isLast = false; !isLast; )
        {
            silence.CancelAfter(MaxSilence);
            var read = await ReadAsync();
            silence.CancelAfter(Timeout.InfiniteTimeSpan);
            try
            {
                if (offset + read.Buffer.Length > file.Size)
                    throw TooMuch(file);

                pieces.Clear();
                foreach (var piece in read.Buffer)
                    pieces.Add(piece);

                RandomAccess.Write(target, pieces, offset);
                offset += read.Buffer.Length;
                isLast = read.IsCompleted;
            }
            finally
            {
                source.AdvanceTo(read.Buffer.End);
            }
        }

        async ValueTask<ReadResult> ReadAsync()
        {
            try
            {
                return await source.ReadAsync(silence.Token);
            }
            catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
            {
                throw new PortalException(
                    Refusal.Conflict,
                    "No more bytes came: ask how far the upload is, and go on from there."
                );
            }
        }
    }

    /// <summary>Makes a complete file read-only, and waits until it and its folder are on disk.</summary>
    public static void Seal(string path, string folder)
    {
        File.SetUnixFileMode(path, StorageRoot.ReadOnly);
        foreach (var written in (string[])[path, folder, Path.GetDirectoryName(folder)!])
        {
            using var handle = Libc.Open(written, Libc.ReadOnly);
            if (handle is null || Libc.Sync(handle) != 0)
                throw new IOException($"Cannot write {written} to disk.");
        }
    }
}
