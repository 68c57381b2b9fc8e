using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Portal.Core.Linux;

/// <summary>
/// One file, folder or link, held by an <c>O_PATH</c> descriptor, which reads nothing and cannot block. What is checked
/// through it is what is then opened through it, whatever happens to its name meanwhile.
/// </summary>
internal sealed partial class PinnedPath : IDisposable
{
    private const int NoSuchEntry = 2;
    private const int RemoveFolder = 0x200;
    private const long ProcFileSystem = 0x9fa0;
    private static readonly int NoFollow =
        RuntimeInformation.ProcessArchitecture == Architecture.Arm64 ? 0x8000 : 0x20000;

    private readonly SafeFileHandle _handle;

    private PinnedPath(SafeFileHandle handle)
    {
        _handle = handle;
        Status = FileStatus.Of(handle) ?? default;
    }

    public FileStatus Status { get; }

    /// <summary>Where it lies now, with every link resolved.</summary>
    public string RealPath => new FileInfo(ProcPath).LinkTarget ?? "";

    public bool IsInProc
    {
        get
        {
            Span<long> fileSystem = stackalloc long[32];
            return FileSystemStatus(_handle, fileSystem) != 0 || fileSystem[0] == ProcFileSystem;
        }
    }

    /// <summary>As <see cref="RealPath"/>, for a path that need not be UTF-8.</summary>
    public byte[] RealPathBytes => ReadLink(EntryName.Of(ProcPath));

    /// <summary>What a link points to.</summary>
    public byte[] LinkTarget => ReadLink(EntryName.Of(""));

    /// <summary>A path that leads to it for as long as it is pinned.</summary>
    public string ProcPath => $"/proc/self/fd/{_handle.DangerousGetHandle()}";

    /// <summary>Follows links. Null when nothing can be reached at the path.</summary>
    public static PinnedPath? Of(string path) => Own(Libc.Open(path, Libc.PathOnly));

    /// <summary>An entry of this folder. A link is pinned itself, and never followed.</summary>
    public PinnedPath? Child(EntryName name) =>
        Own(Libc.Own(OpenAt(_handle, name.Terminated, Libc.PathOnly | Libc.CloseOnExec | NoFollow)));

    /// <summary>An entry of this folder or, if that is a link, what it leads to.</summary>
    public PinnedPath? Follow(EntryName name) =>
        Own(Libc.Own(OpenAt(_handle, name.Terminated, Libc.PathOnly | Libc.CloseOnExec)));

    /// <summary>
    /// Call it only on a regular file or a folder: opening anything else may block, or activate a device.
    /// </summary>
    public SafeFileHandle OpenRead() => Libc.Open(ProcPath, Libc.ReadOnly) ?? throw LastError();

    /// <summary>The names in this folder, read lazily.</summary>
    public IEnumerable<EntryName> Names()
    {
        // In a record of getdents64, the length is at 16 and the name at 19.
        using var folder = OpenRead();
        var records = new byte[2048];
        var call = RuntimeInformation.ProcessArchitecture == Architecture.Arm64 ? 61 : 217;
        while (ReadEntries(call, folder, records, records.Length) is not 0 and var length)
        {
            // The folder itself was removed meanwhile.
            if (length < 0 && Marshal.GetLastPInvokeError() == NoSuchEntry)
                yield break;
            if (length < 0)
                throw LastError();

            for (var at = 0; at < length; at += BitConverter.ToUInt16(records, at + 16))
            {
                var name = records[(at + 19)..(Array.IndexOf(records, (byte)0, at + 19) + 1)];
                if (name is not ([(byte)'.', 0] or [(byte)'.', (byte)'.', 0]))
                    yield return new EntryName(name);
            }
        }
    }

    /// <summary>
    /// Removes a file, a link or an empty folder from this folder. It is not an error if it is already gone.
    /// </summary>
    public void Remove(EntryName name, bool isFolder)
    {
        if (
            UnlinkAt(_handle, name.Terminated, isFolder ? RemoveFolder : 0) != 0
            && Marshal.GetLastPInvokeError() != NoSuchEntry
        )
        {
            throw LastError();
        }
    }

    public void Move(EntryName name, PinnedPath folder, EntryName newName)
    {
        if (RenameAt(_handle, name.Terminated, folder._handle, newName.Terminated) != 0)
            throw LastError();
    }

    public void SetPermissions(UnixFileMode mode) => File.SetUnixFileMode(ProcPath, mode);

    /// <summary>Writes all that is pending on its file system to disk.</summary>
    public void SyncFileSystem()
    {
        using var opened = OpenRead();
        if (SyncFileSystem(opened) != 0)
            throw LastError();
    }

    public void Dispose() => _handle.Dispose();

    private static PinnedPath? Own(SafeFileHandle? handle) => handle is null ? null : new PinnedPath(handle);

    private static IOException LastError() => new($"{Marshal.GetLastPInvokeErrorMessage()}.");

    private byte[] ReadLink(EntryName name)
    {
        Span<byte> target = stackalloc byte[4096];
        var length = (int)ReadLink(_handle, name.Terminated, target, target.Length);
        return target[..Math.Max(0, length)].ToArray();
    }

    [LibraryImport("libc", EntryPoint = "openat", SetLastError = true)]
    private static partial int OpenAt(SafeFileHandle folder, ReadOnlySpan<byte> name, int flags);

    [LibraryImport("libc", EntryPoint = "unlinkat", SetLastError = true)]
    private static partial int UnlinkAt(SafeFileHandle folder, ReadOnlySpan<byte> name, int flags);

    [LibraryImport("libc", EntryPoint = "renameat", SetLastError = true)]
    private static partial int RenameAt(
        SafeFileHandle folder,
        ReadOnlySpan<byte> name,
        SafeFileHandle newFolder,
        ReadOnlySpan<byte> newName
    );

    [LibraryImport("libc", EntryPoint = "readlinkat")]
    private static partial nint ReadLink(SafeFileHandle link, ReadOnlySpan<byte> name, Span<byte> target, nint size);

    // By its number, since glibc has a function for getdents64 only from 2.30 on.
    [LibraryImport("libc", EntryPoint = "syscall", SetLastError = true)]
    private static partial nint ReadEntries(nint call, SafeFileHandle folder, Span<byte> records, nint size);

    [LibraryImport("libc", EntryPoint = "fstatfs")]
    private static partial int FileSystemStatus(SafeFileHandle file, Span<long> status);

    [LibraryImport("libc", EntryPoint = "syncfs", SetLastError = true)]
    private static partial int SyncFileSystem(SafeFileHandle file);
}
