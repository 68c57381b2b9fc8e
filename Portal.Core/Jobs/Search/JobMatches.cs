using Microsoft.EntityFrameworkCore;

namespace Portal.Core.Jobs.Search;

/// <summary>
/// Pages through and counts the jobs that match one filter. Left to itself, the database reads and sorts every match,
/// which is slow when there are many. But then a page of them is usually near the start of the list, so this looks
/// there first.
/// </summary>
internal sealed class JobMatches
{
    /// <summary>Up to this many matches are simply sorted.</summary>
    internal const int FewMatches = 1000;

    /// <summary>How many jobs at the start of the list are tested for each match that is wanted.</summary>
    private const int CandidatesPerMatch = 100;

    private readonly IQueryable<Job> _jobs;
    private readonly SearchConditions _conditions;

    /// <summary>The numbers of some matches, in no order: all of them if they are few. Null without a filter.</summary>
    private readonly List<long>? _sample;

    private JobMatches(IQueryable<Job> jobs, SearchConditions conditions, List<long>? sample)
    {
        _jobs = jobs;
        _conditions = conditions;
        _sample = sample;
    }

    public static async Task<JobMatches> FindAsync(SearchConditions conditions)
    {
        var sample = conditions.IsEmpty ? null : await NumbersOfAll(conditions).Take(FewMatches + 1).ToListAsync();
        return new JobMatches(conditions.Listed, conditions, sample);
    }

    /// <summary>The numbers of the jobs on one page, in order.</summary>
    public Task<List<long>> ReadPageAsync(JobOrder order, int skip, int take)
    {
        if (_sample is { Count: <= FewMatches })
            return PageAsync(order.Sort(WithNumbers(_sample)), skip, take);

        return order.OnceEnded is { } onceEnded
            ? ReadByDurationAsync(order, onceEnded, skip, take)
            : ReadManyAsync(order, skip, take);
    }

    /// <param name="limit">Where counting stops. Null counts every match.</param>
    public async Task<int> CountAsync(int? limit)
    {
        if (_sample is not null && (_sample.Count <= FewMatches || _sample.Count >= limit))
            return Math.Min(_sample.Count, limit ?? int.MaxValue);

        var numbers = NumbersOfAll(_conditions);
        return await (limit is { } most ? numbers.Take(most) : numbers).CountAsync();
    }

    private static IQueryable<long> NumbersOfAll(SearchConditions conditions) =>
        conditions.FindInTermsAlone()?.Select(term => term.JobNumber) ?? conditions.FindAll().Select(job => job.Number);

    private static Task<List<long>> PageAsync(IQueryable<Job> sorted, int skip, int take) =>
        sorted.Select(job => job.Number).Skip(skip).Take(take).ToListAsync();

    private async Task<List<long>> ReadManyAsync(JobOrder order, int skip, int take)
    {
        if (order.HasIndex && !_conditions.IsEmpty)
        {
            var candidates = int.CreateSaturating(((long)skip + take) * CandidatesPerMatch);
            var startOfList = order.Sort(_jobs).Take(candidates);
            var page = await PageAsync(_conditions.FindAmong(startOfList), skip, take);
            if (page.Count == take)
                return page;
        }

        // A word's jobs often lie together, far down the list by name or by time. Its index holds both to sort by.
        if (order.SortTerms is { } sort && _conditions.FindInTermsAlone() is { } terms)
            return await sort(terms).Select(term => term.JobNumber).Skip(skip).Take(take).ToListAsync();

        return await PageAsync(order.Sort(_conditions.FindAll()), skip, take);
    }

    /// <summary>
    /// No index holds a time that still grows, so the unfinished jobs are sorted in among the ended ones.
    /// </summary>
    private async Task<List<long>> ReadByDurationAsync(JobOrder order, JobOrder onceEnded, int skip, int take)
    {
        // Read first, or a job that ends between the two queries would be missed by both.
        var unfinished = await _jobs
            .Where(job => JobStates.Unfinished.Contains(job.State))
            .Select(job => job.Number)
            .ToListAsync();
        var ended = await ReadManyAsync(onceEnded, 0, int.CreateSaturating((long)skip + take));

        // The limit drops nothing. It makes this a subquery, so the database cannot start from a filter's index.
        var candidates = order.Sort(WithNumbers([.. unfinished, .. ended])).Take(unfinished.Count + ended.Count);
        return await PageAsync(_conditions.FindAmong(candidates), skip, take);
    }

    private IQueryable<Job> WithNumbers(List<long> numbers) =>
        _jobs.Where(job => EF.Parameter(numbers).Contains(job.Number));
}
