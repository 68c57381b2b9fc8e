using System.Text.RegularExpressions;
using Portal.Core.Workflows.Running.Steps;
using Portal.Core.Workflows.Templates;

namespace Portal.Core.Workflows.Running.Hadoop;

/// <summary>
/// Gives a step that knows nothing of Hadoop local paths in place of HDFS ones. A folder becomes one file, in the local
/// mode too, so that a manifest means the same in both. A folder followed by a slash stays a folder.
/// </summary>
internal static partial class HdfsStaging
{
    public static string Stage(StepContext context, string marked)
    {
        var text = WrittenUri().Replace(ExpandPatterns(context.Run, marked), uri => Marks.Trusted(uri.Value));
        return Marks.Replace(text, (value, end) =>
        {
            var asFolder = end < text.Length && text[end] == '/';
            if (Local(context.Run, value.Text) is not { } local)
                return Marks.Mark(value);

            return Marks.Mark(
                value with
                {
                    Text = Directory.Exists(local) && !asFolder ? Join(context, local) : local,
                }
            );
        });
    }

    /// <summary>
    /// Returns a local file or folder to read instead. Null if the path is not on HDFS or does not exist.
    /// </summary>
    public static string? Local(RunContext run, string path) => run.Hdfs.Holds(path) ? run.Hdfs.Fetch(path) : null;

    /// <summary>An upload with a pattern becomes its files, one word each. In quotes it stays a pattern, as in a shell.</summary>
    private static string ExpandPatterns(RunContext run, string marked) => Marks.Replace(marked, (value, end) =>
        {
            var start = end - Marks.Mark(value).Length;
            var isOwnWord =
                (start == 0 || char.IsWhiteSpace(marked[start - 1]))
                && (end == marked.Length || char.IsWhiteSpace(marked[end]) || ";|&<>)'\"".Contains(marked[end]));
            return isOwnWord && run.Patterns.TryGetValue(value.Text, out var names)
                ? string.Join(
                    ' ',
                    names.Select(name => Marks.Submitted($"{value.Text[..value.Text.LastIndexOf('/')]}/{name}"))
                )
                : Marks.Mark(value);
        });

    private static string Join(StepContext context, string folder)
    {
        var files = new PartFiles(folder);
        var dotted = files
            .Names.Where(name => name != ".pig_header" && name.Split('/').Any(segment => segment.StartsWith('.')))
            .ToList();
        HiddenNames.Warn(context, files.LeftOut.Concat(dotted));

        var parts = files
            .Names.Except(dotted)
            .OrderBy(name => name != ".pig_header")
            .Select(name => Path.Combine(folder, name))
            .Select(path => (Path: path, Format: PartFormats.Of(path)))
            .Where(part => part.Format != PartFormat.Empty)
            .ToList();
        var paths = parts.Select(part => part.Path);
        var joinedPath = Path.Combine(context.Run.Layout.NewScratchFolder(), Path.GetFileName(folder));
        using var joined = File.Create(joinedPath);
        switch (parts.Select(part => part.Format).Distinct().ToList())
        {
            case [] or [PartFormat.Text]:
                JoinedParts.WriteText(paths, removeHeader: false, joined);
                break;

            // These formats allow one file after another.
            case [PartFormat.Gzip or PartFormat.Bzip2 or PartFormat.Zstandard]:
            case [PartFormat.Binary] when parts.Count == 1:
                JoinedParts.WriteBytes(paths, joined);
                break;
            default:
                var name = Path.GetRelativePath(folder, parts.Find(part => part.Format != PartFormat.Text).Path);
                throw new WorkflowException(
                    $"The files of `{Path.GetFileName(folder)}` cannot be joined into one, since `{name}` is not "
                        + "text. The workflow's author can write `$id/` to hand the step the folder."
                );
        }

        return joinedPath;
    }

    [GeneratedRegex("""(?<=^|\s)hdfs://[^\s"';|&<>()\uE000]+(?=$|\s)""")]
    private static partial Regex WrittenUri();
}
