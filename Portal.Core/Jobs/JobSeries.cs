using Microsoft.EntityFrameworkCore;

namespace Portal.Core.Jobs;

/// <summary>Finds the attempts of a job by its <see cref="Job.SeriesNumber"/>.</summary>
internal static class JobSeries
{
    public static IQueryable<Job> AttemptsOf(this IQueryable<Job> jobs, long series) =>
        jobs.Where(job => job.Number == series || job.FirstAttemptNumber == series);

    public static IQueryable<Job> LastAttemptOf(this IQueryable<Job> jobs, long series) =>
        jobs.AttemptsOf(series).Where(job => !job.IsRetried);

    public static IQueryable<Job> LastAttemptsOf(this IQueryable<Job> jobs, IReadOnlyCollection<long> series)
    {
        // Numbers first, so that each half uses its own index.
        var numbers = jobs.Where(job => EF.Parameter(series).Contains(job.Number))
            .Select(job => job.Number)
            .Concat(
                jobs.Where(job => EF.Parameter(series).Contains(job.FirstAttemptNumber!.Value))
                    .Select(job => job.Number)
            );
        return jobs.Where(job => numbers.Contains(job.Number) && !job.IsRetried);
    }

    /// <summary>Those with a launch still to come: their own, a retry's or a row's.</summary>
    public static IQueryable<Job> WhereMayStillLaunch(this IQueryable<Job> jobs) =>
        jobs.Where(job => JobStates.Unfinished.Contains(job.State))
            .Where(job => job.Started == null || job.IsBatch || job.Attempt < job.MaxAttempt);

    /// <summary>The job itself, or the attempt that has taken its place.</summary>
    public static async Task<Job> FollowAsync(this IQueryable<Job> jobs, Job job) =>
        await jobs.LastAttemptOf(job.SeriesNumber).SingleOrDefaultAsync()
        ?? throw new PortalException(Refusal.NotFound, $"The job `{job.Id}` has just been cleaned up.");
}
