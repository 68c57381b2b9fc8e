namespace Portal.Core.Registry;

/// <summary>An entry of the registry. It is immutable, so a job or a snapshot can keep it as it was.</summary>
public abstract record Resource : Definition
{
    public DateTimeOffset Created { get; init; }

    public DateTimeOffset Updated { get; init; }

    /// <summary>Rises with every saved change.</summary>
    public int Revision { get; init; }

    /// <summary>The tags that somebody chose, without the two that Portal derives from the id and the name.</summary>
    internal IEnumerable<string> OwnTags => Tags.Where(tag => !IsDerivedTag(tag));

    internal IEnumerable<string> DerivedTags => [$"genie.id:{Id}", $"genie.name:{Name}"];

    internal static string KindOf(Type type) => type.Name.ToLowerInvariant();

    internal int CountMissing(IReadOnlyList<string> wanted)
    {
        // A plain loop: routing asks this of every cluster, for every job.
        var missing = 0;
        for (var i = 0; i < wanted.Count; i++)
        {
            if (!Tags.Contains(wanted[i])) missing++;
        }

        return missing;
    }

    internal bool HasAll(IReadOnlyList<string> wanted) => CountMissing(wanted) == 0;

    private static bool IsDerivedTag(string tag) =>
        tag.StartsWith("genie.id:", StringComparison.Ordinal) || tag.StartsWith("genie.name:", StringComparison.Ordinal);
}
