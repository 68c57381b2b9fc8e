using Microsoft.EntityFrameworkCore;
using Portal.Core.Jobs;

namespace Portal.Core.SavedJobs.Runs;

/// <summary>Lets a run go on, wait or be skipped, by the runs of the saved jobs before it at the same logical time.</summary>
internal static class UpstreamReview
{
    private const int MaxRuns = 200;

    /// <returns>The runs that it has skipped.</returns>
    public static async Task<List<SavedRun>> RunAsync(RunBook book)
    {
        var runs = await book
            .Runs.Where(run => run.Stage == RunStage.ToReview)
            .OrderBy(run => run.LogicalTime)
            .Take(MaxRuns)
            .ToListAsync();
        if (runs.Count == 0)
            return [];

        // A schedule that is due has not added its run yet, so nothing of that time can be judged.
        var horizon = await SavedJobLoop.FindNextTimeAsync(book.Db);
        var due = runs.FindAll(run => !(run.LogicalTime >= horizon && horizon <= book.Now));
        book.Saved.NeedsStep |= runs.Count == MaxRuns || due.Count < runs.Count;

        var before = await book.Db.Before(book.Saved.Number).OrderBy(saved => saved.Id).ToListAsync();
        foreach (var run in due)
        {
            var upstream = new List<(string Id, SavedRun? Run)>();
            foreach (var saved in before)
                upstream.Add((saved.Id, await book.Db.FindAsync<SavedRun>(saved.Number, run.LogicalTime)));

            Review(book, run, upstream);
        }

        return due.FindAll(run => run.Stage == RunStage.Ended);
    }

    private static void Review(RunBook book, SavedRun run, List<(string Id, SavedRun? Run)> upstream)
    {
        var pending = upstream.Where(other => other.Run?.Stage != RunStage.Ended).Select(other => other.Id).ToList();
        if (upstream.Select(WhyNever).FirstOrDefault(reason => reason is not null) is { } never)
            run.Skip(never, book.Now, isForUpstream: true);
        else if (pending.Count > 0)
            run.Wait(RunStage.Blocked, $"Waiting for {Wording.SomeValues(pending)} to succeed.", book.Now);
        else if (book.Saved.PausedFor is { } reason && run.Trigger == RunTrigger.Pipeline)
            run.Skip($"It was paused. {reason}", book.Now);
        else
            run.Wait(RunStage.Ready, RunBook.WaitsForRoom, book.Now);
    }

    private static string? WhyNever((string Id, SavedRun? Run) upstream) =>
        upstream.Run switch
        {
            null => $"It runs after `{upstream.Id}`, which has no run for this time.",
            { Stage: not RunStage.Ended } or { State: JobState.Succeeded } => null,
            { State: JobState.Skipped } => $"It runs after `{upstream.Id}`, which was skipped.",
            { State: JobState.Killed } => $"It runs after `{upstream.Id}`, which was killed.",
            _ => $"It runs after `{upstream.Id}`, which failed.",
        };
}
