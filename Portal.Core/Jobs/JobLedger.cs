using Microsoft.EntityFrameworkCore;
using Portal.Core.Persistence;

namespace Portal.Core.Jobs;

/// <summary>Saves jobs and their changes, and announces each. It checks no rights: its callers act for the server, or have checked.</summary>
internal sealed class JobLedger(Database database, JobFeed feed)
{
    /// <param name="admit">Runs in the writer's turn, just before the insert, so that what it counts is exact.</param>
    public async Task RecordAsync(Job job, Func<IQueryable<Job>, Task> admit)
    {
        await database.WriteAsync(async db =>
        {
            await admit(db.Set<Job>());
            db.Add(job);
            try
            {
                return await db.SaveChangesAsync();
            }
            catch (DbUpdateException error) when (db.IsDuplicate(error))
            {
                throw new PortalException(Refusal.Conflict, $"The job id `{job.Id}` is taken: choose another, or leave `id` out to have one made up.");
            }
        });
        feed.Publish(job);
    }

    /// <summary>Applies a change to the job as it is now, and returns the job as it is afterwards, without its details.</summary>
    public Task<Job> ChangeAsync(long number, Action<Job> change) => ChangeAsync(number, (job, _) => change(job));

    /// <summary>The same, for a change that saves other rows with the job's.</summary>
    public async Task<Job> ChangeAsync(long number, Action<Job, PortalDb> change)
    {
        while (true)
        {
            try
            {
                var (job, changed) = await database.WriteAsync(async db =>
                {
                    var current = await db.Set<Job>().SingleAsync(job => job.Number == number);
                    change(current, db);
                    return (current, await db.SaveChangesAsync() > 0);
                });
                if (changed) feed.Publish(job);
                return job;
            }
            catch (DbUpdateConcurrencyException)
            {
                // Somebody else changed the state first. Ask again of the job as it is now.
            }
        }
    }

    public Task<Job> LoadAsync(long number) => database.ReadAsync(db => db.Set<Job>().Include(job => job.Details).SingleAsync(job => job.Number == number));

    /// <summary>The jobs that have not ended, oldest first.</summary>
    public Task<List<Job>> LoadUnfinishedAsync() => database.ReadAsync(db => db.Set<Job>()
        .Where(job => job.State == JobState.Queued || JobStates.Started.Contains(job.State))
        .OrderBy(job => job.Number)
        .ToListAsync());
}
