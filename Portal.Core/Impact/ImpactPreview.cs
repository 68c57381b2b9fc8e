using System.Text.Json;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Persistence;
using Portal.Core.Registry;
using Portal.Core.Routing;
using Portal.Core.SavedJobs;
using Portal.Core.Workflows.Catalogue;
using Portal.Core.Workflows.Manifests;
using Portal.Core.Workflows.Runs;

namespace Portal.Core.Impact;

/// <summary>Replays recent requests and all saved jobs through the router, with and without an edit, and saves nothing.</summary>
internal sealed class ImpactPreview(Database database, RegistryStore store, IOptions<JobOptions> options)
{
    public const int RecentJobs = 200;
    private const int MaxExamples = 3;
    private const int MaxSavedJobsNamed = 50;

    /// <summary>An edit that saving would refuse is refused here too.</summary>
    public async Task<ImpactReport> OfAsync(Caller caller, Func<RegistrySnapshot, RegistrySnapshot> edit)
    {
        caller.Require(Role.Admin, "preview a change of the registry");
        var before = store.Current;
        var after = edit(before);
        var recent = await database.ReadAsync(db =>
            db.Set<Job>()
                .OrderByDescending(job => job.Number)
                .Take(RecentJobs)
                .Select(job => new Replayed(
                    new AffectedJob(job.Id, job.Name, job.User),
                    job.Number,
                    job.ClusterId,
                    job.Details.Request.ToRouteRequest()
                ))
                .ToListAsync()
        );

        var saved = await database.ReadAsync(LoadSavedJobsAsync);
        return new ImpactReport(
            recent.Count,
            Group(Replay(recent, before, after), MaxExamples),
            Group(Replay(saved, before, after), MaxSavedJobsNamed)
        );
    }

    private static List<ImpactGroup> Group(
        IEnumerable<(Replayed Job, RouteDifference? Difference)> replayed,
        int maxExamples
    ) =>
        [
            .. replayed
                .OrderByDescending(entry => entry.Job.Number)
                .GroupBy(entry => entry.Difference, entry => entry.Job.Mention)
                .Where(jobs => jobs.Key is not null)
                .Select(jobs => new ImpactGroup(
                    jobs.Key!.Kind,
                    jobs.Key.Outcome,
                    jobs.Count(),
                    [.. jobs.Take(maxExamples)]
                ))
                .OrderBy(group => group.Kind == ImpactKind.Refused)
                .ThenByDescending(group => group.Count),
        ];

    /// <summary>A saved job is routed anew at each run, so it has no cluster of its own.</summary>
    private static async Task<List<Replayed>> LoadSavedJobsAsync(PortalDb db)
    {
        var workflows = await db.Set<InstalledWorkflow>().Where(workflow => workflow.Enabled).ToListAsync();
        var all = new List<Replayed>();
        await foreach (var saved in db.Set<SavedJob>().AsAsyncEnumerable())
        {
            var definition = saved.Definition;
            var route = definition.Workflow is { } workflow
                ? RouteOf(workflow, workflows)
                : definition.Request.ToRouteRequest();
            if (route is not null)
            {
                all.Add(
                    new Replayed(new AffectedJob(saved.Id, definition.Name, saved.OwnerName), saved.Number, null, route)
                );
            }
        }

        return all;
    }

    /// <summary>Null if the workflow is gone, which no edit of the registry would change.</summary>
    private static RouteRequest? RouteOf(SavedWorkflow saved, List<InstalledWorkflow> workflows)
    {
        var versions = workflows.Where(workflow =>
            workflow.Id == saved.Id && (saved.Version ?? workflow.Version) == workflow.Version
        );
        return versions.MaxBy(workflow => workflow.VersionOrder(), StringComparer.Ordinal) is { } newest
            ? new RouteRequest(
                [ManifestReader.Read(newest.Manifest, newest.Label).ClusterTags],
                [WorkflowJobs.CommandTag],
                [],
                null
            )
            : null;
    }

    private IEnumerable<(Replayed Job, RouteDifference? Difference)> Replay(
        List<Replayed> jobs,
        RegistrySnapshot before,
        RegistrySnapshot after
    )
    {
        var replayBefore = new RouteReplay(before, options.Value);
        var replayAfter = new RouteReplay(after, options.Value);
        var altered = new AlteredResources(before, after);

        // Most jobs ask for the same as others, and a request may fit thousands of clusters, so route each only once.
        foreach (var alike in jobs.GroupBy(job => JsonSerializer.Serialize(job.Route)))
        {
            var request = alike.First().Route;
            var comparison = new RouteComparison(
                replayBefore.RoutesOf(request),
                replayAfter.RoutesOf(request),
                altered
            );
            foreach (var job in alike)
                yield return (job, comparison.For(job.ClusterId));
        }
    }

    private sealed record Replayed(AffectedJob Mention, long Number, string? ClusterId, RouteRequest Route);
}
