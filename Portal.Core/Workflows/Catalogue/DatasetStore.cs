using Portal.Core.Linux;
using Portal.Core.Storage;

namespace Portal.Core.Workflows.Catalogue;

/// <summary>The one copy of each dataset that jobs use in place: a folder of Portal's, or a link to an admin's.</summary>
internal sealed class DatasetStore(StorageRoot root)
{
    private const string ScratchPrefix = "scratch-";

    public string PathOf(Guid package) => Path.Combine(root.Datasets, $"{package:N}");

    /// <summary>Also if it is a link to a folder that is gone.</summary>
    public bool Has(Guid package) => Path.Exists(PathOf(package));

    public ScratchFolder NewScratch() => new(Path.Combine(root.Datasets, $"{ScratchPrefix}{Guid.NewGuid():N}"));

    public void Link(Guid package, string folder) => Directory.CreateSymbolicLink(PathOf(package), folder);

    public bool LinksTo(Guid package, string folder) => new DirectoryInfo(PathOf(package)).LinkTarget == folder;

    /// <param name="files">In a folder from <see cref="NewScratch"/>.</param>
    public void Adopt(Guid package, string files)
    {
        const UnixFileMode Runnable = StorageRoot.OpenFolder & ~UnixFileMode.UserWrite;
        var folder = new DirectoryInfo(files);
        foreach (
            var entry in folder
                .EnumerateFileSystemInfos(
                    "*",
                    new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = 0 }
                )
                .Append(folder)
        )
        {
            entry.UnixFileMode = entry is DirectoryInfo ? StorageRoot.OpenFolder : Runnable;
        }

        try
        {
            Directory.Move(files, PathOf(package));
        }
        catch (IOException) when (Has(package))
        {
            // Another job needed it at the same time.
        }
    }

    /// <summary>Of an admin's folder, only the link goes.</summary>
    public void Delete(Guid package) => new ConfinedFolder(PathOf(package)).Delete();

    /// <summary>Only by age, since other nodes may be installing.</summary>
    public void DeleteUnfinished(DateTimeOffset before)
    {
        foreach (
            var scratch in new DirectoryInfo(root.Datasets)
                .GetDirectories($"{ScratchPrefix}*")
                .Where(folder => folder.LastWriteTimeUtc < before)
        )
        {
            new ConfinedFolder(scratch.FullName).Delete();
        }
    }
}
