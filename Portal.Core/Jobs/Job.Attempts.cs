using Portal.Core.Access;
using Portal.Core.Jobs.Attachments;

namespace Portal.Core.Jobs;

// Each attempt, and each row of a batch, is a job of its own. So every job still launches at most once.
public sealed partial class Job
{
    /// <summary>From 1.</summary>
    internal int Attempt { get; private set; } = 1;

    /// <summary>The attempt after which Portal retries no more by itself.</summary>
    internal int MaxAttempt { get; private set; }

    /// <summary>Null for a first attempt.</summary>
    internal long? FirstAttemptNumber { get; private set; }

    /// <summary>Whether a later attempt exists. It is set in the commit that adds that one.</summary>
    internal bool IsRetried { get; private set; }

    /// <summary>The number that stands for all of its attempts.</summary>
    internal long SeriesNumber => FirstAttemptNumber ?? Number;

    /// <summary>Whether it has ended, and is the last attempt.</summary>
    internal bool IsSettled => State.IsFinal() && !IsRetried;

    /// <summary>
    /// A batch is a job that launches nothing: it runs while its rows do. So it has an id, readers, a place in the
    /// list and an end to wait for, like any other.
    /// </summary>
    internal bool IsBatch { get; private set; }

    /// <summary>For a row of a batch, the <see cref="SeriesNumber"/> of that batch.</summary>
    internal long? BatchNumber { get; private set; }

    /// <summary>For a row of a batch. From 1.</summary>
    internal int? RowNumber { get; private set; }

    /// <summary>The job that its attempts and rows all go back to. They share its readers and its attachments.</summary>
    internal long RootNumber => BatchNumber ?? SeriesNumber;

    /// <summary>The key that its attachments are stored under, if that is another job's.</summary>
    internal Guid? AttachmentsKey { get; private set; }

    /// <summary>For a row that failed, the last line of its stderr.</summary>
    internal string? LastError { get; private set; }

    internal void StopRetrying() => MaxAttempt = Attempt;

    /// <summary>No executor takes a batch, and it is its rows that are retried.</summary>
    internal void MarkAsBatch()
    {
        IsBatch = true;
        Executor = "";
        ArchiveLocation = null;
        StopRetrying();
    }

    /// <summary>The attempt that the request's policy asks for after this one's end. Null if it asks for none.</summary>
    internal Job? Retry()
    {
        if (Attempt >= MaxAttempt || Details.Request.Options.Retry is not { } policy || !policy.Covers(this))
            return null;

        var delay = policy.DelayAfter(failures: policy.Attempts - (MaxAttempt - Attempt));
        var reason = $"Attempt {Attempt + 1} of {MaxAttempt} waits for {Wording.Duration(delay)} after the one before.";
        var next = Derive(Details.Request, Details.Attachments, JobSource.Retry, reason, Updated);
        next.Follow(this);
        next.MaxAttempt = MaxAttempt;
        next.ReviewAt = Updated + delay;
        return next;
    }

    /// <summary>A further attempt that a person asks for. It has all of the policy's attempts anew.</summary>
    internal Job RunAgain(Caller actor, DateTimeOffset now)
    {
        var next = Derive(Details.Request, Details.Attachments, JobSource.Rerun, JobMessages.Accepted, now, actor);
        next.Follow(this);
        next.ReviewAt = now;
        return next;
    }

    /// <summary>The job for one row of this batch.</summary>
    /// <param name="earlier">The row's last attempt, if it has had one.</param>
    internal Job CreateRow(
        int rowNumber,
        JobRequest request,
        IReadOnlyList<Attachment> attachments,
        Job? earlier,
        DateTimeOffset now
    )
    {
        var row = Derive(request, attachments, JobSource.Batch, JobMessages.WaitsForRoom, now);
        row.BatchNumber = SeriesNumber;
        row.RowNumber = rowNumber;
        if (earlier is not null)
            row.Follow(earlier);
        return row;
    }

    private Job Derive(
        JobRequest request,
        IReadOnlyList<Attachment> attachments,
        JobSource source,
        string heldFor,
        DateTimeOffset now,
        Caller? actor = null
    )
    {
        var details = new JobDetails
        {
            Request = request with { Id = Guid.NewGuid().ToString() },
            Placement = Details.Placement,
            Candidates = Details.Candidates,
            CommandLine = Details.CommandLine,
            Attachments = attachments,
            Origin = Details.Origin,
            Actor = actor is null ? Details.Actor : Identity.Of(actor),
            ActorRole = actor?.Role ?? Details.ActorRole,
            Source = source,
            Trust = actor is { IsAdmin: false } ? Trust.Analyst : Details.Trust,
            Secrets = Details.Secrets,
            Warnings = Details.Warnings,
            BatchId = Details.BatchId,
            SavedRun = Details.SavedRun,
            LogicalTime = Details.LogicalTime,
            VariableTypes = Details.VariableTypes,
        };
        var job = new Job(Guid.NewGuid(), new Identity(OwnerKey, User), details, TimeoutSeconds, now, heldFor)
        {
            Executor = Executor,
            IsWorkflowRun = IsWorkflowRun,
            AttachmentsKey = AttachmentsKey ?? Key,
        };
        job.ShareWith(SharedWith ?? []);
        return job;
    }

    private void Follow(Job earlier)
    {
        earlier.IsRetried = true;
        Attempt = earlier.Attempt + 1;
        MaxAttempt += earlier.Attempt;
        FirstAttemptNumber = earlier.SeriesNumber;
        BatchNumber = earlier.BatchNumber;
        RowNumber = earlier.RowNumber;
        IsAwaited = earlier.IsAwaited;
        if (earlier.IsBatch)
            MarkAsBatch();
    }
}
