using System.Linq.Expressions;

namespace Portal.Core.Jobs.Search;

/// <summary>A job as a search comes upon it.</summary>
internal sealed class JobHit
{
    public required Job Job { get; init; }

    /// <summary>The job's own time, read from whichever index led to it, so that sorting by it is free.</summary>
    public required DateTimeOffset Created { get; init; }
}

/// <summary>One key of a list's order.</summary>
internal sealed record JobOrder(Expression<Func<JobHit, object?>> Key, bool Descending)
{
    public static IReadOnlyList<JobOrder> NewestFirst { get; } = ByArrival(descending: true);

    /// <summary>The time in the queue and in staging. The casts reach the milliseconds that a time is stored as.</summary>
    public static Expression<Func<JobHit, object?>> WaitTime { get; } = hit => ((long?)(object?)hit.Job.Started - (long)(object)hit.Job.Created) ?? -1;

    /// <summary>The time run, so far for a job that still runs.</summary>
    public static Expression<Func<JobHit, object?>> RunTime(DateTimeOffset now)
    {
        var end = now.ToUnixTimeMilliseconds();
        return hit => (((long?)(object?)hit.Job.Finished ?? end) - (long?)(object?)hit.Job.Started) ?? -1;
    }

    public static JobOrder[] ByArrival(bool descending) => [new(hit => hit.Created, descending), new(hit => hit.Job.Number, descending)];

    /// <summary>Ties go the way that the column's index has them, newest first when ascending, so that no list is sorted whole.</summary>
    public static JobOrder[] ByColumn(Expression<Func<JobHit, object?>> key, bool descending) => [new(key, descending), .. ByArrival(!descending)];

    public static IQueryable<Job> Apply(IReadOnlyList<JobOrder> order, IQueryable<JobHit> hits) => order.Skip(1)
        .Aggregate(
            order[0].Descending ? hits.OrderByDescending(order[0].Key) : hits.OrderBy(order[0].Key),
            (sorted, next) => next.Descending ? sorted.ThenByDescending(next.Key) : sorted.ThenBy(next.Key))
        .Select(hit => hit.Job);
}
