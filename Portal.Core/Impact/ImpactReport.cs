namespace Portal.Core.Impact;

/// <summary>From least to most severe.</summary>
internal enum ImpactKind
{
    /// <summary>The same resources would be used, and one of them is set up differently.</summary>
    Altered,

    /// <summary>A job that is refused today would run.</summary>
    Rescued,
    Moved,
    Refused,
}

/// <summary>Recent jobs that an edit would affect in the same way.</summary>
/// <param name="Outcome">Completes "They would ...".</param>
/// <param name="Examples">The newest few.</param>
internal sealed record ImpactGroup(ImpactKind Kind, string Outcome, int Count, IReadOnlyList<AffectedJob> Examples);

internal sealed record AffectedJob(string Id, string Name, string User);

/// <summary>What an edit of the registry would do to recent requests, if they came again.</summary>
public sealed class ImpactReport
{
    private const int MaxInSummary = 4;

    internal ImpactReport(int replayed, IReadOnlyList<ImpactGroup> groups, IReadOnlyList<ImpactGroup> savedJobs)
    {
        SavedJobs = savedJobs;
        Replayed = replayed;
        Groups = groups;
    }

    internal int Replayed { get; }

    internal IReadOnlyList<ImpactGroup> Groups { get; }

    /// <summary>The saved jobs whose next run it would affect.</summary>
    internal IReadOnlyList<ImpactGroup> SavedJobs { get; }

    internal bool AffectsAny => Groups.Count + SavedJobs.Count > 0;

    /// <summary>Such as "23 of the last 200 jobs would now use `spark200`; 2 would find no cluster."</summary>
    internal string Summary
    {
        get
        {
            if (Replayed == 0)
                return "No job has been submitted yet, so there is nothing to replay.";

            var recent = Replayed == 1 ? "the last job" : $"the last {Replayed} jobs";
            if (Groups.Count == 0)
                return $"Nothing would change for {recent}.";

            // Refusals are always listed, however few they are.
            var listed = Groups
                .Where((group, place) => place < MaxInSummary || group.Kind == ImpactKind.Refused)
                .ToList();
            var others = Groups.Except(listed).Sum(group => group.Count);
            var first = Replayed == 1 ? "The last job" : $"{listed[0].Count} of {recent}";
            var clauses = listed.Select(
                (group, place) => $"{(place == 0 ? first : $"{group.Count}")} would {group.Outcome}"
            );
            return $"{string.Join("; ", clauses)}{(others > 0 ? $"; {others} would change in other ways" : "")}.";
        }
    }
}
