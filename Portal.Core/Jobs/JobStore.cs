using Microsoft.EntityFrameworkCore;
using Portal.Core.Persistence;

namespace Portal.Core.Jobs;

/// <summary>
/// Saves jobs and their changes, and publishes each change. It checks no rights: its callers act for the server, or
/// have checked already.
/// </summary>
internal sealed class JobStore(Database database, JobWriter writer)
{
    // Compiled, since every job runs it. Not static, since a compiled query serves one provider only.
    private readonly Func<PortalDb, long, Task<Job>> _load = EF.CompileAsyncQuery(
        (PortalDb db, long number) =>
            db.Set<Job>().AsNoTracking().Include(job => job.Details).Single(job => job.Number == number)
    );

    /// <param name="admit">
    /// Runs under the write lock, just before the insert, so that this node adds no other job in between. It gets the
    /// unit of work, and the new jobs that are ahead of this one in the same commit.
    /// </param>
    public Task RecordAsync(Job job, Func<PortalDb, IEnumerable<Job>, Task> admit) =>
        writer.SaveAsync(null, async (db, _) =>
        {
            await admit(db, Unsaved(db));
            return db.Add(job).Entity;
        });

    /// <summary>
    /// Applies a change to the job as it is now, and returns the job as it is afterwards, without its details.
    /// </summary>
    public Task<Job> ChangeAsync(long number, Action<Job> change) => ChangeAsync(number, (job, _) => change(job));

    /// <summary>The same, for a change that saves other rows with the job's.</summary>
    public Task<Job> ChangeAsync(long number, Action<Job, PortalDb> change) => writer.SaveAsync(number, (db, job) =>
        {
            change(job!, db);
            return Task.FromResult(job!);
        });

    /// <summary>The same for the job's last attempt, also if a further one is added meanwhile.</summary>
    public async Task<Job> ChangeLastAttemptAsync(Job job, Action<Job, PortalDb> change)
    {
        do
        {
            if (job.IsRetried)
                job = await database.ReadAsync(db => db.Set<Job>().FollowAsync(job));

            job = await ChangeAsync(job.Number, (current, db) =>
            {
                if (!current.IsRetried)
                    change(current, db);
            });
        } while (job.IsRetried);

        return job;
    }

    public Task<Job> LoadAsync(long number) => database.ReadAsync(db => _load(db, number));

    /// <summary>The job's row, without its details. Null when it has been deleted.</summary>
    public Task<Job?> FindAsync(long number) =>
        database.ReadAsync(db => db.Set<Job>().SingleOrDefaultAsync(job => job.Number == number));

    /// <summary>The jobs that have not ended, oldest first.</summary>
    public Task<List<Job>> LoadUnfinishedAsync() =>
        database.ReadAsync(db =>
            db.Set<Job>()
                .Where(job => JobStates.Unfinished.Contains(job.State))
                .OrderBy(job => job.Number)
                .ToListAsync()
        );

    /// <summary>For after a commit whose answer was lost: it may have queued jobs, and then announced none.</summary>
    public async Task RelayQueuedAsync(JobFeed feed)
    {
        foreach (var job in await LoadUnfinishedAsync())
        {
            if (job.State == JobState.Queued)
                feed.Relay(job);
        }
    }

    private static IEnumerable<Job> Unsaved(PortalDb db)
    {
        foreach (var entry in db.ChangeTracker.Entries<Job>().Where(entry => entry.State == EntityState.Added))
            yield return entry.Entity;
    }
}
