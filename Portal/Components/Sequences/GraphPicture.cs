using Portal.Components.Jobs;
using Portal.Core.Jobs;
using Portal.Core.Sequencing;

namespace Portal.Components.Sequences;

/// <summary>Connected jobs or saved jobs, laid out in pixels: each stands to the right of all that it waits for.</summary>
public sealed class GraphPicture
{
    internal const int BoxWidth = 168;
    internal const int BoxHeight = 60;

    private const int ColumnGap = 44;
    private const int RowGap = 16;

    private GraphPicture() { }

    internal List<Box> Boxes { get; } = [];

    internal List<Line> Lines { get; } = [];

    internal bool IsWhole { get; private init; }

    internal int Width => Boxes.Max(box => box.X) + BoxWidth;

    internal int Height => Boxes.Max(box => box.Y) + BoxHeight + RowGap;

    /// <param name="current">The series of the job whose page it is.</param>
    internal static GraphPicture Of(JobGraph graph, long current) =>
        Of(
            graph.Jobs.Select(job => new Node(
                job.SeriesNumber,
                job.Name,
                JobLinks.Page(job),
                job.State,
                job.SeriesNumber == current
            )),
            [.. graph.Waits.Select(wait => new Edge(wait.AwaitedNumber, wait.WaiterNumber, wait.MustSucceed))],
            graph.IsWhole
        );

    /// <param name="edges">Among the nodes, and with no cycle.</param>
    internal static GraphPicture Of(IEnumerable<Node> nodes, List<Edge> edges, bool isWhole = true)
    {
        var picture = new GraphPicture { IsWhole = isWhole };
        var placed = new Dictionary<long, Box>();
        var leadingTo = edges.ToLookup(edge => edge.To);
        for (var left = nodes.ToList(); left.Count > 0; )
        {
            var node = left.First(next => leadingTo[next.Key].All(edge => placed.ContainsKey(edge.From)));
            left.Remove(node);

            var x = leadingTo[node.Key]
                .Select(edge => placed[edge.From].X + BoxWidth + ColumnGap)
                .DefaultIfEmpty()
                .Max();
            var y = picture.Boxes.Count(other => other.X == x) * (BoxHeight + RowGap);
            var box = placed[node.Key] = new Box(node, x, y);
            picture.Boxes.Add(box);
            picture.Lines.AddRange(
                leadingTo[node.Key].Select(edge => new Line(PathOf(placed[edge.From], box), edge.MustSucceed))
            );
        }

        return picture;
    }

    /// <summary>A line that passes a column runs in the gap below its row, so that no box hides it.</summary>
    private static string PathOf(Box from, Box to)
    {
        var start = (X: from.X + BoxWidth, Y: from.Y + (BoxHeight / 2));
        var end = (to.X, Y: to.Y + (BoxHeight / 2));
        if (end.X - start.X == ColumnGap)
            return $"M{start.X} {start.Y}{Curve(start, end)}";

        var lane = from.Y + BoxHeight + (RowGap / 2);
        return $"M{start.X} {start.Y}{Curve(start, (start.X + ColumnGap, lane))}H{end.X - ColumnGap}{Curve((end.X - ColumnGap, lane), end)}";
    }

    private static string Curve((int X, int Y) from, (int X, int Y) to)
    {
        var middle = (from.X + to.X) / 2;
        return $"C{middle} {from.Y} {middle} {to.Y} {to.X} {to.Y}";
    }

    /// <param name="State">Null for a saved job that has no run.</param>
    internal sealed record Node(long Key, string Name, string Href, JobState? State, bool IsCurrent);

    internal sealed record Edge(long From, long To, bool MustSucceed);

    internal sealed record Box(Node Node, int X, int Y);

    internal sealed record Line(string Path, bool MustSucceed);
}
