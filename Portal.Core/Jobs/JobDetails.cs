using Portal.Core.Access;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Registry;
using Portal.Core.Routing;

namespace Portal.Core.Jobs;

/// <summary>Everything that was decided when the job was queued. Later edits of the registry do not change it.</summary>
internal sealed class JobDetails
{
    public required JobRequest Request { get; init; }

    /// <summary>Null when routing found nothing.</summary>
    public Placement? Placement { get; set; }

    public required IReadOnlyList<Candidate> Candidates { get; set; }

    /// <summary>The last line of the run script.</summary>
    public string? CommandLine { get; set; }

    public required IReadOnlyList<Attachment> Attachments { get; init; }

    public required JobOrigin Origin { get; init; }

    /// <summary>
    /// Who asked for it. Null, like <see cref="Source"/>, for a job from format 1, which stored neither.
    /// </summary>
    public Identity? Actor { get; init; }

    /// <summary>The role that the actor asked in, which may be lower than their account's. Null for an older job.</summary>
    public Role? ActorRole { get; init; }

    public JobSource? Source { get; init; }

    public Trust Trust { get; init; }

    /// <summary>The secrets that it gets at its launch, its cluster's and command's among them. Null for none.</summary>
    public IReadOnlyList<SecretReference>? Secrets { get; set; }

    /// <summary>What was odd about the request, and did not stop it. Null for nothing.</summary>
    public IReadOnlyList<string>? Warnings { get; init; }

    /// <summary>For a batch and its rows, the id that the batch was submitted under.</summary>
    public string? BatchId { get; init; }

    public SavedRunFacts? SavedRun { get; init; }

    /// <summary>The time that a run of a saved job stands for. A copy of such a run keeps it.</summary>
    public DateTimeOffset? LogicalTime { get; init; }

    /// <summary>The variables that are no text in SQL, each with its parameter's type. A copy of such a run keeps them.</summary>
    public IReadOnlyDictionary<string, string>? VariableTypes { get; init; }

    /// <summary>
    /// Removes what the registry's entries staged and ran, and keeps their labels. Only for a copy that is not saved.
    /// </summary>
    public void RedactPlacement()
    {
        if (Placement is not { } placement)
            return;

        CommandLine = null;
        Placement = placement with
        {
            Cluster = LabelsOf(placement.Cluster),
            Command = LabelsOf(placement.Command) with
            {
                Executable = "",
                ExecutableParts = [],
                Metadata = CommandUsage.Of(placement.Command).ToOutputMetadata(),
            },
            Applications = [.. placement.Applications.Select(LabelsOf)],
        };
    }

    private static T LabelsOf<T>(T resource)
        where T : Resource =>
        (T)((Resource)resource with { SetupFile = null, Configs = [], Dependencies = [], Metadata = null });
}

/// <summary>Where a submission came from, as its client tells it.</summary>
internal sealed record JobOrigin(string? ClientHost, string? UserAgent)
{
    public static JobOrigin Unknown { get; } = new(null, null);
}
