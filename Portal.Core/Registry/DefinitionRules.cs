using System.Text;
using System.Text.Json;

namespace Portal.Core.Registry;

/// <summary>The rules for the fields that resources and job requests share.</summary>
internal static class DefinitionRules
{
    /// <summary>Makes up a missing id, and drops what is blank or repeated.</summary>
    public static T Tidy<T>(T definition)
        where T : Definition => definition with
        {
            Id = string.IsNullOrWhiteSpace(definition.Id) ? Guid.NewGuid().ToString() : definition.Id,
            Metadata = NullIfBlank(definition.Metadata),
            Tags = TidySet(definition.Tags),
            SetupFile = NullIfBlank(definition.SetupFile),
            Configs = TidySet(definition.Configs),
            Dependencies = TidySet(definition.Dependencies),
        };

    public static string[] TidySet(IEnumerable<string?> entries) => [.. entries.Select(NullIfBlank).OfType<string>().Distinct()];

    public static string? NullIfBlank(string? text) => string.IsNullOrWhiteSpace(text) ? null : text;

    public static void Check(Definition definition, Problems problems)
    {
        CheckId(definition.Id, problems);
        problems.Required("name", definition.Name, Limits.Name);
        problems.Required("user", definition.User, Limits.Name);
        problems.Required("version", definition.Version, Limits.Name);
        problems.Optional("description", definition.Description, Limits.Text);
        CheckMetadata(definition.Metadata, problems);
        problems.Entries("tags", definition.Tags, Limits.Name);
        problems.Optional("setupFile", definition.SetupFile, Limits.Uri);
        problems.Entries("configs", definition.Configs, Limits.Uri);
        problems.Entries("dependencies", definition.Dependencies, Limits.Uri);
    }

    private static void CheckId(string id, Problems problems)
    {
        if (id is "." or ".." || id.Any(character => character is '/' or '\\' || char.IsControl(character)))
        {
            problems.Add("id", "`id` names a folder, so it cannot be `.` or `..`, or hold `/`, `\\` or a control character: choose another.");
        }
        else if (Encoding.UTF8.GetByteCount(id) > Limits.FileNameBytes)
        {
            problems.Add("id", $"`id` is too long: shorten it to {Limits.FileNameBytes} bytes of UTF-8 or fewer.");
        }
    }

    private static void CheckMetadata(string? metadata, Problems problems)
    {
        if (metadata is null) return;
        problems.Optional("metadata", metadata, Limits.Metadata);
        try
        {
            JsonDocument.Parse(metadata).Dispose();
        }
        catch (JsonException error)
        {
            problems.Add("metadata", $"`metadata` is not valid JSON: mend line {error.LineNumber + 1}, column {error.BytePositionInLine + 1}.");
        }
    }
}
