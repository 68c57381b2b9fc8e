using Portal.Core.Access;
using Portal.Core.Audit;

namespace Portal.Core.Jobs;

/// <summary>Records a request to kill a job. The node that runs the job carries it out, also after a restart.</summary>
internal sealed class JobKiller(JobQueries queries, JobStore jobStore, AuditLog audit, TimeProvider clock)
{
    /// <summary>Asking twice, or for a job that has ended, changes nothing.</summary>
    public async Task KillAsync(Caller caller, string id)
    {
        var found = await queries.GetAsync(caller, id);
        caller.RequireControlOf(found, "kill it");
        await jobStore.ChangeAsync(found.Number, (job, db) =>
        {
            var before = job.State;
            var next = before.IsWaiting() ? JobState.Killed : JobState.Stopping;
            if (!job.TryMoveTo(next, JobMessages.KilledByUser, clock.GetUtcNow()))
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
