using System.IO.Enumeration;

namespace Portal.Core.Workflows.Templates;

/// <summary>The properties and methods that a template can use on a path.</summary>
/// <param name="list">The names of the files in a folder, in any order. Null for what is not a folder.</param>
/// <param name="patterns">The names that each upload with a pattern stands for, by its value.</param>
/// <param name="isOnHdfs">Whether a path is one of Hadoop's, or stands for one.</param>
internal sealed class PathMembers(
    Func<string, IEnumerable<string>?> list,
    Func<string, bool> isOnHdfs,
    IReadOnlyDictionary<string, List<string>>? patterns = null
)
{
    /// <returns>Null when there is no such member.</returns>
    public object? Get(string marked, string name, IReadOnlyList<string>? arguments)
    {
        var path = Marks.Plain(marked).TrimEnd('/');
        var folder = patterns?.ContainsKey(path) == true ? path[..path.LastIndexOf('/')] : path;
        return (name, arguments) switch
        {
            ("name", null) or ("getName", []) => Marks.Mark(
                new MarkedValue(Path.GetFileName(path), Marks.In(marked).Any(value => value.Submitted))
            ),
            ("getFiles", []) => Matching(path, "")?.Select(file => (object)Marks.Submitted($"{folder}/{file}")).ToList()
                ?? AsSingleFile(marked),
            ("listFiles", [] or [_]) => Matching(path, arguments is [var pattern] ? pattern : "")
                ?.Select(file => (object)Marks.Submitted(file))
                .ToList()
                ?? AsSingleFile(marked),
            _ => null,
        };
    }

    // An output that no step has made yet has no files, and neither has an upload that was left out.
    private List<object> AsSingleFile(string marked) =>
        Marks.Plain(marked) is var path
        && (path.Length == 0 || (isOnHdfs(path) && !Marks.In(marked).Any(value => value.Submitted)))
            ? []
            : [marked];

    private IEnumerable<string>? Matching(string folder, string pattern) =>
        (patterns?.GetValueOrDefault(folder) ?? list(folder))
            ?.Where(file =>
                isOnHdfs(folder)
                    ? !file.StartsWith('_')
                        && (file.EndsWith(pattern, StringComparison.Ordinal) || MatchesGlob(file, pattern))
                    : pattern.Length == 0 || MatchesGlob(file, pattern)
            )
            .Order(StringComparer.Ordinal);

    private static bool MatchesGlob(string file, string pattern) =>
        FileSystemName.MatchesSimpleExpression(pattern, file, ignoreCase: false);
}
