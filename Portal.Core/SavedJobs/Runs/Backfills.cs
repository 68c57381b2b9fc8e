using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Persistence;
using Portal.Core.SavedJobs.Parameters;
using Portal.Core.SavedJobs.Schedules;

namespace Portal.Core.SavedJobs.Runs;

/// <param name="From">A date in the saved job's zone, like <paramref name="To"/>. Both days are included.</param>
/// <param name="Parallel">How many run at once.</param>
/// <param name="Again">Whether to run also the times that have succeeded.</param>
internal sealed record BackfillRequest(string From, string To, int Parallel = 1, bool Again = false);

/// <param name="Times">Those that would run, oldest first.</param>
/// <param name="Succeeded">How many are left out since they have succeeded.</param>
/// <param name="Unended">How many are left out since they wait or run already.</param>
internal sealed record BackfillPlan(IReadOnlyList<DateTimeOffset> Times, int Succeeded, int Unended, string Zone)
{
    public string Summary
    {
        get
        {
            var succeeded =
                Succeeded > 0
                    ? $" {Succeeded:N0} that succeeded before {(Succeeded == 1 ? "is" : "are")} left out."
                    : "";
            var unended =
                Unended > 0 ? $" {Unended:N0} that had begun already {(Unended == 1 ? "is" : "are")} left out." : "";
            var span = Times.Count == 0 ? "" : $", from {Wording.Utc(Times[0])} to {Wording.Utc(Times[^1])}";
            return $"{Wording.Count(Times.Count, "run")}{span}.{succeeded}{unended}";
        }
    }
}

/// <summary>Runs a saved job for logical times that have gone by.</summary>
internal sealed class Backfills(Database database, SavedJobAccess access, SavedJobWriter writer, TimeProvider clock)
{
    public const int MaxRuns = 1000;
    public const int MaxParallel = 100;

    private const string Action = "backfill it";

    public Task<BackfillPlan> PreviewAsync(Caller caller, string id, BackfillRequest request) =>
        database.ReadAsync(async db =>
        {
            var saved = (await access.OpenAsync(db, caller, id)).ToControl(Action);
            return await PlanAsync(new RunBook(db, saved, clock.GetUtcNow()), request);
        });

    public Task<BackfillPlan> StartAsync(Caller caller, string id, BackfillRequest request) =>
        writer.ControlAsync(caller, id, Action, async (db, saved) =>
        {
            var book = new RunBook(db, saved, clock.GetUtcNow());
            var plan = await PlanAsync(book, request);
            saved.BackfillParallel = request.Parallel;
            await OpenAsync(book, plan.Times);
            writer.Audit(db, caller, saved, "backfilled", plan.Summary);
            return plan;
        });

    /// <summary>Runs one time that has ended again, by the saved job as it is now.</summary>
    public Task RerunAsync(Caller caller, string id, DateTimeOffset logicalTime) =>
        writer.ControlAsync(caller, id, Action, async (db, saved) =>
        {
            var run = await db.FindAsync<SavedRun>(saved.Number, logicalTime);
            if (run is not { Stage: RunStage.Ended, Trigger: not RunTrigger.Hand })
            {
                throw new PortalException(
                    Refusal.Conflict,
                    $"`{id}` has no occurrence at {Wording.Utc(logicalTime)} that has ended."
                );
            }

            await OpenAsync(new RunBook(db, saved, clock.GetUtcNow()), [logicalTime]);
            writer.Audit(db, caller, saved, "backfilled", Wording.Utc(logicalTime));
            return run;
        });

    /// <summary>Skips the runs of a backfill that have not started.</summary>
    /// <returns>How many there were.</returns>
    public Task<int> CancelAsync(Caller caller, string id) =>
        writer.ControlAsync(caller, id, "cancel its backfill", async (db, saved) =>
        {
            var book = new RunBook(db, saved, clock.GetUtcNow());
            var runs = await book
                .Runs.Where(run => SavedRun.Waiting.Contains(run.Stage) && run.Trigger == RunTrigger.Backfill)
                .ToListAsync();
            runs.ForEach(run => run.Skip($"{caller.Name} cancelled the backfill.", book.Now));
            await book.PassOnAsync(runs);
            return runs.Count;
        });

    private static async Task OpenAsync(RunBook book, IReadOnlyList<DateTimeOffset> times)
    {
        if (book.Saved.IsPaused)
        {
            throw new PortalException(
                Refusal.Conflict,
                $"`{book.Saved.Id}` is paused, so nothing would start: resume it first."
            );
        }

        var known = times.Count == 0 ? [] : await book.LoadAsync(times);
        var runs = times.Select(time => known.GetValueOrDefault(time) ?? book.Add(time)).ToList();
        runs.ForEach(run => book.Open(run, RunTrigger.Backfill));
        await book.PassOnAsync(runs);
    }

    private static async Task<BackfillPlan> PlanAsync(RunBook book, BackfillRequest request)
    {
        var schedule = await book.Db.FindLeadingScheduleAsync(book.Saved)
            ?? throw new PortalException(
                Refusal.Invalid,
                $"`{book.Saved.Id}` has no schedule, nor has any before it, so it has no times to run for."
            );
        var timetable = schedule.ToTimetable();
        var (from, to) = ReadRange(request, timetable.Zone.DateAt(book.Now));

        // No zone's day begins more than this before UTC's.
        var start = new DateTimeOffset(from, TimeOnly.MinValue, TimeSpan.Zero).AddHours(-15);
        var times = timetable
            .Between(start, book.Now)
            .SkipWhile(time => timetable.Zone.DateAt(time) < from)
            .TakeWhile(time => timetable.Zone.DateAt(time) <= to)
            .Take(MaxRuns + 1)
            .ToList();
        if (times.Count > MaxRuns)
        {
            throw new PortalException(
                Refusal.TooLarge,
                $"That range has more than {MaxRuns:N0} occurrences: backfill it in parts."
            );
        }

        var known = times.Count == 0 ? [] : await book.LoadAsync(times);
        var unended = times.RemoveAll(time => known.GetValueOrDefault(time) is { Stage: not RunStage.Ended });
        var succeeded = times.RemoveAll(time =>
            !request.Again && known.GetValueOrDefault(time) is { State: JobState.Succeeded }
        );
        return new BackfillPlan(times, succeeded, unended, timetable.Zone.Id);
    }

    private static (DateOnly From, DateOnly To) ReadRange(BackfillRequest request, DateOnly today)
    {
        var problems = new List<Problem>();
        var (from, to) = (RelativeDates.Parse(request.From, today), RelativeDates.Parse(request.To, today));
        if (from is not { Year: >= 1970 })
            problems.Add(new Problem("from", RelativeDates.Hint));
        else if (from > today)
            problems.Add(new Problem("from", "This is still to come, and a backfill is for times that have gone by."));

        if (to is null || to < from)
            problems.Add(new Problem("to", to is null ? RelativeDates.Hint : "This is before the first day."));

        if (request.Parallel is < 1 or > MaxParallel)
            problems.Add(new Problem("parallel", $"Give 1 to {MaxParallel}."));

        return problems.Count == 0 ? (from!.Value, to!.Value) : throw FieldRules.Refuse(problems);
    }
}
