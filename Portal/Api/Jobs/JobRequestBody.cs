using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using System.Text.Json.Serialization;
using Portal.Api.Registry;
using Portal.Core.Jobs;

namespace Portal.Api.Jobs;

internal sealed record ClusterCriteriaBody(IReadOnlyList<string?>? Tags);

internal record JobRequestBody : DefinitionBody
{
    public const string Example = """
        {"name": "hello", "user": "admin", "version": "1", "commandArgs": "-c 'echo hello'",
         "clusterCriterias": [{"tags": ["type:local"]}], "commandCriteria": ["type:bash"], "tags": ["example"]}
        """;

    [Description("Read as shell words: quotes, variables and globs work, and operators are refused.")]
    public string? CommandArgs { get; init; }

    // Genie 4's form of the arguments.
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    [Description("Joined by spaces, without quoting, in place of `commandArgs`. Never returned.")]
    public IReadOnlyList<string?>? CommandArguments { get; init; }

    [Required]
    [Description("Sets of cluster tags. The first set that leads to a command decides.")]
    public IReadOnlyList<ClusterCriteriaBody?>? ClusterCriterias { get; init; }

    [Required]
    [Description("Tags that the command must have.")]
    public IReadOnlyList<string?>? CommandCriteria { get; init; }

    [Description("Ids that replace the command's own applications.")]
    public IReadOnlyList<string?>? Applications { get; init; }

    [Description("Only recorded.")]
    public int? Cpu { get; init; }

    [Description("Megabytes, counted against the server's budget.")]
    public int? Memory { get; init; }

    [Description("Seconds from the launch.")]
    public int? Timeout { get; init; }

    public bool? DisableLogArchival { get; init; }

    [Description("Is told when the job ends.")]
    public string? Email { get; init; }

    [Description("An operating system group.")]
    public string? Group { get; init; }

    public string? Grouping { get; init; }

    public string? GroupingInstance { get; init; }

    // Never null in an answer, or Genie's Java client forgets the memory.
    [Description("Repeats `cpu` and `memory`. Never null in an answer.")]
    public CommandRuntimeBody? Runtime { get; init; }

    [JsonExtensionData]
    public Dictionary<string, JsonElement>? Unknown { get; set; }

    public static JobRequestBody From(JobRequest request, DateTimeOffset created, Dictionary<string, Link> links) =>
        Describe(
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
                Runtime = CommandRuntimeBody.From(request.Runtime with { Cpu = request.Cpu }, request.MemoryMb),
            },
            request with
            {
                Metadata = RequestMetadata.Join(request.Metadata, request.Options),
            },
            created,
            created,
            links
        );

    public JobRequest ToRequest()
    {
        var request = ToGenieRequest();
        var (metadata, options, warnings) = RequestMetadata.Split(request.Metadata);
        var unknown = Unknown?.Where(field => field.Value.ValueKind != JsonValueKind.Null).Select(field => field.Key);
        return request with
        {
            Metadata = metadata,
            Options = options,
            Warnings = [.. UnknownFields.InRequest(unknown ?? []), .. warnings],
        };
    }

    private JobRequest ToGenieRequest() =>
        Fill(
            new JobRequest
            {
                CommandArgs = Strings(CommandArguments) is [_, ..] arguments
                    ? string.Join(' ', arguments)
                    : CommandArgs,
                ClusterCriteria = [.. ClusterCriterias?.Select(criteria => Strings(criteria?.Tags)) ?? []],
                CommandCriteria = Strings(CommandCriteria),
                Applications = Strings(Applications),
                Cpu = Cpu ?? Runtime?.Resources?.Cpu,
                MemoryMb = Memory ?? Runtime?.Resources?.MemoryMb,
                TimeoutSeconds = Timeout,
                DisableLogArchival = DisableLogArchival ?? false,
                Email = Email,
                Group = Group,
                Grouping = Grouping,
                GroupingInstance = GroupingInstance,
                Runtime = Runtime is null ? new() : Runtime.ToRuntime() with { Cpu = null },
            }
        );
}
