using Microsoft.EntityFrameworkCore;
using Portal.Core.SavedJobs.Schedules;

namespace Portal.Core.SavedJobs.Runs;

/// <summary>Decides which of the occurrences that have come will run, by a schedule's rules for missed and overlapping ones.</summary>
internal static class ScheduleRules
{
    /// <summary>The most occurrences that catch up, and the most that wait in line.</summary>
    public const int MaxWaiting = 100;

    /// <summary>An occurrence is missed if it is later than this, or if the next has come too.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMinutes(1);

    /// <returns>The runs that it has added, oldest first. Those that are left out are skipped, with the reason.</returns>
    public static async Task<List<SavedRun>> ApplyAsync(RunBook book)
    {
        var runs = await book.TakeOccurrencesAsync();
        if (runs.Count == 0)
            return runs;

        var schedule = book.Saved.Definition.Schedule!;
        var ahead = await CountAheadAsync(book);
        var leftOut = runs.Count - CountToRun(schedule, runs, book.Now);
        foreach (var (index, run) in runs.Index())
        {
            var reason =
                index < leftOut ? WhyMissed(schedule) : WhyNoRoom(schedule, ahead, waiting: ahead + index - leftOut);
            if (reason is not null)
                run.Skip(reason, book.Now);
        }

        return runs;
    }

    /// <summary>A backfill has a cap of its own, and stands in no occurrence's way.</summary>
    private static Task<int> CountAheadAsync(RunBook book) =>
        book.Runs.CountAsync(run => SavedRun.Unended.Contains(run.Stage) && run.Trigger != RunTrigger.Backfill);

    private static int CountToRun(Schedule schedule, List<SavedRun> runs, DateTimeOffset now) =>
        schedule.Missed switch
        {
            Schedule.All => Math.Min(runs.Count, MaxWaiting),
            Schedule.None when now - runs[^1].LogicalTime > Grace => 0,
            _ => 1,
        };

    private static string WhyMissed(Schedule schedule) =>
        "It was missed, since no server could start it on time. "
        + schedule.Missed switch
        {
            Schedule.All => $"Only the last {MaxWaiting} catch up.",
            Schedule.Latest => "Its rule is to run only the latest.",
            _ => "Its rule is to run no missed one.",
        };

    private static string? WhyNoRoom(Schedule schedule, int ahead, int waiting) =>
        schedule.Overlap switch
        {
            Schedule.Skip when ahead > 0 => "An earlier run had not ended, and its rule is to skip then.",
            Schedule.Queue when waiting >= MaxWaiting => $"{MaxWaiting} earlier runs were in line already.",
            _ => null,
        };
}
