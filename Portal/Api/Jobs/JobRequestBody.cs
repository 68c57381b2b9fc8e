using Portal.Core.Jobs;

namespace Portal.Api.Jobs;

internal sealed record ClusterCriteriaBody(IReadOnlyList<string?>? Tags);

internal sealed record JobRequestBody : DefinitionBody
{
    public string? CommandArgs { get; init; }

    public IReadOnlyList<ClusterCriteriaBody?>? ClusterCriterias { get; init; }

    public IReadOnlyList<string?>? CommandCriteria { get; init; }

    public IReadOnlyList<string?>? Applications { get; init; }

    public int? Cpu { get; init; }

    public int? Memory { get; init; }

    public int? Timeout { get; init; }

    public bool? DisableLogArchival { get; init; }

    public string? Email { get; init; }

    public string? Group { get; init; }

    public string? Grouping { get; init; }

    public string? GroupingInstance { get; init; }

    public static JobRequestBody From(JobRequest request, DateTimeOffset created, Dictionary<string, Link> links) => Describe(
        new JobRequestBody
        {
            CommandArgs = request.CommandArgs,
            ClusterCriterias = [.. request.ClusterCriteria.Select(tags => new ClusterCriteriaBody(tags))],
            CommandCriteria = request.CommandCriteria,
            Applications = request.Applications,
            Cpu = request.Cpu,
            Memory = request.MemoryMb,
            Timeout = request.TimeoutSeconds,
            DisableLogArchival = request.DisableLogArchival,
            Email = request.Email,
            Group = request.Group,
            Grouping = request.Grouping,
            GroupingInstance = request.GroupingInstance,
        },
        request,
        created,
        created,
        links);

    public JobRequest ToRequest() => Fill(new JobRequest
    {
        CommandArgs = CommandArgs,
        ClusterCriteria = [.. ClusterCriterias?.Select(criteria => Strings(criteria?.Tags)) ?? []],
        CommandCriteria = Strings(CommandCriteria),
        Applications = Strings(Applications),
        Cpu = Cpu,
        MemoryMb = Memory,
        TimeoutSeconds = Timeout,
        DisableLogArchival = DisableLogArchival ?? false,
        Email = Email,
        Group = Group,
        Grouping = Grouping,
        GroupingInstance = GroupingInstance,
    });
}
