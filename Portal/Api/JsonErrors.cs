using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using System.Text.RegularExpressions;
using Portal.Core;

namespace Portal.Api;

/// <summary>Says what is wrong with JSON in the client's terms. The serializer's own messages name C# types.</summary>
internal static partial class JsonErrors
{
    /// <param name="whole">What to call the JSON itself, such as "The body".</param>
    public static string Explain<T>(JsonException error, string whole)
    {
        var where = error.Path is null or "$" ? whole : $"`{error.Path.TrimStart('$', '.')}`";

        // Syntax errors come from the reader, as an inner exception.
        return error.InnerException is JsonException
            ? $"{where} is not valid JSON of at most {Limits.MetadataDepth} levels: "
                + $"mend line {error.LineNumber + 1}, column {error.BytePositionInLine + 1}."
            : $"{where} has a value of the wrong kind: give {KindOf(TypeAt(typeof(T), error.Path ?? ""))}.";
    }

    private static Type TypeAt(Type root, string path) =>
        Step()
            .Matches(path)
            .Aggregate(root, (type, step) =>
            {
                var shape = GenieJson.Options.GetTypeInfo(type);
                return shape.ElementType
                    ?? shape
                        .Properties.FirstOrDefault(property =>
                            property.Name.Equals(step.Value[1..], StringComparison.OrdinalIgnoreCase)
                        )
                        ?.PropertyType
                    ?? type;
            });

    private static string KindOf(Type declared) =>
        (Nullable.GetUnderlyingType(declared) ?? declared) switch
        {
            { IsEnum: true } type =>
                $"one of {string.Join(", ", Enum.GetValues(type).Cast<Enum>().Select(GenieJson.NameOf))}",
            var type when type == typeof(string) => "well-formed text, in quotes",
            var type when type == typeof(DateTimeOffset) => "a time such as `2026-03-29T01:30:00Z`",
            var type when type == typeof(bool) => "`true` or `false`",
            var type when type == typeof(int) || type == typeof(long) =>
                $"a whole number up to {(type == typeof(int) ? int.MaxValue : long.MaxValue):N0}",
            var type => GenieJson.Options.GetTypeInfo(type).Kind == JsonTypeInfoKind.Enumerable
                ? "a list"
                : "an object",
        };

    [GeneratedRegex(@"\['.*?'\]|\[\d+\]|\.[^.\[]+")]
    private static partial Regex Step();
}
