using System.Formats.Tar;
using System.IO.Compression;
using System.Text;
using System.Text.Unicode;
using Portal.Core.Files;
using Portal.Core.Jobs;
using Portal.Core.Linux;

namespace Portal.Core.Archives;

/// <summary>Writes a job's folder as a tar.gz. Links are stored as links, and names as they are served.</summary>
internal sealed class FolderPacker(
    TarWriter tar,
    PinnedPath root,
    long maxBytes,
    Func<string, FileStatus, string?>? whyLeftOut,
    CancellationToken cancellation
)
{
    /// <summary>Names what was left out, if anything was.</summary>
    public const string OmissionsFile = "genie/logs/archive.log";

    /// <summary>A tar ends with this many zeros.</summary>
    public const int EndBytes = 2 * HeaderBytes;

    private const int MaxOmissionsNamed = 1000;
    private const int HeaderBytes = 512;
    private const int MaxPathBytes = 3000;
    private const UnixFileMode Special = UnixFileMode.SetUser | UnixFileMode.SetGroup | UnixFileMode.StickyBit;

    private readonly List<string> _omissions = [];
    private readonly Dictionary<(ulong Device, ulong Inode), string> _linkedFiles = [];
    private long _bytesLeft = maxBytes;
    private bool _isEmpty = true;

    /// <param name="maxBytes">A sparse file costs a job nothing, and could keep the server packing for days.</param>
    /// <param name="whyLeftOut">Gives a reason for a file that is not to be packed.</param>
    public static void Pack(
        PinnedPath folder,
        Stream target,
        long maxBytes,
        CancellationToken cancellation,
        Func<string, FileStatus, string?>? whyLeftOut = null
    )
    {
        using var gzip = new BufferedStream(
            new GZipStream(target, CompressionLevel.Fastest, leaveOpen: true),
            16 * 1024
        );
        using var tar = new TarWriter(gzip, TarEntryFormat.Gnu, leaveOpen: true);
        var packer = new FolderPacker(tar, folder, maxBytes, whyLeftOut, cancellation);
        packer.Run();

        // TarWriter ends only an archive that has an entry.
        if (packer._isEmpty)
            gzip.Write(new byte[EndBytes]);
    }

    private static bool IsLog(string path) => path is JobDirectories.Stdout or JobDirectories.Stderr;

    private void Run()
    {
        // Add the logs first, so that the size limit leaves out other files before them.
        foreach (var name in (string[])[JobDirectories.Stdout, JobDirectories.Stderr])
        {
            using var log = root.Child(EntryName.Of(name));
            if (log is { Status.IsRegularFile: true } && ConfinedFolder.OwnerCouldRead(root.Status, log.Status))
                Add(name, log);
        }

        FolderTree.Walk(root, (path, entry) =>
        {
            if (!(IsLog(path) && entry is { Status.IsRegularFile: true }))
                Add(path, entry);
        });
        if (_omissions.Count == 0)
            return;

        using var text = new MemoryStream(
            Encoding.UTF8.GetBytes($"Left out of this archive:\n{string.Concat(_omissions)}")
        );
        tar.WriteEntry(new GnuTarEntry(TarEntryType.RegularFile, OmissionsFile) { DataStream = text });
    }

    private void Add(string path, PinnedPath? entry)
    {
        cancellation.ThrowIfCancellationRequested();
        _isEmpty = false;
        var contentBytes = entry is not null && NeedsContent(entry.Status) ? entry.Status.Size : 0;
        var size = HeaderBytes + Math.Min(contentBytes, long.MaxValue - HeaderBytes);
        var omission = entry switch
        {
            null => "it is out of the job's reach, or nested too deeply",
            { Status: { IsRegularFile: false, IsFolder: false, IsLink: false } } =>
                "it is not a file, a folder or a link",
            _ when Encoding.UTF8.GetByteCount(path) > MaxPathBytes => "its path is too long",
            { Status.IsRegularFile: true } when whyLeftOut?.Invoke(path, entry.Status) is { } reason => reason,
            _ when size > _bytesLeft => "the archive would be larger than Portal:Archives:MaxBytes",
            _ => null,
        };
        if (omission is null)
        {
            _bytesLeft -= size;
            Write(path, entry!);
        }
        else if (_omissions.Count < MaxOmissionsNamed)
        {
            _omissions.Add($"{path}: {omission}\n");
        }
    }

    /// <summary>Of a file's hard links, only the first is stored with its content.</summary>
    private bool NeedsContent(FileStatus status) => status.IsRegularFile && !_linkedFiles.ContainsKey(status.Identity);

    private void Write(string path, PinnedPath entry)
    {
        var status = entry.Status;
        using var file = NeedsContent(status) ? entry.OpenRead() : null;
        using var content = file is null ? null : new FixedLengthStream(file, status.Size, cancellation);
        var header = status switch
        {
            { IsFolder: true } => new GnuTarEntry(TarEntryType.Directory, path + "/"),
            { IsLink: true } => new GnuTarEntry(TarEntryType.SymbolicLink, path)
            {
                LinkName = PortableTarget(entry, path),
            },
            _ when content is null => new GnuTarEntry(TarEntryType.HardLink, path)
            {
                LinkName = _linkedFiles[status.Identity],
            },
            _ => new GnuTarEntry(TarEntryType.RegularFile, path) { DataStream = content },
        };
        header.Mode = status.Permissions & ~Special;
        header.ModificationTime = status.Modified;
        tar.WriteEntry(header);
        if (content is not null && status.LinkCount > 1)
            _linkedFiles.Add(status.Identity, path);
    }

    /// <summary>
    /// A link to a place in the job's folder must still lead there when the folder is elsewhere, and has escaped names.
    /// </summary>
    private string PortableTarget(PinnedPath link, string path)
    {
        var bytes = link.LinkTarget;
        var target = Encoding.UTF8.GetString(bytes);
        var rootPath = root.RealPath;
        if (!Utf8.IsValid(bytes))
        {
            using var reached = root.Follow(EntryName.Of(link.RealPathBytes));
            if (reached is not null && EscapedNames.PathOf(root, reached) is { } inside)
                target = Path.Join(rootPath, inside);
        }

        return Paths.IsWithin(target, rootPath)
            ? Path.GetRelativePath(Path.GetDirectoryName(Path.Join(rootPath, path))!, target)
            : target;
    }
}
