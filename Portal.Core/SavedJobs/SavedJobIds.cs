using System.Text.RegularExpressions;
using Microsoft.EntityFrameworkCore;
using Portal.Core.Persistence;

namespace Portal.Core.SavedJobs;

/// <summary>An id goes into addresses, file names and the ids of runs, so it is kept plain.</summary>
internal static partial class SavedJobIds
{
    private const int MaxLength = 100;
    private const int MaxMadeUpLength = 50;

    public static bool IsValid(string id) => id.Length <= MaxLength && Valid().IsMatch(id);

    public static string Malformed(string id) =>
        $"{Wording.Quote(id)} cannot be a saved job's id: use up to {MaxLength} letters, digits, `.`, `-` and `_`, and start with a letter or digit.";

    /// <summary>Such as <c>daily-revenue</c> for "Daily revenue", or <c>daily-revenue-2</c> if that is taken.</summary>
    public static async Task<string> MakeUpAsync(PortalDb db, string name)
    {
        var words = Others().Replace(name.ToLowerInvariant(), "-").Trim('-');
        var stem = words.Length == 0 ? "job" : words[..Math.Min(words.Length, MaxMadeUpLength)].TrimEnd('-');
        var taken = await db.Set<SavedJob>()
            .Select(saved => saved.Id)
            .Where(id => id.StartsWith(stem))
            .ToHashSetAsync();
        return Enumerable
            .Range(1, taken.Count + 1)
            .Select(number => number == 1 ? stem : $"{stem}-{number}")
            .First(id => !taken.Contains(id));
    }

    [GeneratedRegex(@"^[A-Za-z0-9][A-Za-z0-9._-]*\z")]
    private static partial Regex Valid();

    [GeneratedRegex("[^a-z0-9]+")]
    private static partial Regex Others();
}
