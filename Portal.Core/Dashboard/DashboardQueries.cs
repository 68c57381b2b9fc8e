using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Nodes;
using Portal.Core.Persistence;
using Portal.Core.Registry;

namespace Portal.Core.Dashboard;

/// <summary>
/// Reads the dashboard from the tallies and the unfinished jobs, so that the number of stored jobs does not matter.
/// </summary>
internal sealed class DashboardQueries(
    Database database,
    TallyUpdater tallyUpdater,
    NodeDirectory nodes,
    RegistryStore registry,
    IOptions<AccessOptions> access,
    TimeProvider clock
)
{
    private const int FailuresShown = 5;
    private static readonly int[] Percents = [50, 90, 99];

    public async Task<DashboardFigures> ReadAsync(Caller caller, Period period)
    {
        await tallyUpdater.CatchUpAsync(CancellationToken.None);
        var from = period.FirstStep(clock.GetUtcNow());
        var owner = caller.VisibleJobs().OwnerKey ?? TallyRow.Everyone;

        return await database.ReadAsync(async db =>
        {
            var before = from + period.Length;
            var tallies = await db.Set<TallyRow>()
                .Where(row =>
                    row.Period == period.Key && row.OwnerKey == owner && row.Step >= from && row.Step < before
                )
                .ToDictionaryAsync(row => row.Step, row => row.Tally);
            var active = await CountActiveAsync(db, caller);
            var failures = await CountedJobs(db, caller)
                .Where(job => job.FailedIn != null && job.Updated >= from)
                .OrderByDescending(job => job.Updated)
                .Take(FailuresShown)
                .ToListAsync();

            var total = Tally.Sum(tallies.Values);
            var ended = total.Clusters.Select(cluster => new ClusterLoad(cluster.Name, 0, 0, cluster.Outcomes)
            {
                Id = cluster.Id,
            });
            return new DashboardFigures(
                active.Sum(cluster => cluster.Running),
                active.Sum(cluster => cluster.Waiting),
                caller.SeesAllJobs() ? await nodes.TotalLoadAsync() : null,
                await nodes.AreAllDrainingAsync(),
                [
                    .. Enumerable
                        .Range(0, period.Steps)
                        .Select(index => StepAt(from + (period.Step * index), period, tallies)),
                ],
                [
                    .. Percents.Select(percent => new Percentile(
                        percent,
                        total.Waits.Percentile(percent),
                        total.Runs.Percentile(percent)
                    )),
                ],
                ClusterRows.BusiestFirst([.. active, .. ended], registry.Current),
                failures.ConvertAll(job => job.RedactedFor(caller, access.Value))
            );
        });
    }

    /// <summary>The tallies are kept by owner, so jobs that were shared with a runner are not counted.</summary>
    private static IQueryable<Job> CountedJobs(PortalDb db, Caller caller) =>
        new JobScope(caller.VisibleJobs().OwnerKey).Filter(db.Set<Job>().Where(job => !job.IsBatch));

    private static async Task<List<ClusterLoad>> CountActiveAsync(PortalDb db, Caller caller)
    {
        var clusters = await CountedJobs(db, caller)
            .Where(job => JobStates.Unfinished.Contains(job.State))
            .GroupBy(job => new { Id = job.ClusterId ?? "", Name = job.ClusterName ?? "" })
            .Select(jobs => new
            {
                jobs.Key.Id,
                jobs.Key.Name,
                All = jobs.Count(),
                Waiting = jobs.Count(job => JobStates.Waiting.Contains(job.State)),
            })
            .ToListAsync();
        return clusters.ConvertAll(cluster => new ClusterLoad(
            cluster.Name,
            cluster.All - cluster.Waiting,
            cluster.Waiting,
            default
        )
        {
            Id = cluster.Id,
        });
    }

    private static StepOutcomes StepAt(DateTimeOffset step, Period period, Dictionary<DateTimeOffset, Tally> tallies) =>
        new(
            step,
            step + period.Step,
            tallies.TryGetValue(step, out var tally)
                ? Outcomes.Sum(tally.Clusters.Select(cluster => cluster.Outcomes))
                : default
        );
}
