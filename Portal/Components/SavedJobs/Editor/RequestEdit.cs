using Portal.Core;
using Portal.Core.Jobs;
using Portal.Core.SavedJobs;

namespace Portal.Components.SavedJobs.Editor;

/// <summary>What a saved job runs, as its editor holds it.</summary>
internal sealed class RequestEdit(SavedJobDefinition original)
{
    public string? WorkflowId { get; } = original.Workflow?.Id;

    public string WorkflowVersion { get; set; } = original.Workflow?.Version ?? "";

    public List<PairEdit> Inputs { get; } = PairEdit.ListOf(original.Workflow?.Inputs);

    public string ClusterTags { get; set; } = ClusterTagsOf(original.Request);

    public string CommandTags { get; set; } = CommandTagsOf(original.Request);

    public string Arguments { get; set; } = original.Request.CommandArgs ?? "";

    public string Dependencies { get; set; } = string.Join('\n', original.Request.Dependencies);

    public List<PairEdit> Variables { get; } = PairEdit.ListOf(original.Request.Options.Env);

    public string Secrets { get; set; } = string.Join(", ", original.Request.Options.Secrets ?? []);

    public string Memory { get; set; } = $"{original.Request.MemoryMb}";

    public string Timeout { get; set; } = $"{original.Request.TimeoutSeconds}";

    public string Attempts { get; set; } = $"{original.Request.Options.Retry?.Attempts}";

    public SavedJobDefinition ApplyTo(SavedJobDefinition definition, Problems problems)
    {
        var request = definition.Request;
        var attempts = EditTexts.Number(Attempts, "request.retry", problems);
        var options = request.Options with
        {
            Env = PairEdit.Read(Variables, "request.env", problems) is { Count: > 0 } variables ? variables : null,
            Secrets = EditTexts.Tags(Secrets) is [_, ..] secrets ? secrets : null,
            Retry = attempts is null
                ? null
                : (request.Options.Retry ?? new RetryPolicy()) with
                {
                    Attempts = attempts.Value,
                },
        };
        return definition with
        {
            Workflow = WorkflowId is null
                ? null
                : new SavedWorkflow(
                    WorkflowId,
                    EditTexts.Optional(WorkflowVersion),
                    PairEdit.Read(Inputs, "workflow.inputs", problems)
                ),
            Request = request with
            {
                // A tag may hold a comma, so tags that were not touched are not read again.
                ClusterCriteria =
                    ClusterTags == ClusterTagsOf(request)
                        ? request.ClusterCriteria
                        : [.. EditTexts.Lines(ClusterTags).Select(EditTexts.Tags)],
                CommandCriteria =
                    CommandTags == CommandTagsOf(request) ? request.CommandCriteria : EditTexts.Tags(CommandTags),
                CommandArgs = EditTexts.Optional(Arguments),
                Dependencies = EditTexts.Lines(Dependencies),
                MemoryMb = EditTexts.Number(Memory, "request.memory", problems),
                TimeoutSeconds = EditTexts.Number(Timeout, "request.timeout", problems),
                Options = options,
            },
        };
    }

    private static string ClusterTagsOf(JobRequest request) =>
        string.Join('\n', request.ClusterCriteria.Select(tags => string.Join(", ", tags)));

    private static string CommandTagsOf(JobRequest request) => string.Join(", ", request.CommandCriteria);
}
