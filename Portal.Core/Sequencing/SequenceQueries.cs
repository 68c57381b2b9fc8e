using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Waits;
using Portal.Core.Persistence;

namespace Portal.Core.Sequencing;

/// <summary>How a job stands among its attempts and its neighbours. Each neighbour is a last attempt.</summary>
/// <param name="Attempts">From the first to the last.</param>
/// <param name="Waiters">The first few of those that wait, or waited, for it.</param>
internal sealed record JobRelations(
    IReadOnlyList<Job> Attempts,
    IReadOnlyList<AwaitedJob> Awaited,
    IReadOnlyList<Job> Waiters
)
{
    public Job Last => Attempts[^1];
}

/// <summary>The jobs that waits connect with one, each as its last attempt.</summary>
/// <param name="IsWhole">False when there are more than it holds.</param>
internal sealed record JobGraph(IReadOnlyList<Job> Jobs, IReadOnlyList<JobWait> Waits, bool IsWhole);

/// <summary>Reads what connects jobs. It leaves out those that the caller may not see.</summary>
internal sealed class SequenceQueries(Database database, JobQueries queries, IOptions<AccessOptions> access)
{
    public const int MaxJobsInGraph = 40;

    private const int MaxWaiters = 100;

    public async Task<JobRelations> ReadAsync(Caller caller, string id)
    {
        var job = await queries.OpenAsync(caller, id);
        var series = job.SeriesNumber;
        return await database.ReadAsync(async db =>
        {
            var attempts = await db.Set<Job>().AttemptsOf(series).ToListAsync();
            var awaited = await db.LoadAwaitedAsync(series);
            var waiters = await db.Set<JobWait>()
                .Where(wait => wait.AwaitedNumber == series)
                .OrderBy(wait => wait.WaiterNumber)
                .Select(wait => wait.WaiterNumber)
                .Take(MaxWaiters)
                .ToListAsync();
            return new JobRelations(
                attempts.Count > 0 ? [.. attempts.OrderBy(attempt => attempt.Attempt)] : [job],
                awaited.FindAll(other => caller.VisibleJobs().Contains(other.Job.RedactedFor(caller, access.Value))),
                await LoadVisibleAsync(db, caller, waiters)
            );
        });
    }

    /// <summary>The nearest come first, if not all fit.</summary>
    public async Task<JobGraph> ReadGraphAsync(Caller caller, string id)
    {
        var job = await queries.OpenAsync(caller, id);
        return await database.ReadAsync(async db =>
        {
            var jobs = await LoadVisibleAsync(db, caller, [job.SeriesNumber]);
            var seen = new HashSet<long> { job.SeriesNumber };
            var latest = seen.ToList();
            while (latest.Count > 0 && jobs.Count <= MaxJobsInGraph)
            {
                var neighbours = (await NeighboursOfAsync(db, latest)).FindAll(seen.Add);
                var found = await LoadVisibleAsync(db, caller, neighbours);
                jobs.AddRange(found);
                latest = found.ConvertAll(next => next.SeriesNumber);
            }

            var shown = jobs.Take(MaxJobsInGraph).OrderBy(next => next.SeriesNumber).ToList();
            var numbers = shown.ConvertAll(next => next.SeriesNumber);
            var waits = await db.Set<JobWait>()
                .Where(wait => EF.Parameter(numbers).Contains(wait.WaiterNumber))
                .Where(wait => EF.Parameter(numbers).Contains(wait.AwaitedNumber))
                .ToListAsync();
            return new JobGraph(shown, waits, IsWhole: jobs.Count <= MaxJobsInGraph);
        });
    }

    private static async Task<List<long>> NeighboursOfAsync(PortalDb db, List<long> series)
    {
        var waits = db.Set<JobWait>();
        var before = waits
            .Where(wait => EF.Parameter(series).Contains(wait.WaiterNumber))
            .Select(wait => wait.AwaitedNumber);
        var after = waits
            .Where(wait => EF.Parameter(series).Contains(wait.AwaitedNumber))
            .Select(wait => wait.WaiterNumber);
        return await before.Union(after).OrderBy(number => number).Take(2 * MaxJobsInGraph).ToListAsync();
    }

    private async Task<List<Job>> LoadVisibleAsync(PortalDb db, Caller caller, List<long> series)
    {
        var jobs = series.Count == 0 ? [] : await db.Set<Job>().LastAttemptsOf(series).ToListAsync();
        return
        [
            .. jobs.Where(caller.VisibleJobs().Contains)
                .OrderBy(job => job.SeriesNumber)
                .Select(job => job.RedactedFor(caller, access.Value)),
        ];
    }
}
