namespace Portal.Core.Workflows.Manifests;

/// <summary>
/// Finds the manifest of an app: <c>cloudgene.yaml</c>, <c>cloudgene.yml</c>, any other YAML file that is one, and then
/// the same in subfolders.
/// </summary>
internal static class ManifestFinder
{
    /// <summary>In a package, holds the path of the manifest that was named at the install.</summary>
    public const string ChoiceFile = ".portal-manifest";

    private const int MaxDepth = 4;

    private static readonly string[] UsualNames = ["cloudgene.yaml", "cloudgene.yml"];

    /// <param name="path">A manifest, or a folder.</param>
    /// <returns>The manifest, and the folder that it is in.</returns>
    public static (Manifest Manifest, string Folder) Find(string path)
    {
        path = Path.GetFullPath(path);
        if (File.Exists(path))
            return Read(path);
        if (!Directory.Exists(path))
            throw new WorkflowException($"There is no file or folder `{path}`.");

        if (File.Exists(Path.Combine(path, ChoiceFile)))
            return Named(path, File.ReadAllText(Path.Combine(path, ChoiceFile)));

        WorkflowException? firstError = null;
        List<string> level = [path];
        for (var depth = 0; depth <= MaxDepth; depth++, level = [.. level.SelectMany(Subfolders)])
        {
            foreach (var folder in level)
            {
                if (UsualNames.Select(name => Path.Combine(folder, name)).FirstOrDefault(File.Exists) is { } usual)
                    return Read(usual);

                foreach (var other in Directory.GetFiles(folder, "*.yaml").Order(StringComparer.Ordinal))
                {
                    try
                    {
                        // A name alone does not make a manifest: many other YAML files have one.
                        var found = Read(other);
                        if (found.Manifest is { IsDataset: false } or { Properties.Entries.Count: > 0 })
                            return found;
                    }
                    catch (WorkflowException error)
                    {
                        firstError ??= error;
                    }
                }
            }
        }

        throw firstError ?? new WorkflowException("The folder has no manifest: add a `cloudgene.yaml`.");
    }

    public static (Manifest Manifest, string Folder) Named(string folder, string name) =>
        Names.Inside(folder, name) is { } file && File.Exists(file)
            ? Read(file)
            : throw new WorkflowException($"The workflow's folder has no manifest {Wording.Quote(name)}.");

    /// <summary>The other manifests beside one, and in the folders beside its own, relative to the package.</summary>
    public static IEnumerable<string> Others(string package, string folder, IEnumerable<Manifest> used)
    {
        var texts = used.Select(manifest => manifest.Text).ToHashSet();
        var folders = folder == package ? [folder] : Subfolders(Path.GetDirectoryName(folder)!);
        return folders
            .SelectMany(near => Directory.GetFiles(near, "*.y*ml").Order(StringComparer.Ordinal))
            .Take(100)
            .Where(IsOther)
            .Select(file => Path.GetRelativePath(package, file));

        bool IsOther(string file)
        {
            try
            {
                return Read(file).Manifest is ({ IsDataset: false } or { Properties.Entries.Count: > 0 }) and var other
                    && !texts.Contains(other.Text);
            }
            catch (WorkflowException)
            {
                return false;
            }
        }
    }

    private static (Manifest Manifest, string Folder) Read(string file) =>
        (ManifestReader.ReadFile(file, Path.GetFileName(file)), Path.GetDirectoryName(file)!);

    private static IEnumerable<string> Subfolders(string folder) =>
        new DirectoryInfo(folder)
            .GetDirectories()
            .Where(inner => inner is { LinkTarget: null, Name: not ("__MACOSX" or ['.', ..]) })
            .Select(inner => inner.FullName)
            .Order(StringComparer.Ordinal);
}
