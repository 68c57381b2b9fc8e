using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Portal.Core;
using Portal.Core.Registry;
using Portal.Core.Registry.Executors;

namespace Portal.Components.Registry.Forms;

/// <summary>
/// A resource's metadata as the pages show it: Portal's settings each on their own, and the rest as JSON.
/// </summary>
/// <param name="Settings">
/// Every setting that the resource's kind has, empty when unset. A list has one entry to a line.
/// </param>
internal sealed record SplitMetadata(IReadOnlyDictionary<string, string> Settings, string Rest)
{
    private const string LinkSeparator = " = ";

    private static readonly JsonSerializerOptions Compact = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };
    private static readonly JsonSerializerOptions Readable = new(Compact) { WriteIndented = true };
    private static readonly JsonDocumentOptions UniqueKeys = new() { AllowDuplicateProperties = false };

    public static SplitMetadata Of(Resource resource, ExecutorCatalog executors)
    {
        var root = resource.Metadata is null ? null : JsonNode.Parse(resource.Metadata);
        var portal = (root as JsonObject)?[PortalMetadata.Key] as JsonObject;
        string[] names = resource switch
        {
            Cluster =>
            [
                PortalMetadata.Executor,
                PortalMetadata.MemoryLimit,
                .. executors.Settings.Select(setting => setting.Name),
            ],
            Command =>
            [
                PortalMetadata.Cancel,
                CommandUsage.VerifyKey,
                CommandUsage.ScriptName,
                CommandUsage.ScriptArgs,
                CommandUsage.ScriptLanguage,
                CommandUsage.ScriptSql,
                CommandUsage.ResultKey,
                CommandUsage.LinksKey,
            ],
            _ => [],
        };
        var settings = names.ToDictionary(name => name, name => Take(portal, name));

        if (portal is { Count: 0 })
            root!.AsObject().Remove(PortalMetadata.Key);

        return new(settings, root is null or JsonObject { Count: 0 } ? "" : root.ToJsonString(Readable));
    }

    public string Setting(string name) => Settings.GetValueOrDefault(name, "");

    /// <summary>
    /// The metadata to store. Invalid JSON is passed on unchanged, so that the registry's validation reports it.
    /// </summary>
    public string? Join(ExecutorCatalog executors, Problems problems)
    {
        var given = Settings.Where(setting => !string.IsNullOrWhiteSpace(setting.Value)).ToList();
        if (given.Count == 0)
            return Rest;

        try
        {
            if (
                JsonNode.Parse(string.IsNullOrWhiteSpace(Rest) ? "{}" : Rest, documentOptions: UniqueKeys)
                    is JsonObject root
                && (root[PortalMetadata.Key] ??= new JsonObject()) is JsonObject portal
            )
            {
                foreach (var (name, text) in given)
                {
                    var isList = executors.Settings.Any(setting => setting.Name == name && setting.IsList);
                    var value =
                        name == CommandUsage.LinksKey
                            ? JsonSerializer.SerializeToNode(ResourceDraft.Lines(text).Select(LinkOf))
                        : isList ? JsonSerializer.SerializeToNode(ResourceDraft.Lines(text))
                        : text.Trim();
                    Put(portal, name, value);
                }

                return root.ToJsonString(Compact);
            }

            problems.Add(
                "metadata",
                "`metadata` must be an object, in which Portal can keep its settings under `portal`: "
                    + "put what it holds under a key of its own."
            );
            return null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return Rest;
        }
    }

    /// <summary>Removes a setting, such as <c>script.name</c>, and returns it as its box shows it.</summary>
    private static string Take(JsonObject? settings, string name)
    {
        if (name.Split('.') is [var outer, var inner])
        {
            var group = settings?[outer] as JsonObject;
            var text = Take(group, inner);
            if (group is { Count: 0 })
                settings!.Remove(outer);

            return text;
        }

        var value = settings?[name];
        settings?.Remove(name);
        return value is JsonArray list ? string.Join('\n', list.Select(LineOf)) : PortalMetadata.TextOf(value) ?? "";
    }

    private static void Put(JsonObject settings, string name, JsonNode? value)
    {
        if (name.Split('.') is [var outer, var inner])
            (settings[outer] ??= new JsonObject())[inner] = value;
        else
            settings[name] = value;
    }

    private static string? LineOf(JsonNode? entry) =>
        entry is JsonObject link ? $"{link["name"]}{LinkSeparator}{link["pattern"]}" : PortalMetadata.TextOf(entry);

    private static object LinkOf(string line)
    {
        var parts = line.Split(LinkSeparator, 2, StringSplitOptions.TrimEntries);
        return new { name = parts[0], pattern = parts.ElementAtOrDefault(1) };
    }
}
