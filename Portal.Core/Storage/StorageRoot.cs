using Microsoft.Extensions.Options;

namespace Portal.Core.Storage;

/// <summary>
/// Where the files lie that jobs use in place. A job's account may read them, but cannot list their folders, so it reaches
/// only those whose random key it was given.
/// </summary>
internal sealed class StorageRoot(IOptions<StorageOptions> options, DataFolder data)
{
    public const UnixFileMode ReadOnly = UnixFileMode.UserRead | UnixFileMode.GroupRead | UnixFileMode.OtherRead;

    public const UnixFileMode OpenFolder = DataFolder.PassThrough | ReadOnly;

    /// <summary>What an upload must leave free, so that jobs and the database can go on.</summary>
    private const long ReserveBytes = 256 << 20;

    public string Root { get; } =
        options.Value.Root is [_, ..] root ? Path.TrimEndingDirectorySeparator(root) : data.PathOf("storage");

    public string Datasets => Path.Combine(Root, "datasets");

    private string Files => Path.Combine(Root, "files");

    /// <summary>Makes a folder whose mode does not depend on the server's umask.</summary>
    public static void CreateFolder(string path, UnixFileMode mode)
    {
        if (!Directory.Exists(path))
            Directory.CreateDirectory(path).UnixFileMode = mode;
    }

    public void Create()
    {
        try
        {
            foreach (var folder in (string[])[Root, Files, Datasets])
                CreateFolder(folder, DataFolder.PassThrough);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new StartupException(
                $"Cannot write to {Root}: {error.Message} Mend its permissions, or change Portal:Storage:Root.",
                error
            );
        }
    }

    public string FolderOf(StoredFile file) => Path.Combine(Files, $"{file.Key:N}");

    public string PathOf(StoredFile file) => Path.Combine(FolderOf(file), file.FirstName);

    public void Delete(StoredFile file)
    {
        if (Directory.Exists(FolderOf(file)))
            Directory.Delete(FolderOf(file), recursive: true);
    }

    /// <summary>Some network file systems report no size at all, and then count as having room.</summary>
    public long FindRoom() =>
        new DriveInfo(Root) is { TotalSize: > 0 } drive
            ? Math.Max(0, drive.AvailableFreeSpace - ReserveBytes)
            : long.MaxValue;

    /// <exception cref="PortalException">The disk has no room for so much.</exception>
    public void RequireRoom(long bytes)
    {
        if (FindRoom() is var room && bytes > room)
        {
            throw new PortalException(
                Refusal.TooLarge,
                $"The server's disk has room for {Wording.Size(room)}, and this needs {Wording.Size(bytes)}: delete some files, or tell an admin."
            );
        }
    }
}
