namespace Portal.Core.Workflows.Catalogue;

/// <summary>Room for one install, on the cache's file system. Disposal deletes it.</summary>
internal sealed class ScratchFolder(string path) : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateDirectory(path);

    /// <summary>A path that is not there yet.</summary>
    public string Files => Path.Combine(_folder.FullName, "files");

    public FileStream NewFile() => File.Create(Path.Combine(_folder.FullName, Path.GetRandomFileName()));

    public void Dispose() => _folder.Delete(recursive: true);
}
