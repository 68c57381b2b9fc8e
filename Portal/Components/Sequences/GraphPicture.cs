using Portal.Core.Jobs;
using Portal.Core.Sequencing;

namespace Portal.Components.Sequences;

/// <summary>Connected jobs laid out in pixels: each stands to the right of all that it waits for.</summary>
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
    internal static GraphPicture Of(JobGraph graph, long current)
    {
        var picture = new GraphPicture { IsWhole = graph.IsWhole };
        var placed = new Dictionary<long, Box>();

        // A job can wait only for older ones, so those are placed by the time it is.
        foreach (var job in graph.Jobs)
        {
            var waits = graph.Waits.Where(wait => wait.WaiterNumber == job.SeriesNumber).ToList();
            var x = waits.Select(wait => placed[wait.AwaitedNumber].X + BoxWidth + ColumnGap).DefaultIfEmpty().Max();
            var y = picture.Boxes.Count(other => other.X == x) * (BoxHeight + RowGap);
            var box = new Box(job, x, y, job.SeriesNumber == current);
            placed[job.SeriesNumber] = box;
            picture.Boxes.Add(box);
            picture.Lines.AddRange(
                waits.Select(wait => new Line(PathOf(placed[wait.AwaitedNumber], box), wait.MustSucceed))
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

    internal sealed record Box(Job Job, int X, int Y, bool IsCurrent);

    internal sealed record Line(string Path, bool MustSucceed);
}
