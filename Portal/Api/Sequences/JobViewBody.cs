using System.ComponentModel;
using Portal.Core.Jobs;
using Portal.Core.Sequencing;

namespace Portal.Api.Sequences;

/// <param name="State">In lower case.</param>
internal sealed record JobMentionBody(string Id, string State)
{
    public static string NameOf(JobState state) => state.ToString().ToLowerInvariant();

    public static JobMentionBody From(Job job) => new(job.Id, NameOf(job.State));
}

/// <summary>A job in Portal's own terms. Its state and message are those of this attempt.</summary>
internal sealed record JobViewBody(string Id, string Name, string User, string State, string Message, int? ExitCode)
{
    public required IReadOnlyList<string> Warnings { get; init; }

    [Description("Whether its last attempt has ended.")]
    public required bool Settled { get; init; }

    public required int Attempt { get; init; }

    [Description("All of the job's attempts, from the first.")]
    public required IReadOnlyList<JobMentionBody> Attempts { get; init; }

    [Description("Set while the last attempt waits out its delay.")]
    public DateTimeOffset? NextAttemptDue { get; init; }

    [Description("The jobs that it waits for, or waited for, each as its last attempt.")]
    public required IReadOnlyList<JobMentionBody> After { get; init; }

    [Description("The first 100 jobs that wait for it, or waited for it.")]
    public required IReadOnlyList<JobMentionBody> AwaitedBy { get; init; }

    [Description("For a skipped job, the id of the one that did not succeed.")]
    public string? SkippedFor { get; init; }

    [Description("The id of the batch that it is, or that it is a row of.")]
    public string? Batch { get; init; }

    public int? Row { get; init; }

    [Description("The id of the saved job that it is a run of.")]
    public string? SavedJob { get; init; }

    public DateTimeOffset? LogicalTime { get; init; }

    public DateTimeOffset Created { get; init; }

    public DateTimeOffset? Started { get; init; }

    public DateTimeOffset? Finished { get; init; }

    internal bool IsBatch => Batch is not null && Row is null;

    /// <param name="detailed">The job with its details. Its state is taken from the attempts, so that the two agree.</param>
    public static JobViewBody From(
        Job detailed,
        JobRelations relations,
        Func<Job, string?> explainWait,
        string? memoryWarning,
        DateTimeOffset now
    )
    {
        var job = relations.Attempts.FirstOrDefault(attempt => attempt.Number == detailed.Number) ?? detailed;
        return new JobViewBody(
            job.Id,
            job.Name,
            job.User,
            JobMentionBody.NameOf(job.State),
            explainWait(job) ?? job.Message,
            job.ExitCode
        )
        {
            Warnings = [.. detailed.Details.Warnings ?? [], .. memoryWarning is null ? [] : (string[])[memoryWarning]],
            Settled = relations.Last.IsSettled,
            Attempt = job.Attempt,
            Attempts = [.. relations.Attempts.Select(JobMentionBody.From)],
            NextAttemptDue = AttemptControl.IsDelayed(relations.Last, now) ? relations.Last.ReviewAt : null,
            After = [.. relations.Awaited.Select(awaited => JobMentionBody.From(awaited.Job))],
            AwaitedBy = [.. relations.Waiters.Select(JobMentionBody.From)],
            SkippedFor = job.SkippedFor,
            Batch = detailed.Details.BatchId,
            Row = job.RowNumber,
            SavedJob = detailed.Details.SavedRun?.Id,
            LogicalTime = detailed.Details.LogicalTime,
            Created = job.Created,
            Started = job.Started,
            Finished = job.Finished,
        };
    }
}
