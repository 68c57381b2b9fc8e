using Portal.Core.Access;
using Portal.Core.Audit;
using Portal.Core.Jobs.Search;

namespace Portal.Core.Jobs;

/// <summary>Records a request to kill a job. The node that runs the job carries it out, also after a restart.</summary>
internal sealed class JobKiller(
    JobQueries queries,
    JobSearch search,
    JobStore jobStore,
    AuditLog audit,
    TimeProvider clock
)
{
    /// <summary>Kills the unfinished jobs and batches that have all of these tags, and that the caller may kill.</summary>
    /// <returns>Their ids.</returns>
    public async Task<List<string>> KillTaggedAsync(Caller caller, IReadOnlyList<string> tags)
    {
        if (tags.Count == 0)
            throw new PortalException(Refusal.Malformed, "Give at least one `tag`, to say which jobs to kill.");

        var filter = new JobFilter
        {
            Tags = tags,
            States = JobStates.Unfinished,
            IsFolded = true,
            Ownership = caller.IsAdmin ? null : JobOwnership.Mine,
        };
        var jobs = await search
            .ReadAllAsync(caller, filter, JobOrder.NewestFirst, CancellationToken.None)
            .ToListAsync();

        // The last in the queue go first, or they would start in the slots that the others leave.
        var ids = jobs.OrderBy(job => job.State.IsStarted() && !job.IsBatch).Select(job => job.Id).ToList();
        foreach (var id in ids)
            await KillAsync(caller, id);
        return ids;
    }

    /// <summary>
    /// Any attempt's id kills the last attempt, and a batch's all of its rows. Asking twice, or for a job that has
    /// settled, changes nothing.
    /// </summary>
    public async Task KillAsync(Caller caller, string id)
    {
        var found = await queries.GetAsync(caller, id);
        if (!caller.MayKill(found))
            caller.RequireControlOf(found, "kill it");

        await jobStore.ChangeLastAttemptAsync(found, (job, db) =>
        {
            var before = job.State;
            if (before.IsFinal() || !job.TryKill(clock.GetUtcNow()))
                return;

            audit.Add(
                db,
                caller,
                new AuditEvent("killed", "job", job.Id)
                {
                    Note = $"{job.Name}, owned by {job.User}",
                    Before = new { State = before },
                    After = new { job.State },
                }
            );
        });
    }
}
