using Microsoft.EntityFrameworkCore;
using Portal.Core.Jobs.Batches;
using Portal.Core.Jobs.Waits;
using Portal.Core.Persistence;

namespace Portal.Core.Jobs;

/// <summary>Records a job with its waits, and a batch with its rows: whole, or not at all.</summary>
internal sealed class HeldJobRecorder(JobTransactions transactions)
{
    /// <param name="create">Makes the job, anew for each try.</param>
    /// <param name="admit">Runs just before the insert, and throws to refuse the job.</param>
    public Task<Job> RecordAsync(JobPlan plan, Func<Job> create, Func<PortalDb, Job, Task> admit) =>
        transactions.RunAsync(async transaction =>
        {
            var db = transaction.Db;
            var job = create();

            // First, so that a batch which is sent twice is not told that it has filled the queue.
            if (await transaction.Jobs.AnyAsync(other => other.Id == job.Id))
                throw IdIsTaken(job);

            await admit(db, job);
            db.Add(job);
            try
            {
                await transaction.SaveAsync();
            }
            catch (DbUpdateException error) when (db.IsDuplicate(error))
            {
                throw IdIsTaken(job);
            }

            await AddWaitsAsync(transaction, job, plan.Awaited);

            if (plan.Request.Options.Batch is { } batch)
                await BatchRecords.AddAsync(db, job, batch);
            return job;
        });

    /// <param name="job">Saved already, so that it has its number.</param>
    public static async Task AddWaitsAsync(JobTransaction transaction, Job job, IEnumerable<AwaitedJob> all)
    {
        foreach (var awaited in all)
        {
            var last = await transaction.Jobs.FollowAsync(awaited.Job);
            last.IsAwaited = true;
            transaction.Db.Add(new JobWait(job.Number, last.SeriesNumber, awaited.MustSucceed));
        }
    }

    private static PortalException IdIsTaken(Job job) => new(Refusal.Conflict, JobRequestRules.IdIsTaken(job.Id));
}
