using Microsoft.EntityFrameworkCore;

namespace Portal.Core.Jobs.Search;

/// <summary>
/// The query for a filter. It chooses the index itself, by a short count in each: SQLite cannot know that few jobs are
/// running and most have succeeded, and from the wrong index it would read them all.
/// </summary>
/// <param name="Counted">One entry for each hit, from the index alone where that is enough.</param>
internal sealed record SearchPlan(IQueryable<JobHit> Hits, IQueryable<DateTimeOffset> Counted)
{
    private const int SampleSize = 2000;

    public static async Task<SearchPlan> MakeAsync(IQueryable<Job> jobs, SearchConditions conditions, TimeRange created)
    {
        var leader = await RarestAsync(conditions.Indexed, created);
        jobs = conditions.Indexed.Where(condition => !ReferenceEquals(condition, leader)).Aggregate(jobs, (narrowed, condition) => narrowed.Where(condition.Check));
        jobs = conditions.OnRows.Aggregate(jobs, (narrowed, narrow) => narrow(narrowed));

        var hits = leader?.Lead(jobs) ?? IndexedCondition.Hits(jobs);

        // Even a bound that excludes nothing makes SQLite prefer the leader's index that is in order of time.
        if ((created.From ?? (leader is null ? null : (DateTimeOffset?)DateTimeOffset.MinValue)) is { } from) hits = hits.Where(hit => hit.Created >= from);
        if (created.Before is { } before) hits = hits.Where(hit => hit.Created < before);
        return new SearchPlan(hits, conditions is { Indexed: [var only], OnRows: [] } ? Within(only.Entries, created) : hits.Select(hit => hit.Created));
    }

    private static async Task<IndexedCondition?> RarestAsync(List<IndexedCondition> conditions, TimeRange created)
    {
        var (rarest, fewest) = (conditions.FirstOrDefault(), SampleSize);
        if (conditions.Count < 2) return rarest;

        foreach (var condition in conditions)
        {
            var count = await Within(condition.Entries, created).Take(fewest).CountAsync();
            if (count < fewest) (rarest, fewest) = (condition, count);
        }

        return rarest;
    }

    private static IQueryable<DateTimeOffset> Within(IQueryable<DateTimeOffset> times, TimeRange range)
    {
        if (range.From is { } from) times = times.Where(time => time >= from);
        return range.Before is { } before ? times.Where(time => time < before) : times;
    }
}
