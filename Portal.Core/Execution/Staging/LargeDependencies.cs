using System.Text.Json;
using Portal.Core.Jobs;
using Portal.Core.Linux;

namespace Portal.Core.Execution.Staging;

/// <summary>A fetched file as it was before the job ran. It is stored, so the names of its properties stay.</summary>
/// <param name="Path">Relative to the job's folder.</param>
/// <param name="Source">Its address, without any secret.</param>
internal sealed record LargeDependency(string Path, string Source, ulong Inode, long Size, DateTimeOffset Modified)
{
    public bool IsUnchanged(FileStatus now) => (Inode, Size, Modified) == (now.Identity.Inode, now.Size, now.Modified);
}

/// <summary>Notes a job's large dependencies in its folder, so that its archive can leave out those that it did not change.</summary>
internal static class LargeDependencies
{
    private const string ListFile = $"{JobDirectories.GenieFolder}/large-dependencies.json";
    private const int MaxListBytes = 4 << 20;

    public static void Record(string root, IEnumerable<(string Target, string Source)> fetched, long maxBytes)
    {
        var large = new List<LargeDependency>();
        foreach (var (target, source) in fetched)
        {
            if (
                FileStatus.Of(target) is { } status
                && status.Size > maxBytes
                && new FileInfo(target).LinkTarget is null
            )
            {
                large.Add(
                    new LargeDependency(
                        Path.GetRelativePath(root, target),
                        source,
                        status.Identity.Inode,
                        status.Size,
                        status.Modified
                    )
                );
            }
        }

        if (large.Count > 0)
            File.WriteAllBytes(Path.Combine(root, ListFile), JsonSerializer.SerializeToUtf8Bytes(large));
    }

    /// <summary>Empty if the job has spoilt the list, so that all is archived.</summary>
    public static List<LargeDependency> Read(ConfinedFolder folder)
    {
        using var handle = folder.OpenFile(ListFile);
        if (handle is null || RandomAccess.GetLength(handle) > MaxListBytes)
            return [];

        try
        {
            using var file = new FileStream(handle, FileAccess.Read);
            return [.. JsonSerializer.Deserialize<List<LargeDependency?>>(file)?.OfType<LargeDependency>() ?? []];
        }
        catch (JsonException)
        {
            return [];
        }
    }
}
