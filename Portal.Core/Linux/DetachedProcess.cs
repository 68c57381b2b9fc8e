using System.ComponentModel;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Portal.Core.Linux;

/// <summary>
/// Starts a process that is independent of the server: its own session, no shared stream, and default signal handling.
/// <see cref="System.Diagnostics.Process"/> cannot do this. It would also pass on the runtime's ignored SIGPIPE, which
/// a shell cannot undo, and which breaks pipelines such as <c>yes | head</c>.
/// </summary>
internal static unsafe partial class DetachedProcess
{
    private const short DefaultSignals = 0x04;
    private const short SetSignalMask = 0x08;
    private const short NewSession = 0x80;

    // The C library's structures are opaque; this is more than any of them needs.
    private const int OpaqueSize = 1024;

    /// <summary>
    /// Returns the process id. <see cref="ProcessExits"/> must be asked to wait for it, which also reaps it.
    /// </summary>
    /// <param name="command">The program, looked up on the server's PATH, and its arguments.</param>
    public static int Start(IReadOnlyList<string> command, IReadOnlyDictionary<string, string> environment) =>
        Spawn(command, environment, descriptors: null);

    /// <summary>
    /// Starts a process with the same default signal handling, but in this session, and with this process's streams.
    /// </summary>
    /// <param name="descriptors">What it gets instead, by the descriptor's number.</param>
    public static int StartAttached(
        IReadOnlyList<string> command,
        IReadOnlyDictionary<string, string> environment,
        IReadOnlyDictionary<int, SafeFileHandle> descriptors
    ) => Spawn(command, environment, descriptors);

    private static int Spawn(
        IReadOnlyList<string> command,
        IReadOnlyDictionary<string, string> environment,
        IReadOnlyDictionary<int, SafeFileHandle>? descriptors
    )
    {
        var actions = stackalloc byte[OpaqueSize];
        var attributes = stackalloc byte[OpaqueSize];
        var noSignals = stackalloc byte[OpaqueSize];
        var allSignals = stackalloc byte[OpaqueSize];
        var arguments = ToNative(command);
        var variables = ToNative(environment.Select(variable => $"{variable.Key}={variable.Value}"));
        Check(posix_spawn_file_actions_init(actions));
        Check(posix_spawnattr_init(attributes));
        try
        {
            short flags = DefaultSignals | SetSignalMask;
            if (descriptors is null)
            {
                flags |= NewSession;
                for (var stream = 0; stream <= 2; stream++)
                    Check(posix_spawn_file_actions_addopen(actions, stream, "/dev/null", Libc.ReadWrite, 0));
            }
            else
            {
                foreach (var (number, file) in descriptors)
                    Check(posix_spawn_file_actions_adddup2(actions, (int)file.DangerousGetHandle(), number));
            }

            // Not sigfillset, which leaves out two signals that the C library would then leave ignored.
            new Span<byte>(allSignals, OpaqueSize).Fill(0xff);
            new Span<byte>(noSignals, OpaqueSize).Clear();
            Check(posix_spawnattr_setsigmask(attributes, noSignals));
            Check(posix_spawnattr_setsigdefault(attributes, allSignals));
            Check(posix_spawnattr_setflags(attributes, flags));
            Check(posix_spawnp(out var processId, command[0], actions, attributes, arguments, variables));
            return processId;
        }
        finally
        {
            _ = posix_spawnattr_destroy(attributes);
            _ = posix_spawn_file_actions_destroy(actions);
            foreach (var text in arguments.Concat(variables))
                Marshal.FreeCoTaskMem(text);
        }
    }

    private static nint[] ToNative(IEnumerable<string> texts) => [.. texts.Select(Marshal.StringToCoTaskMemUTF8), 0];

    private static void Check(int error)
    {
        if (error != 0)
            throw new Win32Exception(error);
    }

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int posix_spawnp(
        out int processId,
        string file,
        byte* actions,
        byte* attributes,
        [In] nint[] arguments,
        [In] nint[] environment
    );

    [LibraryImport("libc")]
    private static partial int posix_spawn_file_actions_init(byte* actions);

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int posix_spawn_file_actions_addopen(
        byte* actions,
        int descriptor,
        string path,
        int flags,
        uint mode
    );

    [LibraryImport("libc")]
    private static partial int posix_spawn_file_actions_adddup2(byte* actions, int descriptor, int number);

    [LibraryImport("libc")]
    private static partial int posix_spawn_file_actions_destroy(byte* actions);

    [LibraryImport("libc")]
    private static partial int posix_spawnattr_init(byte* attributes);

    [LibraryImport("libc")]
    private static partial int posix_spawnattr_setflags(byte* attributes, short flags);

    [LibraryImport("libc")]
    private static partial int posix_spawnattr_setsigmask(byte* attributes, byte* signals);

    [LibraryImport("libc")]
    private static partial int posix_spawnattr_setsigdefault(byte* attributes, byte* signals);

    [LibraryImport("libc")]
    private static partial int posix_spawnattr_destroy(byte* attributes);
}
