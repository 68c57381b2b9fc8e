using Microsoft.EntityFrameworkCore;
using Portal.Core.Persistence;
using Portal.Core.SavedJobs.Schedules;

namespace Portal.Core.SavedJobs;

/// <summary>Follows the links that <c>after</c> makes between saved jobs.</summary>
internal static class Pipelines
{
    public const int MaxSavedJobs = 200;

    /// <summary>Those that it runs after, directly.</summary>
    public static IQueryable<SavedJob> Before(this PortalDb db, long number) =>
        db.Set<SavedJob>()
            .Where(saved =>
                db.Set<SavedJobLink>().Any(link => link.SavedJobNumber == number && link.AfterNumber == saved.Number)
            );

    /// <summary>Those that run after it, directly.</summary>
    public static IQueryable<SavedJob> After(this PortalDb db, long number) =>
        from link in db.Set<SavedJobLink>()
        where link.AfterNumber == number
        join saved in db.Set<SavedJob>() on link.SavedJobNumber equals saved.Number
        select saved;

    /// <summary>All the links of the pipeline that a saved job is in.</summary>
    public static async Task<List<SavedJobLink>> LoadPipelineAsync(this PortalDb db, params IEnumerable<long> members)
    {
        var links = new HashSet<SavedJobLink>();
        var seen = members.ToHashSet();
        for (var latest = seen.ToList(); latest.Count > 0; )
        {
            var found = await db.Set<SavedJobLink>()
                .AsNoTracking()
                .Where(link =>
                    EF.Parameter(latest).Contains(link.SavedJobNumber)
                    || EF.Parameter(latest).Contains(link.AfterNumber)
                )
                .ToListAsync();
            links.UnionWith(found);
            latest = [.. found.SelectMany(link => new[] { link.SavedJobNumber, link.AfterNumber }).Where(seen.Add)];
        }

        return [.. links];
    }

    /// <summary>The schedule that gives it its times: its own, or that of the nearest before it that has one.</summary>
    public static async Task<Schedule?> FindLeadingScheduleAsync(this PortalDb db, SavedJob saved)
    {
        var seen = new HashSet<long>();
        for (var waiting = new Queue<SavedJob>([saved]); waiting.TryDequeue(out var next); )
        {
            if (next.Definition.Schedule is { } schedule)
                return schedule;

            var before =
                next.Definition.After.Count == 0
                    ? []
                    : await db.Before(next.Number).OrderBy(other => other.Id).ToListAsync();
            before.FindAll(other => seen.Add(other.Number)).ForEach(waiting.Enqueue);
        }

        return null;
    }

    /// <summary>The zone that its relative dates count in.</summary>
    public static async Task<TimeZoneInfo> FindZoneAsync(this PortalDb db, SavedJob saved) =>
        (await db.FindLeadingScheduleAsync(saved))?.ToTimetable().Zone ?? TimeZoneInfo.Utc;

    /// <summary>A chain of links from one saved job back to another that it runs after. Null if there is none.</summary>
    public static List<long>? FindPath(IReadOnlyList<SavedJobLink> links, long from, long to)
    {
        var seen = new HashSet<long>();
        return Walk(from);

        List<long>? Walk(long at) =>
            at == to
                ? [at]
                : links
                    .Where(link => link.SavedJobNumber == at && seen.Add(link.AfterNumber))
                    .Select(link => Walk(link.AfterNumber))
                    .FirstOrDefault(path => path is not null)
                    ?.Prepend(at)
                    .ToList();
    }
}
