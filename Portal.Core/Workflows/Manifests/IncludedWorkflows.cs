using Portal.Core.Workflows.Templates;

namespace Portal.Core.Workflows.Manifests;

/// <summary>Follows the <c>job</c> keys by which one workflow includes another.</summary>
internal static class IncludedWorkflows
{
    /// <summary>What an <c>app_list</c> puts before the id of the app that was picked.</summary>
    public const string AppPrefix = "apps@";

    private const int MaxDepth = 10;

    /// <summary>Such as <c>birds</c>, or <c>birds@2.0</c> where a version is pinned.</summary>
    public static string IdIn(string name) =>
        name.StartsWith(AppPrefix, StringComparison.Ordinal) ? name[AppPrefix.Length..] : name;

    /// <returns>With no version, unless one is pinned.</returns>
    public static (string Id, string? Version) Split(string name) =>
        IdIn(name).Split('@', 2) is [var id, var version] ? (id, version) : (IdIn(name), null);

    /// <summary>
    /// The manifest that a name stands for in a workflow's own folder. Null when it must be an installed workflow's id.
    /// </summary>
    public static (Manifest Manifest, string Folder)? FindLocal(string folder, string name)
    {
        string[] candidates = [name, $"{name}.yaml", $"{name}/cloudgene.yaml", $"{name}/cloudgene.yml"];
        var file = candidates.Select(path => Names.Inside(folder, path)).FirstOrDefault(File.Exists);
        if (file is null)
            return null;

        return (ManifestReader.ReadFile(file, Path.GetRelativePath(folder, file)), Path.GetDirectoryName(file)!);
    }

    /// <summary>Rejects include cycles, and includes that are nested too deeply.</summary>
    public static void CheckChain(IReadOnlyList<Manifest> includers, Manifest included)
    {
        if (includers.Any(includer => includer.Text == included.Text))
        {
            var cycle = string.Join(" → ", includers.Append(included).Select(link => $"`{link.Name}`"));
            throw new WorkflowException(
                $"The workflow includes itself, by way of {cycle}: remove one of those `job` steps.",
                file: includers[^1].FileName
            );
        }

        if (includers.Count > MaxDepth)
        {
            throw new WorkflowException(
                $"Workflows include each other more than {MaxDepth} deep: flatten them.",
                file: includers[^1].FileName
            );
        }
    }

    /// <summary>
    /// Returns a workflow and everything that it includes in any template branch, without duplicates.
    /// </summary>
    /// <param name="findInstalled">Returns null for an id that should not be followed.</param>
    public static async Task<IReadOnlyList<Manifest>> AllAsync(
        Manifest manifest,
        string folder,
        Func<string, Task<(Manifest Manifest, string Folder)?>>? findInstalled = null
    )
    {
        var found = new Dictionary<string, (Manifest Manifest, int Depth)>();
        await VisitAsync([manifest], folder);
        return [.. found.Values.Select(visit => visit.Manifest)];

        async Task VisitAsync(IReadOnlyList<Manifest> chain, string at)
        {
            // Visited again if it is reached by a longer way, which may be too deep.
            var file = Path.Combine(at, Path.GetFileName(chain[^1].FileName));
            if (found.TryGetValue(file, out var earlier) && earlier.Depth >= chain.Count)
                return;

            found[file] = (chain[^1], chain.Count);
            var names = chain[^1]
                .StepValues["job"]
                .Where(name => !name.Contains('$') && !name.Contains(Marks.Open))
                .Distinct();
            foreach (var name in names)
            {
                var target = FindLocal(at, name);
                if (target is null && findInstalled is not null)
                    target = await findInstalled(IdIn(name));
                if (target is not var (included, itsFolder))
                    continue;

                CheckChain(chain, included);
                await VisitAsync([.. chain, included], itsFolder);
            }
        }
    }
}
