using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Routing;
using Portal.Core.SavedJobs.Schedules;

namespace Portal.Core.SavedJobs.Runs;

/// <summary>Gives jobs to those of a saved job's runs that are ready, as far as its rules leave room.</summary>
internal sealed class RunLauncher(RunPlanner planner, RunRecorder recorder, ForcedPauses pauses, DiskSpace disks)
{
    /// <summary>So that one saved job's backfill holds up no other's occurrence.</summary>
    private const int MaxPerStep = 10;

    /// <param name="beginAttachments">Gives a set that is kept if the transaction commits.</param>
    public async Task LaunchAsync(JobTransaction transaction, RunBook book, Func<AttachmentSet> beginAttachments)
    {
        var runs = book.Saved.IsPaused ? [] : await FindThoseWithRoomAsync(book);
        if (runs.Count == 0 || await pauses.FindOwnerOrPauseAsync(book.Db, book.Saved) is not { } owner)
            return;

        disks.ThrowIfFull();
        book.Saved.NeedsStep |= runs.Count >= MaxPerStep;
        foreach (var run in runs)
        {
            var input = new RunInput(run.LogicalTime) { Upstream = await FindUpstreamAsync(book, run) };
            var attachments = beginAttachments();
            var planned = await PlanAsync(book, owner, input, attachments);
            await attachments.SyncAsync(book.Db);
            await recorder.RecordAsync(transaction, run, planned, attachments);
        }
    }

    private static async Task<List<SavedRun>> FindThoseWithRoomAsync(RunBook book)
    {
        var stages = await book
            .Runs.Where(run => run.Stage == RunStage.Ready || run.Stage == RunStage.Started)
            .GroupBy(run => new { run.Stage, IsBackfill = run.Trigger == RunTrigger.Backfill })
            .Select(group => new
            {
                group.Key.Stage,
                group.Key.IsBackfill,
                Count = group.Count(),
            })
            .ToListAsync();

        var runs = new List<SavedRun>();
        foreach (
            var isBackfill in stages.Where(stage => stage.Stage == RunStage.Ready).Select(stage => stage.IsBackfill)
        )
        {
            var started = stages.Find(stage => stage.Stage == RunStage.Started && stage.IsBackfill == isBackfill)?.Count
                ?? 0;
            var room = Math.Clamp(CapOf(book.Saved, isBackfill) - started, 0, MaxPerStep);
            var ready = book.Runs.Where(run =>
                run.Stage == RunStage.Ready && (run.Trigger == RunTrigger.Backfill) == isBackfill
            );
            runs.AddRange(await ready.OrderBy(run => run.LogicalTime).Take(room).ToListAsync());
        }

        return runs;
    }

    /// <summary>Without a schedule it has no rule for overlap, and keeps the pace of the saved jobs before it.</summary>
    private static int CapOf(SavedJob saved, bool isBackfill) =>
        isBackfill ? saved.BackfillParallel
        : saved.Definition.Schedule is null or { Overlap: Schedule.Allow } ? int.MaxValue
        : 1;

    private static async Task<Dictionary<string, string>> FindUpstreamAsync(RunBook book, SavedRun run)
    {
        if (book.Saved.Definition.After.Count == 0)
            return [];

        var jobs =
            from saved in book.Db.Before(book.Saved.Number)
            join other in book.Db.Set<SavedRun>() on saved.Number equals other.SavedJobNumber
            where other.LogicalTime == run.LogicalTime && other.JobNumber != null
            select new { saved.Id, other.JobId };
        return await jobs.ToDictionaryAsync(job => job.Id, job => job.JobId!);
    }

    private async Task<PlannedRun> PlanAsync(RunBook book, Caller owner, RunInput input, AttachmentSet attachments)
    {
        var saved = book.Saved;
        try
        {
            return await planner.PlanAsync(book.Db, saved, owner, input, attachments);
        }
        catch (PortalException refused)
        {
            var request = saved.Definition.Request with
            {
                Id = SavedRunFacts.NewJobId(saved.Id, input.LogicalTime),
                Name = saved.Definition.Name,
                User = owner.Name,
            };
            var plan = new JobPlan(Identity.Of(owner), request, new RouteDecision(null, [], null))
            {
                Refusal = new JobRefusal(refused.Kind, JobState.Failed, refused.Message),
            };
            return new PlannedRun(
                RunPlanner.SubmissionOf(saved, owner, input),
                RunPlanner.Complete(plan, saved, input)
            );
        }
    }
}
