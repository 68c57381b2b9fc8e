using System.Globalization;
using Portal.Core;

namespace Portal.Components.SavedJobs.Editor;

/// <summary>Reads what was typed into the editor's fields.</summary>
internal static class EditTexts
{
    private const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;

    public static string[] Words(string text) => text.Split([',', ' '], Tidy);

    public static string[] Tags(string text) => text.Split(',', Tidy);

    public static string[] Lines(string text) => text.Split('\n', Tidy);

    public static string? Optional(string text) => string.IsNullOrWhiteSpace(text) ? null : text;

    public static int? Number(string text, string field, Problems problems)
    {
        if (int.TryParse(text.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out var number))
            return number;

        if (!string.IsNullOrWhiteSpace(text))
            problems.Add(field, $"{Wording.Quote(text)} is not a whole number.");

        return null;
    }
}
