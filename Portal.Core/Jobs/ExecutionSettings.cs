using System.Text.Json.Nodes;
using Portal.Core.Registry;

namespace Portal.Core.Jobs;

/// <summary>What runs a job's script.</summary>
public enum ExecutorKind
{
    Local,
    Slurm,
}

/// <summary>What a cluster's or command's <c>metadata.portal</c> says about running its jobs.</summary>
internal sealed class ExecutionSettings(JsonObject? settings)
{
    public ExecutorKind Executor => Text("executor") == "slurm" ? ExecutorKind.Slurm : ExecutorKind.Local;

    public string? Partition => Text("partition");

    public string? Account => Text("account");

    public string? Qos => Text("qos");

    /// <summary>Further arguments for <c>sbatch</c>.</summary>
    public IEnumerable<string> Options => (settings?["options"] as JsonArray ?? []).Select(TextOf).OfType<string>();

    /// <summary>Shell text that stops a killed job's work on its cluster.</summary>
    public string? Cancel => Text("cancel");

    public static ExecutionSettings Of(Resource? resource) =>
        new(resource?.Metadata is { } metadata ? (JsonNode.Parse(metadata) as JsonObject)?["portal"] as JsonObject : null);

    private static string? TextOf(JsonNode? node) => node is JsonValue value && value.TryGetValue(out string? text) ? DefinitionRules.NullIfBlank(text) : null;

    private string? Text(string name) => TextOf(settings?[name]);
}
