using Portal.Core.Jobs;

namespace Portal.Core.Execution.Staging;

/// <summary>A job's folder while it is being filled. It hands out each path once, so no file can overwrite another.</summary>
internal sealed class StagingArea(string root)
{
    private const string Portal = "a file of Portal's own";

    private readonly Dictionary<string, string> _taken = new()
    {
        [JobDirectories.RunScript] = Portal,
        [JobDirectories.Stdout] = Portal,
        [JobDirectories.Stderr] = Portal,
        [JobDirectories.GenieFolder] = Portal,
    };

    public string Root => root;

    /// <summary>Reserves a path for a file, makes the folder above it, and returns it in full.</summary>
    /// <param name="what">For messages, such as "the attachment `a.csv`".</param>
    public string Reserve(string path, string what)
    {
        if (!_taken.TryAdd(path, what)) throw new StagingException($"Two files would be named `{path}` in the job's folder: {what} and {_taken[path]}. Rename one.");
        var full = Path.Combine(root, path);
        Directory.CreateDirectory(Path.GetDirectoryName(full)!);
        return full;
    }
}
