using System.Text.Json;
using System.Text.Json.Nodes;
using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Registry;

namespace Portal.Api.Jobs;

/// <summary>
/// Takes Portal's options out of a request's <c>metadata.portal</c>, and puts them back for an answer. Whatever else is
/// there stays free metadata.
/// </summary>
internal static class RequestMetadata
{
    /// <summary>The name of the field in a workflow's form that holds the options.</summary>
    public const string Field = $"metadata.{PortalMetadata.Key}";

    private static readonly string[] Keys = [VariableRules.Field, RequestOptions.SecretsField, Grantees.Field];

    private static readonly JsonDocumentOptions Strict = GenieJson.DocumentOptions with
    {
        AllowDuplicateProperties = false,
    };

    /// <returns>Metadata without options is returned as it was written.</returns>
    public static (string? Metadata, RequestOptions Options) Split(string? metadata)
    {
        if (
            TryParse(metadata) is not { } root
            || root[PortalMetadata.Key] is not JsonObject portal
            || !Keys.Any(portal.ContainsKey)
        )
        {
            return (metadata, RequestOptions.None);
        }

        var options = Take(portal);
        if (portal.Count == 0)
            root.Remove(PortalMetadata.Key);

        return (root.Count == 0 ? null : root.ToJsonString(GenieJson.Options), options);
    }

    /// <summary>Reads the options alone, as a workflow's form gives them.</summary>
    public static RequestOptions Parse(string portalJson)
    {
        var portal = TryParse(portalJson)
            ?? throw new PortalException(Refusal.Malformed, $"`{Field}` must be a JSON object.");
        var options = Take(portal);
        return portal.Count == 0
            ? options
            : throw new PortalException(
                Refusal.Malformed,
                $"`{Field}` has {Wording.Quote(portal.First().Key)}, and takes only {Wording.Values(Keys)}."
            );
    }

    public static string? Join(string? metadata, RequestOptions options)
    {
        if (options == RequestOptions.None || TryParse(metadata ?? "{}") is not { } root)
            return metadata;

        root[PortalMetadata.Key] ??= new JsonObject();
        if (root[PortalMetadata.Key] is not JsonObject portal)
            return metadata;

        foreach (var (key, value) in ToJson(options))
            portal[key] = value?.DeepClone();

        return root.ToJsonString(GenieJson.Options);
    }

    public static JsonObject ToJson(RequestOptions options)
    {
        var all = JsonSerializer.SerializeToNode(options, GenieJson.Options)!.AsObject();
        return new JsonObject(
            all.Where(pair => pair.Value is not null)
                .Select(pair => KeyValuePair.Create(pair.Key, pair.Value?.DeepClone()))
        );
    }

    /// <summary>Null for anything but a sound object. The rules for metadata then say what is wrong with it.</summary>
    private static JsonObject? TryParse(string? json)
    {
        try
        {
            var root = json is null ? null : JsonNode.Parse(json, documentOptions: Strict) as JsonObject;

            // Half of a Unicode character parses, and fails only here.
            _ = root?.ToJsonString(GenieJson.Options);
            return root;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            return null;
        }
    }

    private static RequestOptions Take(JsonObject portal)
    {
        var problems = new Problems();
        var options = new RequestOptions
        {
            Env = ReadVariables(portal[VariableRules.Field], problems),
            Secrets = ReadList(portal, RequestOptions.SecretsField, "DB_PASSWORD", problems),
            Share = ReadList(portal, Grantees.Field, "team:data", problems),
        };
        problems.ThrowIfAny();

        foreach (var key in Keys)
            portal.Remove(key);

        return options;
    }

    private static Dictionary<string, string>? ReadVariables(JsonNode? node, Problems problems)
    {
        const string Env = VariableRules.Field;
        if (node is not JsonObject variables)
        {
            if (node is not null)
                problems.Add(Env, $$"""`{{Field}}.{{Env}}` must be an object, such as `{"REGION": "north"}`.""");

            return null;
        }

        // A number or a boolean is taken as it was written.
        if (variables.FirstOrDefault(variable => variable.Value is not JsonValue).Key is { } name)
            problems.Add(Env, $"The variable {Wording.Quote(name)} must be text: put it in quotes.");

        return variables.ToDictionary(variable => variable.Key, variable => variable.Value?.ToString() ?? "");
    }

    private static List<string>? ReadList(JsonObject portal, string key, string example, Problems problems)
    {
        var entries = (portal[key] as JsonArray)?.Select(PortalMetadata.TextOf).ToList();
        if (portal[key] is not null && (entries is null || entries.Contains(null)))
            problems.Add(key, $"""`{Field}.{key}` must be a list of texts, such as `["{example}"]`.""");

        return entries?.OfType<string>().ToList();
    }
}
