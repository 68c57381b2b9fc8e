using Portal.Core.Jobs;
using Portal.Core.Jobs.Batches;

namespace Portal.Core.Batches;

/// <summary>How far a batch has come.</summary>
/// <param name="Job">The batch's last attempt, with its details.</param>
/// <param name="Counts">Of the rows, each by its last attempt. A row that has no job yet is held.</param>
internal sealed record BatchProgress(Job Job, Batch Batch, IReadOnlyDictionary<JobState, int> Counts)
{
    /// <summary>Fewer rows say too little about the rest.</summary>
    private const int MinRowsForEstimate = 3;

    public string Id => Job.Details.BatchId!;

    public int Settled => Counts.Where(count => count.Key.IsFinal()).Sum(count => count.Value);

    public int NotSucceeded => Settled - Counts.GetValueOrDefault(JobState.Succeeded);

    /// <summary>At the pace since the batch last began. Null while there is none to go by, or it is held up.</summary>
    public TimeSpan? EstimateTimeLeft(DateTimeOffset now)
    {
        var left = Batch.RowCount - Settled;
        var done = Batch.RowsInRound - left;
        var isMoving = Job is { State: JobState.Running, Message: JobMessages.Running };
        return isMoving && left > 0 && done >= MinRowsForEstimate ? Job.RunTime(now) * ((double)left / done) : null;
    }
}

/// <param name="FirstRow">The number of the first row with this cause.</param>
internal sealed record FailureGroup(string Cause, int Count, int FirstRow);

/// <param name="Job">Its last attempt. Null if it has never been a job.</param>
internal sealed record RowView(
    int Number,
    IReadOnlyDictionary<string, string> Cells,
    JobState State,
    string? Cause,
    Job? Job
)
{
    /// <summary>Such as "REGION=north, DAY=3".</summary>
    public string Label => string.Join(", ", Cells.Select(cell => $"{cell.Key}={cell.Value}"));
}

internal enum RowKind
{
    All,
    Unsettled,

    /// <summary>Settled without success, so also killed or skipped.</summary>
    Failed,
}

/// <summary>Which rows to read, in order of their numbers.</summary>
/// <param name="After">The number of the last row that was read before.</param>
internal sealed record RowFilter(int After, int Take)
{
    public RowKind Kind { get; init; }

    public string? Cause { get; init; }
}
