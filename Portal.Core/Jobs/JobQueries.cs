using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Portal.Core.Access;
using Portal.Core.Persistence;

namespace Portal.Core.Jobs;

/// <summary>Reads one job for a caller.</summary>
internal sealed class JobQueries(Database database, JobFeed feed, IOptions<AccessOptions> access)
{
    /// <summary>The job's row and status, without its details.</summary>
    public async Task<Job> GetAsync(Caller caller, string id)
    {
        var job = await FindAsync(caller, id, jobs => jobs);
        return job.RedactedFor(caller, access.Value);
    }

    /// <summary>The job's row, for a caller who may also read its logs and files.</summary>
    public async Task<Job> OpenAsync(Caller caller, string id) => Readable(caller, await GetAsync(caller, id));

    /// <summary>The job with its details and history.</summary>
    public async Task<Job> OpenWithDetailsAsync(Caller caller, string id)
    {
        var job = await FindAsync(caller, id, jobs =>
            jobs.Include(job => job.Details).Include(job => job.History.OrderBy(change => change.Id))
        );
        if (!caller.ReadsStagedFiles())
            job.Details.RedactPlacement();

        return Readable(caller, job);
    }

    /// <summary>Returns the job's row once a node has claimed it, or it has ended without one.</summary>
    public Task<Job> WaitUntilClaimedAsync(Caller caller, string id, CancellationToken cancellation) =>
        WaitUntilAsync(caller, id, state => !state.IsWaiting(), cancellation);

    /// <summary>The same, once it can no longer go back into the queue, and so to another node.</summary>
    public Task<Job> WaitUntilStagedAsync(Caller caller, string id, CancellationToken cancellation) =>
        WaitUntilAsync(caller, id, state => !state.IsWaiting() && state != JobState.Staging, cancellation);

    /// <summary>Whom to ask for a job. Anybody who has its id may learn this much. Null if there is no such job.</summary>
    public Task<string?> FindOwnerNameAsync(string id) =>
        database.ReadAsync(db =>
            db.Set<Job>().Where(job => job.Id == id).Select(job => job.User).SingleOrDefaultAsync()
        );

    /// <summary>Whether a new job could not have this id.</summary>
    public Task<bool> IsTakenAsync(Caller caller, string id)
    {
        caller.Require(Role.Analyst, "submit a job");
        return database.ReadAsync(db => db.Set<Job>().AnyAsync(job => job.Id == id));
    }

    private Job Readable(Caller caller, Job job)
    {
        caller.RequireReaderOf(job, access.Value);

        return job;
    }

    private async Task<Job> FindAsync(Caller caller, string id, Func<IQueryable<Job>, IQueryable<Job>> include)
    {
        var job = await database.ReadAsync(db => include(db.Set<Job>()).SingleOrDefaultAsync(job => job.Id == id));
        return job is not null && caller.VisibleJobs().Contains(job)
            ? job
            : throw new PortalException(Refusal.NotFound, $"There is no job with the id `{id}`.");
    }

    private async Task<Job> WaitUntilAsync(
        Caller caller,
        string id,
        Func<JobState, bool> isReached,
        CancellationToken cancellation
    )
    {
        var reached = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);

        // Subscribe before reading, so that a change between the two is not missed.
        feed.Changed += Observe;
        try
        {
            Observe(await OpenAsync(caller, id));
            await reached.Task.WaitAsync(cancellation);
            return await OpenAsync(caller, id);
        }
        finally
        {
            feed.Changed -= Observe;
        }

        void Observe(Job job)
        {
            if (job.Id == id && isReached(job.State))
                reached.TrySetResult();
        }
    }
}
