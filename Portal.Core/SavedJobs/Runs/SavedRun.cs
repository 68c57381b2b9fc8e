using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Portal.Core.Jobs;

namespace Portal.Core.SavedJobs.Runs;

/// <summary>What made a run. It is stored by name.</summary>
internal enum RunTrigger
{
    Hand,
    Schedule,

    /// <summary>The saved jobs that it runs after.</summary>
    Pipeline,
    Backfill,
}

/// <summary>How far a run has come. It is stored by name.</summary>
internal enum RunStage
{
    /// <summary>The next step is to look at the runs that it comes after.</summary>
    ToReview,

    /// <summary>Some of those have not ended.</summary>
    Blocked,

    /// <summary>It starts as soon as its rules leave room.</summary>
    Ready,
    Started,
    Ended,
}

/// <summary>What became of a saved job at one logical time. There is one for each, so no occurrence can run twice.</summary>
internal sealed class SavedRun
{
    public static readonly IReadOnlyList<RunStage> Waiting = [RunStage.ToReview, RunStage.Blocked, RunStage.Ready];
    public static readonly IReadOnlyList<RunStage> Unended = [.. Waiting, RunStage.Started];

    public required long SavedJobNumber { get; init; }

    public required DateTimeOffset LogicalTime { get; init; }

    public RunTrigger Trigger { get; private set; }

    public RunStage Stage { get; private set; }

    /// <summary><c>Held</c> until it has a job. While that runs, the job's own state is newer.</summary>
    public JobState State { get; private set; }

    /// <summary>What it waits for, why it was skipped, or how its job ended.</summary>
    public string Message { get; private set; } = "";

    /// <summary>The number of its job's first attempt. Null without a job, and once that is cleaned up.</summary>
    public long? JobNumber { get; private set; }

    public string? JobId { get; private set; }

    public int? Revision { get; private set; }

    public string? StarterKey { get; private set; }

    public string? StarterName { get; private set; }

    public DateTimeOffset Updated { get; private set; }

    /// <summary>Whether it starts after all, should the runs before it succeed later.</summary>
    public bool IsSkippedForUpstream { get; private set; }

    /// <summary>Whether it is a time at which somebody started a run by hand. A schedule's times are whole seconds.</summary>
    public static bool IsByHand(DateTimeOffset logicalTime) => logicalTime.Millisecond != 0;

    /// <summary>Begins it, or begins it anew. An earlier job stays in the list of jobs.</summary>
    public void Open(RunTrigger trigger, RunStage stage, string waitsFor, DateTimeOffset now)
    {
        Trigger = trigger;
        JobNumber = null;
        JobId = null;
        Revision = null;
        Wait(stage, waitsFor, now);
    }

    public void Wait(RunStage stage, string waitsFor, DateTimeOffset now) => Move(stage, JobState.Held, waitsFor, now);

    public void Skip(string reason, DateTimeOffset now, bool isForUpstream = false)
    {
        Move(RunStage.Ended, JobState.Skipped, reason, now);
        IsSkippedForUpstream = isForUpstream;
    }

    /// <param name="job">Saved, and with its details.</param>
    public void Start(Job job)
    {
        var facts = job.Details.SavedRun!;
        JobNumber = job.Number;
        JobId = job.Id;
        Revision = facts.Revision;
        StarterKey = facts.Starter?.Key;
        StarterName = facts.Starter?.Name;
        Move(RunStage.Started, job.State, job.Message, job.Created);
    }

    public void Settle(Job lastAttempt) =>
        Move(RunStage.Ended, lastAttempt.State, lastAttempt.Message, lastAttempt.Updated);

    private void Move(RunStage stage, JobState state, string message, DateTimeOffset now)
    {
        Stage = stage;
        State = state;
        Message = message;
        Updated = now;
        IsSkippedForUpstream = false;
    }
}

internal sealed class SavedRunTable : IEntityTypeConfiguration<SavedRun>
{
    public void Configure(EntityTypeBuilder<SavedRun> builder)
    {
        builder.ToTable("SavedRuns").HasKey(run => new { run.SavedJobNumber, run.LogicalTime });
        builder.HasOne<SavedJob>().WithMany().HasForeignKey(run => run.SavedJobNumber);
        builder.HasOne<Job>().WithMany().HasForeignKey(run => run.JobNumber).OnDelete(DeleteBehavior.SetNull);
        builder.HasIndex(run => new
        {
            run.SavedJobNumber,
            run.Stage,
            run.LogicalTime,
        });
    }
}
