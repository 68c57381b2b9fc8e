using System.Text.Json;
using Portal.Core.Audit;

namespace Portal.Core.Registry;

/// <summary>
/// A resource's values under the API's field names, for finding what an edit changed. Unset fields are left out.
/// </summary>
internal static class ResourceFields
{
    public static IReadOnlyList<string> ThatJobsRunWith { get; } =
    ["executable", "setupFile", "configs", "dependencies", "metadata"];

    /// <summary>Each value is JSON text. The rank is not among them: it belongs to the ranking.</summary>
    public static OrderedDictionary<string, string> Of(Resource resource) =>
        new(
            Values(resource)
                .Select(field =>
                    KeyValuePair.Create(field.Name, JsonSerializer.Serialize(field.Value, AuditJson.Options))
                )
                .Where(field =>
                    field.Value is not ("null" or "[]") || (field.Key == "metadata" && resource.Metadata is not null)
                )
        );

    /// <summary>The names of the fields that differ.</summary>
    public static IReadOnlyList<string> Changed(Resource before, Resource after)
    {
        var was = Of(before);
        var now = Of(after);
        return [.. was.Keys.Union(now.Keys).Where(name => was.GetValueOrDefault(name) != now.GetValueOrDefault(name))];
    }

    private static IEnumerable<(string Name, object? Value)> Values(Resource resource) =>
        [
            ("name", resource.Name),
            ("version", resource.Version),
            ("user", resource.User),
            ("status", resource.AnyStatus),
            ("description", resource.Description),
            ("tags", resource.OwnTags),
            .. OwnValues(resource),
            ("setupFile", resource.SetupFile),
            ("configs", resource.Configs),
            ("dependencies", resource.Dependencies),
            ("metadata", resource.Metadata is null ? null : JsonElement.Parse(resource.Metadata)),
        ];

    private static (string Name, object? Value)[] OwnValues(Resource resource) =>
        resource switch
        {
            Cluster cluster => [("commands", cluster.CommandIds)],
            Command command =>
            [
                ("executable", command.Executable),
                ("executableAndArguments", command.ExecutableParts),
                ("memory", command.MemoryMb),
                ("checkDelay", command.CheckDelay),
                ("runtime", command.Runtime.IsEmpty ? null : command.Runtime),
                ("clusterCriteria", command.ClusterCriteria),
                ("applications", command.ApplicationIds),
            ],
            _ => [("type", ((Application)resource).Type)],
        };
}
