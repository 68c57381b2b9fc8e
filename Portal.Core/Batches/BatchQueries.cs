using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Batches;
using Portal.Core.Persistence;

namespace Portal.Core.Batches;

/// <summary>Reads a batch and its rows, for whoever may read its job.</summary>
internal sealed class BatchQueries(Database database, JobQueries jobs)
{
    public const int MaxRows = 1000;
    public const int MaxCauses = 20;

    private static readonly JobState[] Failures = [.. JobStates.Unsuccessful];

    /// <summary>The batch's last attempt.</summary>
    public async Task<Job> OpenAsync(Caller caller, string id)
    {
        var job = await jobs.OpenAsync(caller, id);
        if (!job.IsBatch)
            throw new PortalException(Refusal.NotFound, $"`{id}` is a single job, and not a batch.");

        return job.IsRetried ? await database.ReadAsync(db => db.Set<Job>().FollowAsync(job)) : job;
    }

    public async Task<BatchProgress> ReadAsync(Caller caller, string id)
    {
        // The job is read first, so that the counts of a batch that has settled are its last ones.
        var job = await jobs.OpenWithDetailsAsync(caller, (await OpenAsync(caller, id)).Id);
        var number = job.SeriesNumber;
        return await database.ReadAsync(async db =>
        {
            var batch = await db.Set<Batch>().SingleAsync(stored => stored.Number == number);
            return new BatchProgress(job, batch, await CountAsync(db, number));
        });
    }

    /// <summary>The commonest causes first.</summary>
    public async Task<List<FailureGroup>> ReadFailuresAsync(Caller caller, string id)
    {
        var number = (await OpenAsync(caller, id)).SeriesNumber;
        var failed = await database.ReadAsync(db =>
            db.RowsOf(number, Failures)
                .GroupBy(row => row.Cause)
                .Select(rows => new
                {
                    Cause = rows.Key,
                    Count = rows.Count(),
                    First = rows.Min(row => row.Number),
                })
                .OrderByDescending(group => group.Count)
                .ThenBy(group => group.First)
                .Take(MaxCauses)
                .ToListAsync()
        );

        return failed.ConvertAll(group => new FailureGroup(group.Cause ?? "", group.Count, group.First));
    }

    public async Task<List<RowView>> ReadRowsAsync(Caller caller, string id, RowFilter filter)
    {
        if (filter.Take is < 1 or > MaxRows)
            throw new PortalException(Refusal.Malformed, $"Ask for 1 to {MaxRows:N0} rows at once.");

        var number = (await OpenAsync(caller, id)).SeriesNumber;
        return await database.ReadAsync(async db =>
        {
            var wanted = (filter.Cause is null ? filter.Kind : RowKind.Failed) switch
            {
                RowKind.Unsettled => db.RowsOf(number, BatchRow.Waiting, BatchRow.Active),
                RowKind.Failed => db.RowsOf(number, Failures),
                RowKind.All => db.RowsOf(number),
            };
            if (filter.Cause is { } cause)
                wanted = wanted.Where(row => row.Cause == cause);

            var rows = await wanted
                .Where(row => row.Number > filter.After)
                .OrderBy(row => row.Number)
                .Take(filter.Take)
                .ToListAsync();
            var attempts = await db.LoadLastAttemptsAsync(number, rows.ConvertAll(row => row.Number));
            return rows.ConvertAll(row =>
            {
                var job = attempts.GetValueOrDefault(row.Number);
                var state = row.State == BatchRow.Active ? job?.State ?? BatchRow.Waiting : row.State;
                return new RowView(row.Number, row.Cells, state, row.Cause, job);
            });
        });
    }

    /// <summary>In one statement, so that the counts add up while rows move on.</summary>
    private static async Task<Dictionary<JobState, int>> CountAsync(PortalDb db, long number)
    {
        var others = db.RowsOf(number, [BatchRow.Waiting, .. JobStates.Final]).Select(row => row.State);
        var active = db.RowsOf(number, BatchRow.Active)
            .Select(row =>
                db.Set<Job>()
                    .Where(job => job.BatchNumber == number && job.RowNumber == row.Number)
                    .OrderByDescending(job => job.Attempt)
                    .Select(job => job.State)
                    .First()
            );
        var counts = await others
            .GroupBy(state => state)
            .Select(rows => new { State = rows.Key, Count = rows.Count() })
            .Concat(active.Select(state => new { State = state, Count = 1 }))
            .ToListAsync();
        return counts
            .GroupBy(count => count.State)
            .ToDictionary(same => same.Key, same => same.Sum(count => count.Count));
    }
}
