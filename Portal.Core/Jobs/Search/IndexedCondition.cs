using System.Linq.Expressions;
using Microsoft.EntityFrameworkCore;

namespace Portal.Core.Jobs.Search;

/// <summary>A condition that an index can answer. In a search the rarest one leads, and the others check the jobs that it finds.</summary>
/// <param name="Entries">The time of each job that meets it, read from the index alone.</param>
/// <param name="Lead">Finds its jobs by the index.</param>
/// <param name="Check">The same test, written so that the database does not start from this index.</param>
internal sealed record IndexedCondition(IQueryable<DateTimeOffset> Entries, Func<IQueryable<Job>, IQueryable<JobHit>> Lead, Expression<Func<Job, bool>> Check)
{
    public static IQueryable<JobHit> Hits(IQueryable<Job> jobs) => jobs.Select(job => new JobHit { Job = job, Created = job.Created });

    // Adding "" to a column changes no value, and hides its index.
    public static IndexedCondition Column(IQueryable<Job> all, string column, string value) =>
        Where(all, job => EF.Property<string>(job, column) == value, job => EF.Property<string>(job, column) + "" == value);

    public static IndexedCondition States(IQueryable<Job> all, IReadOnlyList<JobState> states)
    {
        var names = states.Select(state => state.ToString()).ToList();
        return Where(all, job => states.Contains(job.State), job => names.Contains(job.State.ToString() + ""));
    }

    /// <param name="terms">Those of one kind and text, of which a job has at most one.</param>
    public static IndexedCondition Term(IQueryable<JobTerm> terms) => new(
        terms.Select(term => term.Created),
        jobs => terms.Join(jobs, term => term.JobNumber, job => job.Number, (term, job) => new JobHit { Job = job, Created = term.Created }),
        HasAny(terms));

    /// <summary>For terms of several texts. The index has their jobs in no one order, so all are read to find the newest.</summary>
    public static IndexedCondition AnyTerm(IQueryable<JobTerm> terms) => new(
        terms.Select(term => new { term.JobNumber, term.Created }).Distinct().Select(entry => entry.Created),
        jobs => Hits(jobs.Where(job => terms.Select(term => term.JobNumber).Contains(job.Number))),
        HasAny(terms));

    public static Expression<Func<Job, bool>> HasAny(IQueryable<JobTerm> terms) => job => terms.Any(term => term.JobNumber == job.Number);

    private static IndexedCondition Where(IQueryable<Job> all, Expression<Func<Job, bool>> test, Expression<Func<Job, bool>> check) =>
        new(all.Where(test).Select(job => job.Created), jobs => Hits(jobs.Where(test)), check);
}
