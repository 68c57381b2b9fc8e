using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Persistence;

namespace Portal.Core.Jobs;

/// <summary>Which jobs to list. A job must meet every condition that is set.</summary>
internal sealed record JobFilter
{
    public string? Id { get; init; }

    public string? Name { get; init; }

    public string? User { get; init; }

    /// <summary>Any of these. Null means any state at all.</summary>
    public IReadOnlyList<JobState>? States { get; init; }

    /// <summary>All of these.</summary>
    public IReadOnlyList<string> Tags { get; init; } = [];
}

internal sealed record JobPage(IReadOnlyList<Job> Jobs, int Total);

internal sealed class JobSearch(Database database)
{
    /// <summary>Newest first.</summary>
    public Task<JobPage> SearchAsync(Caller caller, JobFilter filter, int skip, int take) => database.ReadAsync(async db =>
    {
        var jobs = Apply(filter, db.Set<Job>().VisibleTo(caller));
        return new JobPage(await jobs.OrderByDescending(job => job.Number).Skip(skip).Take(take).ToListAsync(), await jobs.CountAsync());
    });

    private static IQueryable<Job> Apply(JobFilter filter, IQueryable<Job> jobs)
    {
        if (filter.Id is { } id) jobs = jobs.Where(job => job.Id == id);
        if (filter.Name is { } name) jobs = jobs.Where(job => job.Name == name);
        if (filter.User is { } user) jobs = jobs.Where(job => job.User == user);
        if (filter.States is { } states) jobs = jobs.Where(job => states.Contains(job.State));
        return filter.Tags.Aggregate(jobs, (narrowed, wanted) => narrowed.Where(job => job.Tags.Any(tag => tag.Tag == wanted)));
    }
}
