using Portal.Core.Access;
using Portal.Core.Audit;
using Portal.Core.Jobs;

namespace Portal.Core.Sequencing;

/// <summary>What a person can do about a job's retries: hurry the next, or want no more.</summary>
internal sealed class AttemptControl(JobQueries queries, JobStore jobStore, AuditLog audit, TimeProvider clock)
{
    /// <summary>Whether it is an attempt that waits out its delay.</summary>
    public static bool IsDelayed(Job job, DateTimeOffset now) =>
        job is { State: JobState.Held, Attempt: > 1 } && job.ReviewAt > now;

    public async Task RetryNowAsync(Caller caller, string id)
    {
        var found = await queries.GetAsync(caller, id);
        caller.RequireControlOf(found, "retry it");

        var wasDelayed = false;
        await jobStore.ChangeLastAttemptAsync(found, (job, _) =>
        {
            wasDelayed = IsDelayed(job, clock.GetUtcNow());
            if (wasDelayed)
                job.ReviewAt = clock.GetUtcNow();
        });
        if (!wasDelayed)
            throw new PortalException(Refusal.Conflict, $"No attempt of the job `{id}` is waiting for its time.");
    }

    /// <summary>An attempt that has begun goes on, and is the last. A retry that has not begun is killed.</summary>
    public async Task StopRetryingAsync(Caller caller, string id)
    {
        var found = await queries.GetAsync(caller, id);
        caller.RequireControlOf(found, "stop its retries");
        if (found.IsBatch)
            throw new PortalException(Refusal.Invalid, $"`{id}` is a batch: stop one row's retries, or kill it.");

        await jobStore.ChangeLastAttemptAsync(found, (job, db) =>
        {
            var isUnstartedRetry = job is { State: JobState.Held, Attempt: > 1 };
            if (job.State.IsFinal() || (job.Attempt >= job.MaxAttempt && !isUnstartedRetry))
                return;

            job.StopRetrying();
            if (isUnstartedRetry)
            {
                job.TryMoveTo(
                    JobState.Killed,
                    $"{caller.Name} {JobMessages.StoppedRetrying}, so attempt {job.Attempt - 1} was the last that ran.",
                    clock.GetUtcNow()
                );
            }
            audit.Add(db, caller, new AuditEvent("changed", "job", job.Id) { Note = "Stopped its retries" });
        });
    }
}
