using Microsoft.EntityFrameworkCore;
using Portal.Core.Persistence;

namespace Portal.Core.Jobs.Batches;

/// <summary>Writes and finds the rows of batches.</summary>
internal static class BatchRecords
{
    public static IQueryable<BatchRow> RowsOf(this PortalDb db, long batch) =>
        db.Set<BatchRow>().Where(row => row.BatchNumber == batch);

    public static IQueryable<BatchRow> RowsOf(this PortalDb db, long batch, params JobState[] states) =>
        db.RowsOf(batch).Where(row => states.Contains(row.State));

    /// <summary>By row, for those that have had one. The highest that is stored counts, since clean-up may be halfway.</summary>
    public static Task<Dictionary<int, Job>> LoadLastAttemptsAsync(
        this PortalDb db,
        long batch,
        IReadOnlyCollection<int> rowNumbers
    )
    {
        var jobs = db.Set<Job>().Where(job => job.BatchNumber == batch);
        return jobs.Where(job => EF.Parameter(rowNumbers).Contains(job.RowNumber!.Value))
            .Where(job => !jobs.Any(later => later.RowNumber == job.RowNumber && later.Attempt > job.Attempt))
            .ToDictionaryAsync(job => job.RowNumber!.Value);
    }

    /// <summary>Call it in the transaction that has just saved the batch's job.</summary>
    public static async Task AddAsync(PortalDb db, Job job, BatchRequest request)
    {
        db.Add(
            new Batch
            {
                Number = job.Number,
                RowCount = request.Rows.Count,
                RowsInRound = request.Rows.Count,
                Columns = request.FindColumns(),
                InputColumns = request.InputColumns,
                Parallel = request.Parallel,
                FileColumn = request.FileColumn,
                RowFiles = request.FileColumn is { } column
                    ? [.. request.Rows.Select(row => row[column]).Distinct()]
                    : [],
            }
        );
        await db.SaveChangesAsync();

        // By SQL, since tracking so many rows would keep all other writers waiting for several times as long.
        await db.InsertAsync(
            "BatchRows",
            ["BatchNumber", "Number", "State", "Cells"],
            request.Rows.Select(
                (cells, index) =>
                    new object[] { job.Number, index + 1, $"{BatchRow.Waiting}", JsonColumns.Serialize(cells) }
            )
        );
    }
}
