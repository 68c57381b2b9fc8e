using Microsoft.EntityFrameworkCore;
using Portal.Core.FollowUps;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Alerts;
using Portal.Core.Persistence;

namespace Portal.Core.Alerts;

/// <summary>Raises the alerts for a job's end: once for all its attempts, and once for all rows of a batch.</summary>
internal sealed class EndAlerts(Database database, AlertSender sender, TimeProvider clock) : IFollowUpHandler
{
    /// <summary>How far to look back, past runs that people killed, for one that worked or failed.</summary>
    private const int MaxEarlierRuns = 50;

    public string Kind => "alerts";

    public bool IsEnabled => true;

    /// <summary>One at a time, so that a recovery never overtakes its failure.</summary>
    public int Parallelism => 1;

    public TimeSpan RetryWindow => TimeSpan.FromDays(1);

    public bool AppliesTo(Job job) => job is { HasAlerts: true, IsSettled: true, BatchNumber: null };

    public async Task<bool> HandleAsync(Job job, CancellationToken cancellation)
    {
        var added = await database.WriteAsync(async db =>
        {
            await RaiseAsync(db, job);
            return await db.SaveChangesAsync(cancellation);
        });
        sender.Hurry();
        return added > 0;
    }

    private static async Task<bool> FollowsFailureAsync(PortalDb db, Job job)
    {
        // A person has run it again, so an earlier attempt was the last at its time.
        var attempts = db.Set<Job>().AttemptsOf(job.SeriesNumber);
        if (
            job.Attempt > 1
            && await attempts.AnyAsync(other => other.Attempt > 1 && other.Details.Source == JobSource.Rerun)
        )
        {
            return true;
        }

        if (job.SavedJobNumber is null)
            return false;

        var earlier = await db.Set<Job>()
            .AsNoTracking()
            .Where(other => other.SavedJobNumber == job.SavedJobNumber && other.Updated <= job.Updated)
            .Where(other => other.Number != job.Number && !other.IsRetried && JobStates.Final.Contains(other.State))
            .OrderByDescending(other => other.Updated)
            .Take(MaxEarlierRuns)
            .ToListAsync();
        return earlier.Find(other => other.IsFailure || other.State == JobState.Succeeded) is { IsFailure: true };
    }

    private async Task RaiseAsync(PortalDb db, Job job)
    {
        if (job.IsFailure)
        {
            await AddAsync("failed", AlertRule.Failure);
        }
        else if (job.State == JobState.Skipped)
        {
            await AddAsync("did not run", AlertRule.Missed, AlertRule.Failure);
        }
        else if (job.State == JobState.Succeeded)
        {
            // Both are one occasion, so a target that wants both gets only the first.
            if (await FollowsFailureAsync(db, job))
                await AddAsync("works again", AlertRule.Recovery);

            await AddAsync("succeeded", AlertRule.Success);
        }

        Task AddAsync(string outcome, params string[] events) =>
            JobAlerts
                .About(job, $"end {job.Key}", events[0], outcome, JobAlerts.CauseOf(job))
                .AddToAsync(db, Alert.TargetsOf(job.Details.Request.Options.Alerts ?? [], events), clock.GetUtcNow());
    }
}
