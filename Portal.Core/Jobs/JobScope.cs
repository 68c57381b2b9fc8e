using System.Linq.Expressions;
using Portal.Core.Jobs.Search;

namespace Portal.Core.Jobs;

/// <summary>
/// A set of jobs that a right applies to. It can test one job or filter a query, with the same result.
/// </summary>
/// <param name="OwnerKey">Null for everybody's jobs.</param>
/// <param name="ReaderKeys">Jobs that are shared with one of these people or teams are in the set too.</param>
internal sealed record JobScope(string? OwnerKey, params IReadOnlyList<string> ReaderKeys)
{
    public static JobScope All { get; } = new(OwnerKey: null);

    public bool Contains(Job job) =>
        OwnerKey is null || job.OwnerKey == OwnerKey || job.SharedWith?.Any(ReaderKeys.Contains) == true;

    /// <summary>Looks at each job's own shares, so it suits a few jobs. A search uses <see cref="FindAmongAll"/>.</summary>
    public IQueryable<Job> Filter(IQueryable<Job> jobs)
    {
        var ownerKey = OwnerKey;
        var readerKeys = ReaderKeys;
        if (ownerKey is null)
            return jobs;

        if (readerKeys.Count == 0)
            return jobs.Where(job => job.OwnerKey == ownerKey);

        return jobs.Where(job =>
            job.OwnerKey == ownerKey
            || job.Terms.Any(term => term.Kind == TermKind.Reader && readerKeys.Contains(term.Text))
        );
    }

    /// <summary>The same jobs, in a form that starts from the indexes by owner and by reader.</summary>
    public IQueryable<Job> FindAmongAll(IQueryable<Job> jobs, IQueryable<JobTerm> terms)
    {
        if (ReaderKeys.Count == 0)
            return Filter(jobs);

        var ownerKey = OwnerKey;
        var shared = terms.SharedWithAny(ReaderKeys).Select(term => term.JobNumber);
        return jobs.Where(job => job.OwnerKey == ownerKey || shared.Contains(job.Number));
    }

    /// <summary>A key to sort by that ignores other jobs' messages, whose order would give their text away.</summary>
    public Expression<Func<Job, object?>> MessageSortKey()
    {
        var ownerKey = OwnerKey;
        var readerKeys = ReaderKeys;
        if (ownerKey is null)
            return job => job.Message;

        return job =>
            job.OwnerKey == ownerKey
            || job.Terms.Any(term => term.Kind == TermKind.Reader && readerKeys.Contains(term.Text))
                ? job.Message
                : "";
    }
}
