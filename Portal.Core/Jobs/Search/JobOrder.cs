using System.Linq.Expressions;
using Microsoft.EntityFrameworkCore;

namespace Portal.Core.Jobs.Search;

internal sealed record SortKey(Expression<Func<Job, object?>> Value, bool Descending);

/// <summary>The order of a list.</summary>
internal sealed record JobOrder(params IReadOnlyList<SortKey> Keys)
{
    public static JobOrder NewestFirst { get; } = ByArrival(descending: true);

    /// <summary>Whether an index holds the jobs in this order, so that the first ones are cheap to read.</summary>
    public bool HasIndex { get; init; }

    /// <summary>Puts terms in the order of their jobs. Null if a term does not hold the columns for that.</summary>
    public Func<IQueryable<JobTerm>, IQueryable<JobTerm>>? SortTerms { get; private init; }

    /// <summary>
    /// For an order by a duration that still grows: the same order, of only the jobs that have ended.
    /// </summary>
    public JobOrder? OnceEnded { get; private init; }

    /// <summary>The jobs that the order lists. Null means all.</summary>
    private Expression<Func<Job, bool>>? Includes { get; init; }

    public static JobOrder ByArrival(bool descending) =>
        new(new(job => job.Created, descending), new(job => job.Number, descending))
        {
            HasIndex = true,
            SortTerms = terms =>
                descending
                    ? terms.OrderByDescending(term => term.Created).ThenByDescending(term => term.JobNumber)
                    : terms.OrderBy(term => term.Created).ThenBy(term => term.JobNumber),
        };

    public static JobOrder ByName(bool descending) =>
        ByColumn(nameof(Job.Name), descending) with
        {
            SortTerms = terms =>
                descending
                    ? terms
                        .OrderByDescending(term => term.Name)
                        .ThenBy(term => term.Created)
                        .ThenBy(term => term.JobNumber)
                    : terms
                        .OrderBy(term => term.Name)
                        .ThenByDescending(term => term.Created)
                        .ThenByDescending(term => term.JobNumber),
        };

    /// <param name="column">One that <see cref="SearchTables"/> gives an index.</param>
    public static JobOrder ByColumn(string column, bool descending)
    {
        var sorted = SortText.ColumnFor(column) ?? column;
        return By(job => EF.Property<object?>(job, sorted), descending) with { HasIndex = true };
    }

    /// <summary>By the time in the queue and in staging, so far for a job that still waits.</summary>
    public static JobOrder ByWait(DateTimeOffset now, bool descending) =>
        ByDuration(WaitTime(now), nameof(Job.WaitMs), descending);

    public static JobOrder ByRunTime(DateTimeOffset now, bool descending) =>
        ByDuration(RunTime(now), nameof(Job.RunMs), descending);

    /// <summary>The time run, so far for a job that still runs.</summary>
    public static Expression<Func<Job, object?>> RunTime(DateTimeOffset now)
    {
        // The casts, here and below, reach the milliseconds that a time is stored as.
        var end = now.ToUnixTimeMilliseconds();
        return job => job.RunMs ?? (end - (long?)(object?)job.Started) ?? Job.NeverLaunched;
    }

    public IQueryable<Job> Sort(IQueryable<Job> jobs)
    {
        if (Includes is not null)
            jobs = jobs.Where(Includes);

        var first = Keys[0];
        var sorted = first.Descending ? jobs.OrderByDescending(first.Value) : jobs.OrderBy(first.Value);
        foreach (var key in Keys.Skip(1))
            sorted = key.Descending ? sorted.ThenByDescending(key.Value) : sorted.ThenBy(key.Value);

        return sorted;
    }

    private static Expression<Func<Job, object?>> WaitTime(DateTimeOffset now)
    {
        var end = now.ToUnixTimeMilliseconds();
        return job => job.WaitMs ?? (((long?)(object?)job.Started ?? end) - (long)(object)job.Created);
    }

    /// <param name="column">Where the duration is stored when a job ends.</param>
    private static JobOrder ByDuration(Expression<Func<Job, object?>> soFar, string column, bool descending)
    {
        var onceEnded = ByColumn(column, descending) with { Includes = job => EF.Property<long?>(job, column) != null };
        return By(soFar, descending) with { OnceEnded = onceEnded };
    }

    /// <summary>
    /// Ties are broken as in the columns' indexes: newest first when ascending, oldest first when descending.
    /// </summary>
    private static JobOrder By(Expression<Func<Job, object?>> value, bool descending) =>
        new([new(value, descending), .. ByArrival(!descending).Keys]);
}
