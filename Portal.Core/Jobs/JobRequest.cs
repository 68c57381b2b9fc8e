using System.Text.Json.Serialization;
using Portal.Core.Registry;
using Portal.Core.Routing;

namespace Portal.Core.Jobs;

/// <summary>What somebody asks to have run.</summary>
internal sealed record JobRequest : Definition
{
    /// <summary>Read as shell words, and added to the command's executable.</summary>
    public string? CommandArgs { get; init; }

    /// <summary>Sets of cluster tags. The first set that leads to a command decides.</summary>
    public IReadOnlyList<IReadOnlyList<string>> ClusterCriteria { get; init; } = [];

    public IReadOnlyList<string> CommandCriteria { get; init; } = [];

    /// <summary>When not empty, these replace the command's applications.</summary>
    public IReadOnlyList<string> Applications { get; init; } = [];

    public int? Cpu { get; init; }

    public int? MemoryMb { get; init; }

    /// <summary>Counted from the launch.</summary>
    public int? TimeoutSeconds { get; init; }

    /// <summary>What Genie 4's clients may ask for besides <see cref="Cpu"/> and memory. It is only recorded.</summary>
    public CommandRuntime Runtime { get; init; } = new();

    public bool DisableLogArchival { get; init; }

    public string? Email { get; init; }

    /// <summary>An operating system group.</summary>
    public string? Group { get; init; }

    public string? Grouping { get; init; }

    public string? GroupingInstance { get; init; }

    public RequestOptions Options { get; init; } = RequestOptions.None;

    /// <summary>What was odd about the request as it was sent, such as a field that Portal does not know.</summary>
    [JsonIgnore]
    public IReadOnlyList<string> Warnings { get; init; } = [];

    internal RouteRequest ToRouteRequest() => new(ClusterCriteria, CommandCriteria, Applications, MemoryMb);

    /// <summary>Its setup file, configs and dependencies.</summary>
    [JsonIgnore]
    internal IEnumerable<string> Addresses => Dependencies.Concat(Configs).Concat(SetupFile is null ? [] : [SetupFile]);
}
