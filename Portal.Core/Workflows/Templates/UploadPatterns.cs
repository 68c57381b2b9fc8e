using Portal.Core.Files;

namespace Portal.Core.Workflows.Templates;

internal static class UploadPatterns
{
    /// <summary>The names that an upload's <c>pattern</c> keeps, in order. None for a pattern that cannot be read.</summary>
    public static List<string> Filter(IEnumerable<string> names, string pattern)
    {
        try
        {
            var globs = Glob.Parse(pattern).SelectMany(path => path).ToList();
            return [.. names.Where(name => globs.Exists(glob => glob.Matches(name))).Order(StringComparer.Ordinal)];
        }
        catch (FetchException)
        {
            return [];
        }
    }
}
