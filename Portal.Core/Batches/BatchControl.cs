using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Batches;
using Portal.Core.Sequencing;

namespace Portal.Core.Batches;

/// <summary>Changes a batch that exists. To kill it, kill its job.</summary>
internal sealed class BatchControl(
    BatchQueries batches,
    JobTransactions transactions,
    JobResumer resumer,
    BatchFeeder feeder
)
{
    /// <summary>Under a lower limit, queued rows are held again, and those that have started go on.</summary>
    /// <param name="parallel">Null for no limit.</param>
    public async Task SetParallelAsync(Caller caller, string id, int? parallel)
    {
        var found = await batches.OpenAsync(caller, id);
        caller.RequireControlOf(found, "change it");

        var problems = new Problems();
        BatchRequest.CheckParallel(parallel, problems);
        problems.ThrowIfAny();

        await transactions.RunAsync(async transaction =>
        {
            var batch = await transaction.Db.Set<Batch>().SingleAsync(stored => stored.Number == found.SeriesNumber);
            batch.Parallel = parallel;

            // In the same commit, so that no row starts under the old limit once this has returned.
            await feeder.FeedAsync(transaction, batch.Number);
            return batch;
        });
    }

    /// <summary>Gives every row that has settled without success another attempt.</summary>
    /// <returns>How many there are.</returns>
    public async Task<int> RerunFailedAsync(Caller caller, string id)
    {
        var found = await batches.OpenAsync(caller, id);
        caller.RequireControlOf(found, "run its rows again");

        return await transactions.RunAsync(async transaction =>
        {
            var (_, rows) = await resumer.RerunRowsAsync(
                transaction.Db,
                caller,
                await transaction.Jobs.FollowAsync(found)
            );
            return rows > 0
                ? rows
                : throw new PortalException(Refusal.Conflict, $"No row of the batch `{id}` has failed.");
        });
    }
}
