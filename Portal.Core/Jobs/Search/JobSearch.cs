using System.Runtime.CompilerServices;
using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Persistence;

namespace Portal.Core.Jobs.Search;

/// <summary>Which part of a list to read.</summary>
/// <param name="CountUpTo">Where counting stops. Null counts every match, which takes time in proportion to them.</param>
internal sealed record JobSlice(int Skip, int Take, int? CountUpTo = null);

/// <param name="HasMore">Whether counting stopped at <paramref name="Total"/>, with matches left.</param>
internal sealed record JobPage(IReadOnlyList<Job> Jobs, int Total, bool HasMore);

/// <summary>Lists the jobs that a caller may see, for the pages and the API alike.</summary>
internal sealed class JobSearch(Database database)
{
    private const int BatchSize = 500;

    public Task<JobPage> SearchAsync(Caller caller, JobFilter filter, IReadOnlyList<JobOrder> order, JobSlice slice) => database.ReadAsync(async db =>
    {
        var plan = await PlanAsync(db, caller, filter);
        var jobs = await JobOrder.Apply(order, plan.Hits).Skip(slice.Skip).Take(slice.Take).ToListAsync();
        if (jobs.Count < slice.Take && (jobs.Count > 0 || slice.Skip == 0)) return new JobPage(jobs, slice.Skip + jobs.Count, HasMore: false);
        if (slice.CountUpTo is not { } cap) return new JobPage(jobs, await plan.Counted.CountAsync(), HasMore: false);

        var count = await plan.Counted.Take(cap + 1).CountAsync();
        return new JobPage(jobs, Math.Min(count, cap), HasMore: count > cap);
    });

    /// <summary>Every match. Only their numbers are held at once, and a slow reader keeps no query open.</summary>
    public async IAsyncEnumerable<Job> ReadAllAsync(Caller caller, JobFilter filter, IReadOnlyList<JobOrder> order, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var numbers = await database.ReadAsync(async db =>
            await JobOrder.Apply(order, (await PlanAsync(db, caller, filter)).Hits).Select(job => job.Number).ToListAsync(cancellation));
        foreach (var batch in numbers.Chunk(BatchSize))
        {
            var jobs = await database.ReadAsync(db => db.Set<Job>().Where(job => EF.Parameter(batch).Contains(job.Number)).ToDictionaryAsync(job => job.Number, cancellation));

            // Clean-up may have taken some since.
            foreach (var job in batch.Select(jobs.GetValueOrDefault).OfType<Job>()) yield return job;
        }
    }

    private static async Task<SearchPlan> PlanAsync(PortalDb db, Caller caller, JobFilter filter) =>
        await SearchPlan.MakeAsync(db.Set<Job>(), await SearchConditions.OfAsync(db, caller, filter), filter.Created);
}
