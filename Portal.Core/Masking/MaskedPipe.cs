using System.ComponentModel;
using Microsoft.Win32.SafeHandles;
using Portal.Core.Linux;

namespace Portal.Core.Masking;

/// <summary>Turns what was read into what is written. The result need only be valid until the next call.</summary>
internal delegate ReadOnlySpan<byte> OutputTransform(ReadOnlySpan<byte> input, bool isFinal);

/// <summary>A pipe for a job to write into, and the thread that copies it to a file.</summary>
internal sealed class MaskedPipe
{
    /// <summary>POLLHUP: no writer is left.</summary>
    private const int HangUp = 0x10;

    private readonly SafeFileHandle _readEnd;

    /// <param name="file">The descriptor of the file.</param>
    /// <param name="stop">Once it can be read, the copying ends with what is in the pipe then.</param>
    public MaskedPipe(int file, OutputTransform transform, SafeFileHandle stop)
    {
        (_readEnd, WriteEnd) = Descriptors.CreatePipe();
        Copying = Task.Factory.StartNew(
            () => Copy(file, transform, stop),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    public SafeFileHandle WriteEnd { get; }

    /// <summary>Completes when all is written. Its result is why the file could not be written, or null.</summary>
    public Task<string?> Copying { get; }

    /// <summary>Whether a process could still write to it when the copying ended.</summary>
    public bool WasCutOff { get; private set; }

    private string? Copy(int file, OutputTransform transform, SafeFileHandle stop)
    {
        // Closing the pipe after a failure ends a job that writes on, which would otherwise wait for ever.
        using var pipe = _readEnd;
        // As much as a pipe can hold, so that one last read empties it.
        var buffer = GC.AllocateUninitializedArray<byte>(Descriptors.MaxPipeBytes);
        Libc.PollEntry[] waits = [new(pipe), new(stop)];
        try
        {
            for (var isFinal = false; !isFinal; )
            {
                // It fails only when a signal interrupts it.
                if (Libc.Poll(waits, (nuint)waits.Length, -1) < 0)
                    continue;

                var count = waits[0].Happened == 0 ? 0 : Descriptors.Read(pipe, buffer);
                // A fast writer has filled it. With more room, the two wake each other less often.
                if (count == Descriptors.DefaultPipeBytes)
                    Descriptors.EnlargePipe(pipe);

                isFinal = count == 0 || waits[1].Happened != 0;
                WasCutOff = (waits[0].Happened & HangUp) == 0;
                Descriptors.WriteAll(file, transform(buffer.AsSpan(0, count), isFinal));
            }

            return null;
        }
        catch (Win32Exception error)
        {
            return error.Message;
        }
    }
}
