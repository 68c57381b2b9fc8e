using System.Globalization;
using System.Text.RegularExpressions;
using Portal.Core.Registry;

namespace Portal.Core.Jobs;

/// <summary>Finds the characters that a document or a web page puts in the place of plain ones.</summary>
internal static partial class PastedText
{
    /// <summary>Within quotes such a character is text, and probably meant.</summary>
    public static IEnumerable<string> WarnOfArguments(string arguments)
    {
        var odd = Quoted().Replace(arguments, "").Distinct().Select(Describe).OfType<string>().ToList();
        return odd.Count == 0
            ? []
            :
            [
                $"The arguments hold {Wording.List([.. odd])}, as text from a document may. These do not quote, start an option or separate words: type them anew.",
            ];
    }

    /// <summary>A sentence to append to a failure of routing, or nothing.</summary>
    public static string ExplainTags(JobRequest request, RegistrySnapshot registry)
    {
        var asked = request.ClusterCriteria.SelectMany(tags => tags).Concat(request.CommandCriteria).ToList();
        if (asked.Find(tag => tag.Any(IsInvisible)) is { } own)
            return $" The tag `{Visible(own)}` holds the invisible character {CodeOf(own.First(IsInvisible))}: type it anew.";

        var lookalikes =
            from resource in registry.All<Cluster>().Concat<Resource>(registry.All<Command>())
            from tag in resource.Tags
            where tag.Any(IsInvisible) && asked.Contains(Visible(tag))
            select $" The tag `{Visible(tag)}` of {resource.Mention} holds the invisible character {CodeOf(tag.First(IsInvisible))}: ask an admin to type it anew.";
        return lookalikes.FirstOrDefault() ?? "";
    }

    private static bool IsInvisible(char character) =>
        character != ' '
        && char.GetUnicodeCategory(character)
            is UnicodeCategory.Format
                or UnicodeCategory.SpaceSeparator
                or UnicodeCategory.Control;

    private static string Visible(string tag) =>
        string.Concat(
                tag.Select(character =>
                    !IsInvisible(character) ? $"{character}"
                    : char.IsSeparator(character) ? " "
                    : ""
                )
            )
            .Trim();

    private static string CodeOf(char character) => $"U+{(int)character:X4}";

    private static string? Describe(char character) =>
        character switch
        {
            >= '\u2018' and <= '\u201F' => $"the curly quote `{character}`",
            (>= '\u2010' and <= '\u2015') or '\u2212' => $"the dash `{character}`",
            '\u00A0' or '\u202F' => $"a non-breaking space ({CodeOf(character)})",
            > '\u007F' when IsInvisible(character) => $"an invisible character ({CodeOf(character)})",
            _ => null,
        };

    [GeneratedRegex("""\\.|'[^']*'|"(?:[^"\\]|\\.)*"(?:)""", RegexOptions.NonBacktracking | RegexOptions.Singleline)]
    private static partial Regex Quoted();
}
