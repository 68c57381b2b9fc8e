using Portal.Core.Access;
using Portal.Core.Audit;
using Portal.Core.Jobs;

namespace Portal.Core.Scheduling;

/// <summary>Moves a waiting job to the front of its owner's jobs or, for an admin, of everybody's.</summary>
internal sealed class QueueOrder(JobQueries queries, JobStore jobStore, AuditLog audit, TimeProvider clock)
{
    /// <summary>A held job takes that place when it is queued.</summary>
    public async Task MoveToFrontAsync(Caller caller, string id, bool ofAll)
    {
        var found = await queries.GetAsync(caller, id);
        caller.RequireControlOf(found, "move it in the queue");
        if (ofAll)
            caller.Require(Role.Admin, "move a job ahead of other people's");
        if (found.IsBatch)
        {
            throw new PortalException(
                Refusal.Invalid,
                $"`{id}` is a batch, which has no place of its own: move one of its rows."
            );
        }

        var moved = await jobStore.ChangeLastAttemptAsync(found, (job, db) =>
        {
            if (!job.State.IsWaiting())
                return;

            job.MoveUp(ofAll, clock.GetUtcNow());
            if (ofAll)
            {
                audit.Add(
                    db,
                    caller,
                    new AuditEvent("changed", "job", job.Id) { Note = "Moved to the front of the queue" }
                );
            }
        });
        if (!moved.State.IsWaiting())
            throw new PortalException(Refusal.Conflict, $"The job `{id}` is no longer waiting.");
    }
}
