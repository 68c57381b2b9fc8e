using System.Text.Json.Nodes;
using Portal.Core.Registry.Executors;

namespace Portal.Core.Registry;

/// <summary>
/// Portal's own settings for a resource. They lie under <c>portal</c> in its metadata, so that Genie's clients carry
/// them along.
/// </summary>
internal static class PortalMetadata
{
    public const string Key = "portal";
    public const string Executor = "executor";
    public const string Cancel = "cancel";
    public const string MemoryLimit = "memoryLimit";

    public static string FieldOf(string setting) => $"metadata.{Key}.{setting}";

    public static JsonObject? Of(Resource resource) =>
        resource.Metadata is { } metadata ? (JsonNode.Parse(metadata) as JsonObject)?[Key] as JsonObject : null;

    /// <summary>The shell text that stops a killed job's work on its cluster, if the command has any.</summary>
    public static string? CancelCommandOf(Command command) => DefinitionRules.NullIfBlank(TextOf(Of(command)?[Cancel]));

    /// <summary>Null leaves it to the server, as does a wrong value that was stored before it was checked.</summary>
    public static MemoryLimitMode? MemoryLimitOf(Cluster cluster) => ParseMemoryLimit(Of(cluster)?[MemoryLimit]);

    /// <summary>Rejects an invalid setting when it is saved, before a job uses it. Unknown keys are ignored.</summary>
    public static void Check(Resource resource, ExecutorCatalog executors, Problems problems)
    {
        if (Of(resource) is not { } settings)
            return;

        if (resource is Command)
        {
            CheckText(settings[Cancel], Cancel, Limits.Text, problems);
            CommandUsage.Check(settings, problems);
        }

        if (resource is Cluster)
        {
            executors.Check(settings, problems);
            CheckMemoryLimit(settings[MemoryLimit], problems);
        }
    }

    /// <summary>Null for anything but a string.</summary>
    public static string? TextOf(JsonNode? node) =>
        node is JsonValue value && value.TryGetValue(out string? text) ? text : null;

    public static void CheckText(JsonNode? node, string setting, int maxLength, Problems problems)
    {
        var field = FieldOf(setting);
        if (node is not null && TextOf(node) is null)
            problems.Add(field, $"`{field}` is not text: put it in quotes.");
        else
            problems.Optional(field, TextOf(node), maxLength);
    }

    private static void CheckMemoryLimit(JsonNode? node, Problems problems)
    {
        if (node is null || ParseMemoryLimit(node) is not null)
            return;

        var field = FieldOf(MemoryLimit);
        var given = Wording.Quote(TextOf(node) ?? node.ToJsonString());
        problems.Add(field, $"`{field}` cannot be {given}: use `Warn` or `Enforce`, or leave it out.");
    }

    private static MemoryLimitMode? ParseMemoryLimit(JsonNode? node) =>
        TextOf(node)?.ToUpperInvariant() switch
        {
            "WARN" => MemoryLimitMode.Warn,
            "ENFORCE" => MemoryLimitMode.Enforce,
            _ => null,
        };
}
