using System.Text;
using System.Text.RegularExpressions;

namespace Portal.Core.Files;

/// <summary>
/// One path segment of a Hadoop glob: <c>*</c>, <c>?</c>, <c>[a-z]</c>, <c>[^a]</c>, and a backslash to escape the next
/// character.
/// </summary>
internal sealed class Glob
{
    private const int MaxAlternatives = 256;

    private readonly Regex? _pattern;

    private Glob(string name)
    {
        var pattern = new StringBuilder("^");
        var start = new StringBuilder();
        var literal = true;
        for (var at = 0; at < name.Length; at++)
        {
            var wildcard = name[at] switch
            {
                '*' => ".*",
                '?' => ".",
                '[' => ReadSet(name, ref at),
                _ => null,
            };
            if (wildcard is null && name[at] == '\\' && at + 1 < name.Length)
                at++;

            literal &= wildcard is null;
            if (literal)
                start.Append(name[at]);

            pattern.Append(wildcard ?? Escape(name[at]));
        }

        Start = start.ToString();
        try
        {
            _pattern = literal
                ? null
                : new Regex(pattern + @"\z", RegexOptions.Singleline | RegexOptions.NonBacktracking);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new FetchException(
                $"`{name}` is not a pattern that Portal can read. Write a set as `[abc]` or `[a-z]`.",
                error
            );
        }
    }

    /// <summary>What every match begins with. For a literal, the whole name.</summary>
    public string Start { get; }

    public bool IsLiteral => _pattern is null;

    public static bool IsPattern(string path) => path.AsSpan().ContainsAny("*?[{\\");

    /// <summary>The pattern that matches only this path.</summary>
    public static string Literal(string path) =>
        string.Concat(path.Select(character => IsPattern($"{character}") ? $"\\{character}" : $"{character}"));

    /// <summary>For each alternative of a path, its names.</summary>
    public static IEnumerable<Glob[]> Parse(string path) =>
        Alternatives(path)
            .Select(one =>
                one.Split('/', StringSplitOptions.RemoveEmptyEntries).Select(name => new Glob(name)).ToArray()
            );

    /// <summary>Expands each <c>{a,b}</c>, which may nest and may hold slashes.</summary>
    public static IReadOnlyList<string> Alternatives(string path)
    {
        List<string> paths = [path];
        for (var index = 0; index < paths.Count; )
        {
            if (SplitFirstBraces(paths[index]) is not { } choices)
            {
                index++;
                continue;
            }

            paths.RemoveAt(index);
            paths.InsertRange(index, choices);
            if (paths.Count > MaxAlternatives)
            {
                throw new FetchException(
                    $"its braces make more than {MaxAlternatives} alternatives. Use `*`, or name a folder."
                );
            }
        }

        return paths;
    }

    public bool Matches(string name) => _pattern?.IsMatch(name) ?? name == Start;

    private static string Escape(char character) => $@"\u{(int)character:x4}";

    private static string? ReadSet(string name, ref int at)
    {
        var negated = at + 1 < name.Length && name[at + 1] is '^' or '!';
        var first = at + (negated ? 2 : 1);
        if (first >= name.Length || name.IndexOf(']', first + 1) is not (>= 0 and var end))
            return null;

        at = end;
        var negation = negated ? "^" : "";
        var members = string.Concat(name[first..end].Select(member => member == '-' ? "-" : Escape(member)));
        return $"[{negation}{members}]";
    }

    private static List<string>? SplitFirstBraces(string path)
    {
        var cuts = new List<int>();
        var depth = 0;
        for (var at = 0; at < path.Length; at++)
        {
            if (path[at] == '\\')
            {
                at++;
            }
            else if (path[at] == '{')
            {
                if (depth == 0)
                    cuts.Add(at);
                depth++;
            }
            else if (path[at] == ',' && depth == 1)
            {
                cuts.Add(at);
            }
            else if (path[at] == '}' && depth > 0)
            {
                depth--;
                if (depth > 0)
                    continue;

                var before = path[..cuts[0]];
                var after = path[(at + 1)..];
                return [.. cuts.Zip([.. cuts[1..], at], (from, to) => before + path[(from + 1)..to] + after)];
            }
        }

        return null;
    }
}
