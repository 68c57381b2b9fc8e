using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Portal.Api.Alerts;
using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Alerts;
using Portal.Core.Jobs.Batches;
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

    public static readonly string[] Keys =
    [
        VariableRules.Field,
        RequestOptions.SecretsField,
        Grantees.Field,
        RetryPolicy.Field,
        RequestOptions.AfterField,
        RequestOptions.AfterAnyField,
        AlertRule.Field,
    ];

    private static readonly JsonSerializerOptions WithoutNulls = new(GenieJson.Options)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    private static readonly JsonDocumentOptions Strict = GenieJson.DocumentOptions with
    {
        AllowDuplicateProperties = false,
    };

    /// <returns>Metadata without options is returned as it was written.</returns>
    public static (string? Metadata, RequestOptions Options, List<string> Warnings) Split(string? metadata)
    {
        if (TryParse(metadata) is not { } root || root[PortalMetadata.Key] is not JsonObject portal)
            return (metadata, RequestOptions.None, []);

        var count = portal.Count;
        var warnings = WarnOfRetryFields(portal);
        var options = Take(portal);
        warnings.AddRange(UnknownFields.InOptions(portal.Select(other => other.Key)));
        if (portal.Count == count)
            return (metadata, RequestOptions.None, warnings);

        if (portal.Count == 0)
            root.Remove(PortalMetadata.Key);
        return (root.Count == 0 ? null : root.ToJsonString(GenieJson.Options), options, warnings);
    }

    /// <summary>Reads the options alone, as a workflow's form gives them.</summary>
    public static RequestOptions Parse(string portalJson)
    {
        var portal = TryParse(portalJson)
            ?? throw new PortalException(Refusal.Malformed, $"`{Field}` must be a JSON object.");
        if (WarnOfRetryFields(portal) is [var unknown, ..])
            throw new PortalException(Refusal.Malformed, unknown);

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

    public static JsonObject ToJson(RequestOptions options) =>
        JsonSerializer.SerializeToNode(options, WithoutNulls)!.AsObject();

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
            Retry = ReadRetry(portal[RetryPolicy.Field], problems),
            After = ReadList(portal, RequestOptions.AfterField, "ID", problems),
            AfterAny = ReadList(portal, RequestOptions.AfterAnyField, "ID", problems),
            Batch = TakeBatch(portal),
            Alerts = TakeAlerts(portal),
        };
        problems.ThrowIfAny();

        foreach (var key in Keys.Except([AlertRule.Field]))
            portal.Remove(key);

        return options;
    }

    /// <summary>Only an object with rows, since requests have long been free to name a `batch` of their own there.</summary>
    private static BatchRequest? TakeBatch(JsonObject portal)
    {
        if (portal[BatchRequest.Field] is not JsonObject batch || !batch.ContainsKey("rows"))
            return null;

        portal.Remove(BatchRequest.Field);
        return Read<BatchRowsBody>(batch, BatchRequest.Field).ToBatch();
    }

    /// <summary>Only a list of objects with `on` or `to`, for the same reason.</summary>
    private static List<AlertRule>? TakeAlerts(JsonObject portal)
    {
        if (portal[AlertRule.Field] is not JsonArray alerts || !alerts.All(IsRule))
            return null;

        portal.Remove(AlertRule.Field);
        return
        [
            .. alerts.Select(
                (alert, index) => Read<AlertBody>(alert!.AsObject(), $"{AlertRule.Field}[{index}]").ToRule()
            ),
        ];

        static bool IsRule(JsonNode? node) =>
            node is JsonObject rule && (rule.ContainsKey("on") || rule.ContainsKey("to"));
    }

    private static RetryPolicy? ReadRetry(JsonNode? node, Problems problems)
    {
        if (node is not (null or JsonObject))
            problems.Add(RetryPolicy.Field, $$"""`{{Field}}.retry` must be an object, such as `{"attempts": 3}`.""");
        return node is JsonObject retry ? Read<RetryPolicy>(retry, RetryPolicy.Field) : null;
    }

    private static List<string> WarnOfRetryFields(JsonObject portal) =>
        portal[RetryPolicy.Field] is JsonObject retry
            ? [.. UnknownFields.In<RetryPolicy>(retry.Select(field => field.Key), $"{Field}.retry.")]
            : [];

    private static T Read<T>(JsonObject node, string key)
    {
        try
        {
            return node.Deserialize<T>(GenieJson.Options)!;
        }
        catch (JsonException error)
        {
            var message = $"In `{Field}.{key}`, {JsonErrors.Explain<T>(error, "it")}";
            throw new PortalException(Refusal.Invalid, message) { Problems = [new Problem(key, message)] };
        }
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
