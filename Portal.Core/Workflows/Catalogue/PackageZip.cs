using System.IO.Compression;
using System.Text;
using Portal.Core.Linux;
using Portal.Core.Persistence;
using Portal.Core.Workflows.Manifests;

namespace Portal.Core.Workflows.Catalogue;

/// <summary>Packs and unpacks a workflow's folder, within bounds, and never reads or writes outside it.</summary>
internal static class PackageZip
{
    public const int MaxEntries = 20_000;

    private const int MaxDepth = 30;
    private const int TypeBits = 0xf000;
    private const int LinkType = 0xa000;

    // A zip made on Windows has no file modes, but its scripts must still be executable.
    private const UnixFileMode ExecutableMode =
        DataFolder.OwnerOnly
        | UnixFileMode.GroupRead
        | UnixFileMode.GroupExecute
        | UnixFileMode.OtherRead
        | UnixFileMode.OtherExecute;

    /// <summary>Lists a folder recursively, skipping <c>.git</c> and links that point outside the folder.</summary>
    public static IReadOnlyList<(string Path, FolderEntry Entry)> Contents(string folder)
    {
        var confined = new ConfinedFolder(folder);
        var found = new List<(string, FolderEntry)>();
        void Visit(string path, int depth)
        {
            foreach (var entry in confined.List(path)?.Where(entry => entry.Name != ".git") ?? [])
            {
                found.Add((Path.Join(path, entry.Name), entry));
                if (found.Count > MaxEntries || depth > MaxDepth)
                    throw TooManyEntries();
                if (entry.IsFolder)
                    Visit(Path.Join(path, entry.Name), depth + 1);
            }
        }

        Visit("", 0);
        return found;
    }

    public static void Pack(string folder, Stream to, long maxBytes)
    {
        var contents = Contents(folder);
        if (contents.Sum(item => item.Entry.Size) > maxBytes)
            throw TooLarge(maxBytes);

        using var zip = new ZipArchive(to, ZipArchiveMode.Create, leaveOpen: true);
        foreach (var (path, entry) in contents)
        {
            using var packed = zip.CreateEntry(entry.IsFolder ? $"{path}/" : path, CompressionLevel.Fastest).Open();
            if (entry.IsFolder)
                continue;

            using var file = new FileStream(
                new ConfinedFolder(folder).OpenFile(path)
                    ?? throw new WorkflowException($"`{path}` cannot be read: mend its permissions."),
                FileAccess.Read
            );
            file.CopyTo(packed);
        }
    }

    /// <param name="requireRoom">Gets what the files add up to, before the first is written.</param>
    public static void Unpack(Stream from, string folder, long maxBytes, Action<long>? requireRoom = null)
    {
        try
        {
            using var zip = new ZipArchive(from, ZipArchiveMode.Read, leaveOpen: true);
            if (zip.Entries.Count > MaxEntries)
                throw TooManyEntries();

            if (zip.Entries.Sum(entry => (double)entry.Length) > maxBytes)
                throw TooLarge(maxBytes);

            requireRoom?.Invoke(zip.Entries.Sum(entry => entry.Length));
            Directory.CreateDirectory(folder);
            // Windows writes names in its DOS code page, and Linux in UTF-8, and neither says so.
            using var asDos = new ZipArchive(
                from,
                ZipArchiveMode.Read,
                leaveOpen: true,
                CodePagesEncodingProvider.Instance.GetEncoding(437)
            );
            foreach (var (index, entry) in zip.Entries.Index())
            {
                Unpack(
                    entry,
                    entry.FullName.Contains('\uFFFD') ? asDos.Entries[index].FullName : entry.FullName,
                    folder
                );
            }
        }
        catch (Exception error) when (error is InvalidDataException or NotSupportedException or EndOfStreamException)
        {
            throw new WorkflowException(
                "This is not a zip file, or it is damaged or has a password: zip the workflow's folder again."
            );
        }
    }

    public static PortalException TooLarge(long maxBytes) =>
        new(
            Refusal.TooLarge,
            $"The workflow's files come to more than {Wording.Size(maxBytes)}: "
                + "make the data a dataset, and install that from a folder on the server or from a zip among your files. Or raise Portal:Workflows:MaxPackageBytes."
        );

    private static PortalException TooManyEntries() =>
        new(
            Refusal.TooLarge,
            $"The workflow has more than {MaxEntries:N0} files and folders, or folders more than {MaxDepth} deep: "
                + "leave some out."
        );

    private static void Unpack(ZipArchiveEntry entry, string name, string folder)
    {
        name = name.Replace('\\', '/');
        if (name.Count('/') > MaxDepth + 1)
            throw TooManyEntries();

        var path = Path.IsPathRooted(name) ? null : Names.Inside(folder, name);
        if (path is null)
        {
            throw new WorkflowException(
                $"The zip's entry `{name}` leads out of its folder: zip the workflow's folder alone."
            );
        }

        if (((entry.ExternalAttributes >> 16) & TypeBits) == LinkType)
            throw new WorkflowException($"The zip's entry `{name}` is a link: put the file itself there.");
        if (name.StartsWith("__MACOSX/", StringComparison.Ordinal))
            return;

        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            if (name.EndsWith('/'))
                return;

            using var content = entry.Open();
            using var file = new FileStream(
                path,
                new FileStreamOptions
                {
                    Mode = FileMode.Create,
                    Access = FileAccess.Write,
                    UnixCreateMode = ExecutableMode,
                }
            );
            content.CopyTo(file);

            // The limit was checked against the lengths that the zip declares.
            if (file.Length != entry.Length)
                throw new InvalidDataException();
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException && !StorageFaults.IsDiskFull(error))
        {
            var reason = error.Message.Replace(folder, "", StringComparison.Ordinal);
            throw new WorkflowException($"The zip's entry `{name}` cannot be unpacked: {reason}");
        }
    }
}
