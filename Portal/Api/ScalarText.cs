using System.Text.Json;
using Portal.Core;

namespace Portal.Api;

/// <summary>Text that a client may also write as a number or a boolean, which is then taken as it was written.</summary>
internal static class ScalarText
{
    /// <returns>Null for a value that is left out or <c>null</c>.</returns>
    public static string? Of(string field, JsonElement? value)
    {
        try
        {
            return value?.ValueKind is JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False
                ? value.Value.GetRawText()
                : value?.GetString();
        }
        catch (InvalidOperationException)
        {
            throw new PortalException(Refusal.Malformed, $"`{field}` must be text, a number, `true` or `false`.");
        }
    }

    /// <summary>Leaves out the entries that are <c>null</c>.</summary>
    public static Dictionary<string, string> OfEach(IReadOnlyDictionary<string, JsonElement>? values) =>
        values
            ?.Where(entry => entry.Value.ValueKind != JsonValueKind.Null)
            .ToDictionary(entry => entry.Key, entry => Of(entry.Key, entry.Value)!)
        ?? [];

    public static JsonElement? ToJson(string? text) => text is null ? null : JsonSerializer.SerializeToElement(text);
}
