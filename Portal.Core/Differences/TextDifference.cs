using DiffPlex.Chunkers;
using DiffPlex.DiffBuilder;
using DiffPlex.DiffBuilder.Model;

namespace Portal.Core.Differences;

/// <param name="Mark"><c>-</c> for a line that went, <c>+</c> for one that came, a space for one that stayed, and <c>…</c> for a gap.</param>
internal sealed record DifferenceLine(string Mark, string Text);

/// <summary>One thing that is not as it was.</summary>
/// <param name="Subject">Such as "Parameter region".</param>
internal sealed record TextDifference(string Subject, IReadOnlyList<DifferenceLine> Lines)
{
    private const int Context = 2;
    private const int MaxShownLines = 400;
    private const int MaxLineLength = 500;

    /// <summary>The time to match lines grows with the square of their number.</summary>
    private const int MaxMatchedLines = 5000;

    /// <summary>Compares two descriptions, each of which has a text for every subject that it knows.</summary>
    public static List<TextDifference> Between(Description before, Description after) =>
        [
            .. from subject in after.Subjects.Union(before.Subjects)
            where before[subject] != after[subject]
            select new TextDifference(subject, LinesOf(before[subject], after[subject])),
        ];

    private static List<DifferenceLine> LinesOf(string? before, string? after)
    {
        // A file that came or went whole gets no empty line for its final newline.
        if ((before, after) is (null, [.., '\n']) or ([.., '\n'], null))
            (before, after) = (before?[..^1], after?[..^1]);

        var all = Match(Split(before), Split(after));
        var shown = new List<DifferenceLine>();
        foreach (var (index, line) in all.Index())
        {
            var near = all.Skip(Math.Max(0, index - Context)).Take(Math.Min(index, Context) + Context + 1);
            if (near.Any(other => other.Mark != " "))
                shown.Add(line with { Text = Show(line.Text) });
            else if (shown is not [.., { Mark: "…" }])
                shown.Add(new DifferenceLine("…", ""));
        }

        return shown.Count <= MaxShownLines
            ? shown
            : [.. shown.Take(MaxShownLines), new DifferenceLine("…", $"{shown.Count - MaxShownLines:N0} more lines")];
    }

    private static string[] Split(string? text) => text?.Split('\n') ?? [];

    /// <summary>A carriage return is a common cause of a script's failure, and would not be seen.</summary>
    private static string Show(string line) =>
        (line.Length > MaxLineLength ? $"{string.Concat(line.EnumerateRunes().Take(MaxLineLength))}…" : line).Replace(
            '\r',
            '␍'
        );

    private static List<DifferenceLine> Match(string[] before, string[] after)
    {
        var start = before.AsSpan().CommonPrefixLength(after);
        var end = Enumerable
            .Range(1, Math.Min(before.Length, after.Length) - start)
            .TakeWhile(back => before[^back] == after[^back])
            .Count();
        var (went, came) = (before[start..^end], after[start..^end]);
        var middle =
            went.Length == 0 || came.Length == 0 || went.Length + came.Length > MaxMatchedLines
                ? Marked("-", went).Concat(Marked("+", came))
                : InlineDiffBuilder
                    .Diff(Join(went), Join(came), ignoreWhiteSpace: false, chunker: new CustomFunctionChunker(Split))
                    .Lines.Select(line => new DifferenceLine(MarkOf(line.Type), line.Text[1..]));
        return [.. Marked(" ", before[..start]), .. middle, .. Marked(" ", before[^end..])];
    }

    /// <summary>Each line gets a space in front, since DiffPlex takes one empty line for none.</summary>
    private static string Join(string[] lines) => string.Join('\n', lines.Select(line => $" {line}"));

    private static IEnumerable<DifferenceLine> Marked(string mark, string[] lines) =>
        lines.Select(line => new DifferenceLine(mark, line));

    private static string MarkOf(ChangeType type) =>
        type == ChangeType.Inserted ? "+"
        : type == ChangeType.Deleted ? "-"
        : " ";
}
