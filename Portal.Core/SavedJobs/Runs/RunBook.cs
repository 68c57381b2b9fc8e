using Microsoft.EntityFrameworkCore;
using Portal.Core.Jobs;
using Portal.Core.Persistence;
using Portal.Core.SavedJobs.Schedules;

namespace Portal.Core.SavedJobs.Runs;

/// <summary>
/// Records one saved job's runs in one unit of work, and passes each change on to the runs after them. Use it only under
/// the lock of <see cref="JobTransactions"/>.
/// </summary>
internal sealed class RunBook(PortalDb db, SavedJob saved, DateTimeOffset now)
{
    /// <summary>Of the occurrences that have gone by, the last so many are listed. One entry stands for all before them.</summary>
    public const int MaxListed = 2000;

    public const string WaitsForUpstream = "Waiting for the saved jobs before it.";
    public const string WaitsForRoom = "Waiting for its earlier runs to end.";

    public SavedJob Saved => saved;

    public PortalDb Db => db;

    public DateTimeOffset Now => now;

    public IQueryable<SavedRun> Runs => db.Set<SavedRun>().Where(run => run.SavedJobNumber == saved.Number);

    /// <summary>For after a change of the saved job, which may have changed what its runs wait for.</summary>
    public static async Task ReviewAllAsync(PortalDb db, SavedJob saved)
    {
        var waiting = db.Set<SavedRun>()
            .Where(run => run.SavedJobNumber == saved.Number && SavedRun.Waiting.Contains(run.Stage));
        saved.NeedsStep |=
            await waiting.ExecuteUpdateAsync(set => set.SetProperty(run => run.Stage, RunStage.ToReview)) > 0;
    }

    public Task<Dictionary<DateTimeOffset, SavedRun>> LoadAsync(IReadOnlyCollection<DateTimeOffset> times)
    {
        var (first, last) = (times.Min(), times.Max());
        return Runs.Where(run => run.LogicalTime >= first && run.LogicalTime <= last)
            .ToDictionaryAsync(run => run.LogicalTime);
    }

    public SavedRun Add(DateTimeOffset time) =>
        db.Add(new SavedRun { SavedJobNumber = saved.Number, LogicalTime = time }).Entity;

    /// <summary>Makes a run wait for its turn.</summary>
    public void Open(SavedRun run, RunTrigger trigger)
    {
        if (saved.Definition.After.Count > 0)
            run.Open(trigger, RunStage.ToReview, WaitsForUpstream, now);
        else
            run.Open(trigger, RunStage.Ready, WaitsForRoom, now);

        saved.NeedsStep = true;
    }

    /// <summary>
    /// Adds a run for each occurrence up to now that has none, and moves the schedule on. The caller says what becomes of
    /// each.
    /// </summary>
    /// <returns>Oldest first.</returns>
    public async Task<List<SavedRun>> TakeOccurrencesAsync()
    {
        if (saved.NextTime is not { } first || first > now)
            return [];

        var timetable = saved.Definition.Schedule!.ToTimetable();
        var times = timetable.LastBetween(first, now, MaxListed);
        saved.NextTime = timetable.NextAfter(now);

        var isCut = times.Count == MaxListed && times[0] > first;
        if (isCut && await db.FindAsync<SavedRun>(saved.Number, first) is null)
        {
            var gap = Add(first);
            gap.Open(RunTrigger.Schedule, RunStage.Ready, "", now);
            gap.Skip(
                $"Neither this occurrence ran, nor any other before {Wording.Utc(times[0])}. They are too many to list.",
                now
            );
        }

        // A time has a run already if the clock was set back.
        var known = times.Count == 0 ? [] : await LoadAsync(times);
        var runs = times.Where(time => !known.ContainsKey(time)).Select(Add).ToList();
        runs.ForEach(run => Open(run, RunTrigger.Schedule));
        return runs;
    }

    /// <summary>Accounts for the occurrences up to now, and starts none.</summary>
    public async Task SkipOccurrencesAsync(string reason)
    {
        // A schedule whose zone has gone from this machine has no times to list, and must stay open to repair.
        if (Zones.Find(saved.Definition.Schedule?.Zone ?? "") is null)
            return;

        var runs = await TakeOccurrencesAsync();
        runs.ForEach(run => run.Skip(reason, now));
        await PassOnAsync(runs);
    }

    /// <summary>
    /// Has the runs that come after these reviewed, and adds those that are missing. It goes all the way down at once, so a
    /// run that is missing at a review is known not to be coming.
    /// </summary>
    public async Task PassOnAsync(IReadOnlyCollection<SavedRun> changed)
    {
        // Whoever may only run it must not feed their values to other people's saved jobs.
        foreach (var runs in changed.GroupBy(run => run.StarterKey is null || run.StarterKey == saved.OwnerKey))
        {
            // What was skipped gets another chance only from a run that may still let it start.
            var times = runs.ToDictionary(run => run.LogicalTime, run => !run.State.IsUnsuccessful());
            await PassOnAsync(times, adds: runs.Key, seen: []);
        }
    }

    private async Task PassOnAsync(
        Dictionary<DateTimeOffset, bool> isHopeful,
        bool adds,
        HashSet<(long, DateTimeOffset)> seen
    )
    {
        foreach (var next in await db.After(saved.Number).ToListAsync())
        {
            var times = isHopeful.Where(time => seen.Add((next.Number, time.Key))).ToDictionary();
            if (times.Count > 0)
                await new RunBook(db, next, now).FollowAsync(times, adds, seen);
        }
    }

    private async Task FollowAsync(
        Dictionary<DateTimeOffset, bool> isHopeful,
        bool adds,
        HashSet<(long, DateTimeOffset)> seen
    )
    {
        var known = await LoadAsync(isHopeful.Keys);
        foreach (var time in isHopeful.Keys.ToList())
        {
            // With a schedule of its own, only that gives it runs.
            var run = known.GetValueOrDefault(time);
            if (run is null && adds && saved.Definition.Schedule is null)
                Open(Add(time), RunTrigger.Pipeline);
            else if (run is { Stage: RunStage.Blocked } || (run is { IsSkippedForUpstream: true } && isHopeful[time]))
                Open(run, run.Trigger);
            else
                isHopeful.Remove(time);
        }

        await db.SaveChangesAsync();
        await PassOnAsync(isHopeful, adds, seen);
    }
}
