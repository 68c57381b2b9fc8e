using Portal.Core.Persistence;

namespace Portal.Core.Jobs;

/// <summary>
/// Adds to the commit that ends a job all that the end sets off. The next attempt is among it, so no crash, and no
/// reader, finds a job that has ended and is yet to be retried.
/// </summary>
internal sealed class JobEndings(IEnumerable<IJobEndingHook> hooks)
{
    /// <param name="job">Tracked by <paramref name="db"/>.</param>
    /// <returns>The next attempt, if there is one.</returns>
    public async Task<Job?> AddAsync(PortalDb db, Job job)
    {
        Job? next = null;
        if (job.Attempt < job.MaxAttempt && job.State != JobState.Succeeded)
        {
            await db.Entry(job).Reference(ended => ended.Details).LoadAsync();
            next = job.Retry();
        }

        if (next is not null)
            db.Add(next);

        foreach (var hook in hooks)
            hook.OnEnding(db, job);
        return next;
    }
}
