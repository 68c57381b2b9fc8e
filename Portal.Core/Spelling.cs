namespace Portal.Core;

/// <summary>Finds what a mistyped name may have meant.</summary>
internal static class Spelling
{
    private const int MaxLength = 100;

    /// <summary>The candidates, the most alike first. Letter case does not count.</summary>
    public static IEnumerable<string> Nearest(string name, IEnumerable<string> candidates) =>
        candidates.OrderBy(candidate => Distance(name, candidate));

    /// <summary>The share of letters that must be added, removed or replaced, from 0 to 1.</summary>
    public static double Distance(string one, string other)
    {
        one = one[..Math.Min(one.Length, MaxLength)].ToUpperInvariant();
        other = other[..Math.Min(other.Length, MaxLength)].ToUpperInvariant();
        var costs = Enumerable.Range(0, other.Length + 1).ToArray();
        foreach (var letter in one)
        {
            var diagonal = costs[0]++;
            for (var at = 1; at <= other.Length; at++)
            {
                var replaced = diagonal + (letter == other[at - 1] ? 0 : 1);
                diagonal = costs[at];
                costs[at] = Math.Min(replaced, Math.Min(costs[at], costs[at - 1]) + 1);
            }
        }

        return (double)costs[^1] / Math.Max(1, Math.Max(one.Length, other.Length));
    }
}
