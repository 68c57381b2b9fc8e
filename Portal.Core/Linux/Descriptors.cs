using System.ComponentModel;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Portal.Core.Linux;

/// <summary>
/// Pipes, and writes to a descriptor that this process inherited. <see cref="FileStream"/> keeps an offset of its own,
/// which does not suit a file that others append to as well.
/// </summary>
internal static partial class Descriptors
{
    private const int Interrupted = 4;
    private const int GetFlags = 1;
    private const int SetPipeSize = 1031;

    public const int DefaultPipeBytes = 64 << 10;
    public const int MaxPipeBytes = 1 << 20;

    public static bool IsOpen(int descriptor) => fcntl(descriptor, GetFlags, 0) >= 0;

    public static (SafeFileHandle ReadEnd, SafeFileHandle WriteEnd) CreatePipe()
    {
        Span<int> ends = stackalloc int[2];
        if (pipe2(ends, Libc.CloseOnExec) != 0)
            throw new Win32Exception();

        return (Libc.Own(ends[0])!, Libc.Own(ends[1])!);
    }

    /// <summary>Past the account's quota the pipe keeps its size, and is only slower.</summary>
    public static void EnlargePipe(SafeFileHandle pipe) =>
        _ = fcntl((int)pipe.DangerousGetHandle(), SetPipeSize, MaxPipeBytes);

    /// <returns>0 at the end.</returns>
    public static int Read(SafeFileHandle file, Span<byte> buffer)
    {
        while (true)
        {
            if (read(file, buffer, buffer.Length) is >= 0 and var count)
                return (int)count;

            ThrowUnlessInterrupted();
        }
    }

    public static void WriteAll(int descriptor, ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            if (write(descriptor, bytes, bytes.Length) is >= 0 and var count)
                bytes = bytes[(int)count..];
            else
                ThrowUnlessInterrupted();
        }
    }

    /// <summary>Waits for a child to end, and returns its exit code as a shell reports it.</summary>
    public static int WaitForExit(int childId)
    {
        int status;
        while (Libc.WaitForChild(childId, out status, 0) < 0)
            ThrowUnlessInterrupted();

        var signal = status & 0x7f;
        return signal == 0 ? (status >> 8) & 0xff : 128 + signal;
    }

    private static void ThrowUnlessInterrupted()
    {
        if (Marshal.GetLastPInvokeError() != Interrupted)
            throw new Win32Exception();
    }

    [LibraryImport("libc", SetLastError = true)]
    private static partial int pipe2(Span<int> ends, int flags);

    [LibraryImport("libc")]
    private static partial int fcntl(int descriptor, int command, int argument);

    [LibraryImport("libc", SetLastError = true)]
    private static partial nint read(SafeFileHandle file, Span<byte> buffer, nint count);

    [LibraryImport("libc", SetLastError = true)]
    private static partial nint write(int descriptor, ReadOnlySpan<byte> bytes, nint count);
}
