using System.IO.Pipes;
using Microsoft.Win32.SafeHandles;

namespace Portal.Cli.Output;

/// <param name="isBrokenPipe">Whether the reader has merely had enough, as <c>head</c> does.</param>
internal sealed class OutputException(IOException cause, bool isBrokenPipe) : IOException($"Cannot write the output: {cause.Message}", cause)
{
    public bool IsBrokenPipe => isBrokenPipe;
}

/// <summary>One of this program's two outputs, for a job's bytes as they are.</summary>
internal sealed class RawOutput(Stream stream)
{
    public static RawOutput Stdout { get; } = new(OpenPipe() ?? Console.OpenStandardOutput());

    public static RawOutput Stderr { get; } = new(Console.OpenStandardError());

    public void Write(ReadOnlySpan<byte> bytes)
    {
        try
        {
            stream.Write(bytes);
        }
        catch (IOException error)
        {
            throw new OutputException(error, isBrokenPipe: stream is PipeStream);
        }
    }

    // The console's stream ignores a broken pipe, so "portal logs -f | head" would last as long as the job.
    private static AnonymousPipeClientStream? OpenPipe() =>
        OperatingSystem.IsLinux() && new FileInfo("/proc/self/fd/1").LinkTarget?.StartsWith("pipe:", StringComparison.Ordinal) == true
            ? new AnonymousPipeClientStream(PipeDirection.Out, new SafePipeHandle(1, ownsHandle: false))
            : null;
}
