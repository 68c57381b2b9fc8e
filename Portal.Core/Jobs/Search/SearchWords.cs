using System.Text.RegularExpressions;

namespace Portal.Core.Jobs.Search;

/// <summary>Cuts names, ids and search texts into words, in lower case.</summary>
internal static partial class SearchWords
{
    public static IEnumerable<string> ToFind(string text) => Lowered(Words(text));

    /// <summary><c>DailyRevenue</c> is found by <c>dailyrev</c>, and by <c>revenue</c> too.</summary>
    public static IEnumerable<string> ToIndex(string text) => Lowered(Words(text).SelectMany(word => Hump().Split(word).Skip(1).Prepend(word)));

    // A UUID's first group is what the pages show of it, and enough to find it by.
    private static IEnumerable<string> Words(string text) => Word().Matches(UuidTail().Replace(text, "")).Select(match => match.Value);

    private static IEnumerable<string> Lowered(IEnumerable<string> words) => words.Select(word => word.ToLowerInvariant()).Distinct();

    [GeneratedRegex(@"[\p{L}\p{M}\p{N}]+")]
    private static partial Regex Word();

    [GeneratedRegex(@"(?<=\p{Ll})(?=\p{Lu})")]
    private static partial Regex Hump();

    [GeneratedRegex("(?<=[0-9a-f]{8})(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}", RegexOptions.IgnoreCase)]
    private static partial Regex UuidTail();
}
