using Microsoft.EntityFrameworkCore;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Search;
using Portal.Core.Persistence;

namespace Portal.Core.Sequencing;

/// <summary>Queues a held job, by the registry and the rights of now, or ends it with the reason.</summary>
internal sealed class JobReleaser(JobPlanner planner, ArchiveLocations archives, TimeProvider clock)
{
    /// <summary>Its readers are those that it has now, so the request's are not looked up. Nor does a channel that is gone stop it.</summary>
    public Task<JobPlan> PlanAsync(Submission submission, Job job) =>
        planner.PlanAsync(
            submission,
            job.Details.Request with
            {
                Options = job.Details.Request.Options with { Share = [], Alerts = null },
            }
        );

    /// <param name="jobs">Saved and tracked.</param>
    public async Task ReleaseAsync(PortalDb db, IReadOnlyList<Job> jobs)
    {
        var numbers = jobs.Select(job => job.Number).ToList();
        await db.Set<Job>()
            .Include(job => job.Details)
            .Include(job => job.Terms.Where(term => term.Kind == TermKind.Secret))
            .Where(job => EF.Parameter(numbers).Contains(job.Number))
            .LoadAsync();
        foreach (var job in jobs)
        {
            try
            {
                Release(job, await PlanAsync(await db.ResubmitAsync(job), job));
            }
            catch (PortalException refused)
            {
                // A right that is gone does not come back by trying again.
                job.StopRetrying();
                job.Finish(JobOutcome.Failure(JobPhase.Submission, refused.Message), clock.GetUtcNow());
            }
        }
    }

    public void Release(Job job, JobPlan plan)
    {
        // A batch keeps the route of its submission. Each of its rows gets one of its own.
        if (job.IsBatch)
        {
            job.Release(clock.GetUtcNow());
            return;
        }

        job.Reroute(plan);
        if (plan.Refusal is { } refusal)
        {
            job.Finish(refusal.Outcome, clock.GetUtcNow());
            return;
        }

        if (!job.Details.Request.DisableLogArchival)
            job.ArchiveLocation ??= archives.For(job);
        job.Release(clock.GetUtcNow());
    }
}
