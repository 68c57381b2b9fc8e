using System.Text.Json.Nodes;
using Portal.Core.Workflows;
using Portal.Core.Workflows.Manifests;

namespace Portal.Cli.Registry;

/// <summary>Reads one team of a file. A mistyped field is refused, since ignoring it would empty the team.</summary>
internal static class TeamReader
{
    public static JsonObject Read(YamlMap map)
    {
        var team = new JsonObject();
        foreach (var field in map.Fields())
        {
            team[field.Key] = field.Key switch
            {
                "name" => map.Text("name"),
                "members" or "groups" => Names(field),
                _ => throw new WorkflowException(
                    $"`{field.Key}` is not a field of teams. They have `name`, `members` and `groups`.",
                    field.Line
                ),
            };
        }

        return team["name"] is not null ? team : throw new WorkflowException("A team needs a `name`.", map.Line);
    }

    private static JsonNode? Names(YamlEntry field) =>
        field.Value.IsNull() || (field.Value is YamlList list && list.Items.All(item => item is YamlText))
            ? field.Value.AsWritten()
            : throw new WorkflowException(
                $"`{field.Key}` must be a list of names, such as `[first, second]`.",
                field.Line
            );
}
