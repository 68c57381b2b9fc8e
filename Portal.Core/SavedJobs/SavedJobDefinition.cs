using System.Text.Json.Serialization;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Alerts;
using Portal.Core.SavedJobs.Parameters;
using Portal.Core.SavedJobs.Schedules;

namespace Portal.Core.SavedJobs;

/// <summary>All that one revision of a saved job says. It is stored, so the names of its properties, and theirs, stay.</summary>
internal sealed record SavedJobDefinition
{
    public string Name { get; init; } = "";

    public string? Description { get; init; }

    /// <summary>Without id, name and user. With a <see cref="Workflow"/>, only its options count.</summary>
    public JobRequest Request { get; init; } = new();

    public SavedWorkflow? Workflow { get; init; }

    /// <summary>Each run's attachments. A workflow's are its uploads, each named <c>INPUT/NAME</c>.</summary>
    public IReadOnlyList<SavedFile> Files { get; init; } = [];

    public IReadOnlyList<Parameter> Parameters { get; init; } = [];

    public Schedule? Schedule { get; init; }

    /// <summary>The ids of the saved jobs that must succeed first, for the same logical time.</summary>
    public IReadOnlyList<string> After { get; init; } = [];

    public IReadOnlyList<AlertRule> Alerts { get; init; } = [];

    /// <summary>By the names of that time. Rights follow <see cref="SavedJob.Grants"/>.</summary>
    public IReadOnlyList<SavedShare> Share { get; init; } = [];

    /// <summary>Whether it starts with nobody present.</summary>
    [JsonIgnore]
    public bool IsAutomatic => Schedule is not null || After.Count > 0;
}

/// <param name="Version">Null for the newest that is enabled at each run.</param>
/// <param name="Inputs">That of an upload holds addresses, one on each line.</param>
internal sealed record SavedWorkflow(string Id, string? Version, IReadOnlyDictionary<string, string> Inputs);

/// <param name="Sha256">In lower-case hexadecimal. The bytes are stored under it.</param>
internal sealed record SavedFile(string Name, long Size, string Sha256);

/// <param name="With">Such as <c>team:data</c>.</param>
/// <param name="May">One of <see cref="Rights"/>.</param>
internal sealed record SavedShare(string With, string May)
{
    public const string View = "view";
    public const string Run = "run";
    public const string Edit = "edit";

    public static IReadOnlyList<string> Rights { get; } = [View, Run, Edit];
}
