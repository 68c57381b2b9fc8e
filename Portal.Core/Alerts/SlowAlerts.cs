using Microsoft.EntityFrameworkCore;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Alerts;
using Portal.Core.Persistence;

namespace Portal.Core.Alerts;

/// <summary>Raises the alerts for jobs that run longer than their rules allow.</summary>
internal static class SlowAlerts
{
    public static bool IsWatched(Job job) =>
        job is { State: JobState.Running, SlowSeconds: not null, BatchNumber: null };

    /// <summary>The running jobs that have such an alert still to come, each with its time.</summary>
    public static async Task<List<(long Number, DateTimeOffset Due)>> ListAsync(PortalDb db)
    {
        var watched = await db.Set<Job>()
            .Where(job => job.State == JobState.Running && job.SlowSeconds != null && job.BatchNumber == null)
            .Select(job => new
            {
                job.Number,
                job.Started,
                job.SlowSeconds,
            })
            .ToListAsync();
        return watched.ConvertAll(job => (job.Number, job.Started!.Value.AddSeconds(job.SlowSeconds!.Value)));
    }

    /// <summary>After a crash between its two writes it runs again, and the alert's occasion keeps that harmless.</summary>
    public static async Task<int> RaiseAsync(PortalDb db, long number, DateTimeOffset now)
    {
        var row = db.Set<Job>().Where(job => job.Number == number);
        var job = await row.AsNoTracking().Include(found => found.Details).SingleAsync();
        if (!IsWatched(job))
            return 0;

        var seconds = job.SlowSeconds!.Value;
        var rules = job.Details.Request.Options.Alerts!;
        var cause =
            $"It has run for longer than {Wording.Duration(TimeSpan.FromSeconds(seconds))}, and has not been stopped.";
        var alert = JobAlerts.About(
            job,
            $"slow {job.SeriesNumber} {seconds}",
            AlertRule.Slow,
            "is still running",
            cause
        );
        await alert.AddToAsync(db, rules.Where(rule => rule.SlowSeconds == seconds).Select(rule => rule.To), now);
        await db.SaveChangesAsync();

        var next = AlertRule.NextSlowSeconds(rules, after: seconds);
        return await row.ExecuteUpdateAsync(set => set.SetProperty(slow => slow.SlowSeconds, next));
    }
}
