using System.Text.Json.Nodes;

namespace Portal.E2E.Releases;

/// <summary>Finds where today's answer differs from a release's. A further field or column is no difference.</summary>
internal static class AnswerComparison
{
    public static IEnumerable<string> Differences(RecordedAnswer released, int status, string body)
    {
        // Corrected: the log of a job that waits is empty, as Genie's clients expect, and not missing.
        if (
            released.Status == 404
            && (status, body) == (200, "")
            && released.Path.EndsWith("/output/stdout", StringComparison.Ordinal)
        )
        {
            return [];
        }

        if (status != released.Status)
            return [$"the status was {released.Status}, and is {status}: {body}"];

        if (released.Json is not null)
            return JsonDifferences(released.Json, JsonNode.Parse(body), "$");

        if (released.Text is null)
            return [];

        // Corrected: the job list, and so its export, no longer sorts capitals first.
        if (released.Path == "api/portal/jobs.csv?sort=name")
            released = released with { Text = SortedByName(released.Text) };

        var isCsv = released.Path.Contains(".csv", StringComparison.Ordinal);
        var isSame = isCsv ? HasSameRows(released.Text, body) : released.Text == body;
        return isSame ? [] : [$"the text was\n{released.Text}\nand is\n{body}"];
    }

    private static IEnumerable<string> JsonDifferences(JsonNode? released, JsonNode? today, string path) =>
        (released, today) switch
        {
            (JsonObject before, JsonObject now) => before.SelectMany(field =>
                now.TryGetPropertyValue(field.Key, out var value)
                    ? JsonDifferences(field.Value, value, $"{path}.{field.Key}")
                    : [$"{path}.{field.Key} is gone"]
            ),
            (JsonArray before, JsonArray now) when before.Count == now.Count => before.SelectMany(
                (item, index) => JsonDifferences(item, now[index], $"{path}[{index}]")
            ),
            _ when JsonNode.DeepEquals(released, today) => [],
            _ => [$"{path} was {released?.ToJsonString() ?? "null"}, and is {today?.ToJsonString() ?? "null"}"],
        };

    private static bool HasSameRows(string released, string today)
    {
        var before = released.Split("\r\n");
        var now = today.Split("\r\n");
        return before.Length == now.Length
            && before.Zip(now).All(row => $"{row.Second},".StartsWith($"{row.First},", StringComparison.Ordinal));
    }

    private static string SortedByName(string csv)
    {
        var lines = csv.Split("\r\n");
        var rows = lines[1..^1].OrderBy(row => row.Split(',')[1].ToLowerInvariant(), StringComparer.Ordinal);
        return string.Join("\r\n", [lines[0], .. rows, lines[^1]]);
    }
}
