using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Persistence;

namespace Portal.Core.Jobs.Waits;

/// <summary>Finds what a request, or a recorded job, waits for.</summary>
internal static class WaitQueries
{
    /// <summary>A file of another job implies <c>after</c>, unless <c>afterAny</c> names that job.</summary>
    public static List<(string Field, string Id, bool MustSucceed)> NamedIn(JobRequest request)
    {
        var files = JobAddress.In(request).Select(named => (named.Field, JobAddress.Parse(named.Uri)!.JobId, true));
        return
        [
            .. request.Options.After?.Select(id => (RequestOptions.AfterField, id, true)) ?? [],
            .. request.Options.AfterAny?.Select(id => (RequestOptions.AfterAnyField, id, false)) ?? [],
            .. files,
        ];
    }

    /// <exception cref="PortalException">One of the jobs does not exist, or the reader may not read it.</exception>
    public static async Task<List<AwaitedJob>> ResolveWaitsAsync(
        this PortalDb db,
        JobRequest request,
        Caller reader,
        AccessOptions access
    )
    {
        var named = NamedIn(request);
        var ids = named.ConvertAll(wait => wait.Id);
        var found = await db.Set<Job>()
            .Where(job => EF.Parameter(ids).Contains(job.Id))
            .ToDictionaryAsync(job => job.Id);

        var mustSucceed = new Dictionary<long, bool>();
        foreach (var (field, id, succeed) in named)
        {
            if (found.GetValueOrDefault(id) is not { } job || !reader.VisibleJobs().Contains(job))
                throw Refuse(Refusal.Invalid, field, $"There is no job {Wording.Quote(id)} to wait for: check its id.");

            if (!reader.Reads(job, access))
            {
                var message =
                    $"{reader.Name} may not read the job `{id}`, nor wait for it: ask {job.User} to share it.";
                throw Refuse(Refusal.Forbidden, field, message);
            }

            mustSucceed.TryAdd(job.SeriesNumber, succeed);
        }

        return await db.LoadAwaitedAsync(mustSucceed);
    }

    public static async Task<List<AwaitedJob>> LoadAwaitedAsync(this PortalDb db, long waiterSeries) =>
        await db.LoadAwaitedAsync(
            await db.Set<JobWait>()
                .AsNoTracking()
                .Where(wait => wait.WaiterNumber == waiterSeries)
                .ToDictionaryAsync(wait => wait.AwaitedNumber, wait => wait.MustSucceed)
        );

    /// <summary>Leaves out the jobs that an unfinished one waits for, or takes files from.</summary>
    public static IQueryable<Job> WhereNotNeeded(this IQueryable<Job> jobs, PortalDb db)
    {
        var needed =
            from waiter in db.Set<Job>()
            where JobStates.Unfinished.Contains(waiter.State)
            join wait in db.Set<JobWait>() on waiter.FirstAttemptNumber ?? waiter.Number equals wait.WaiterNumber
            select wait.AwaitedNumber;
        return jobs.Where(job =>
            !needed.Contains(job.FirstAttemptNumber ?? job.Number) && !needed.Contains(job.BatchNumber ?? job.Number)
        );
    }

    private static async Task<List<AwaitedJob>> LoadAwaitedAsync(this PortalDb db, Dictionary<long, bool> mustSucceed)
    {
        if (mustSucceed.Count == 0)
            return [];

        var jobs = await db.Set<Job>().AsNoTracking().LastAttemptsOf([.. mustSucceed.Keys]).ToListAsync();
        return
        [
            .. jobs.OrderBy(job => job.SeriesNumber).Select(job => new AwaitedJob(job, mustSucceed[job.SeriesNumber])),
        ];
    }

    private static PortalException Refuse(Refusal kind, string field, string message) =>
        new(kind, message) { Problems = [new Problem(field, message)] };
}
