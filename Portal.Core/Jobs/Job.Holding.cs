using Portal.Core.Jobs.Search;

namespace Portal.Core.Jobs;

// What happens to a job before a node claims it.
public sealed partial class Job
{
    /// <summary>
    /// When the sequencer is next to look at this held job, or this batch. Null while only another job's end can
    /// change anything.
    /// </summary>
    internal DateTimeOffset? ReviewAt { get; set; }

    /// <summary>Whether another job has ever waited for it. Only then does its end cost any further work.</summary>
    internal bool IsAwaited { get; set; }

    /// <summary>For a skipped job, the id of the one that did not succeed, however many others lie between.</summary>
    internal string? SkippedFor { get; private set; }

    /// <summary>When it was moved to the front of its owner's jobs. The latest move goes first.</summary>
    internal DateTimeOffset? MovedUp { get; private set; }

    /// <summary>Whether an admin has moved it to the front of everybody's.</summary>
    internal bool IsAheadOfAll { get; private set; }

    /// <summary>Says what a held job, or a running batch, waits for now.</summary>
    internal void Explain(string reason) => Message = reason;

    /// <summary>Takes the route of a new plan. It must have been loaded with its details and its secrets' terms.</summary>
    internal void Reroute(JobPlan plan)
    {
        Place(plan.Route.Placement);
        Details.Placement = plan.Route.Placement;
        Details.Candidates = plan.Route.Candidates;
        Details.CommandLine = plan.CommandLine;
        if (plan.Refusal is not null)
            return;

        var keys = plan.Secrets.Select(secret => secret.Key).ToList();
        var added = plan.Secrets.ExceptBy(Details.Secrets?.Select(secret => secret.Key) ?? [], secret => secret.Key);
        _terms.RemoveAll(term => term.Kind == TermKind.Secret && !keys.Contains(term.Text));
        _terms.AddRange(added.Select(secret => JobTerm.OfSecret(this, secret)));
        Details.Secrets = keys.Count > 0 ? plan.Secrets : null;
        Executor = IsBatch ? "" : plan.Executor!.Name;
    }

    /// <summary>Ends the holding: a job goes into the queue, and a batch begins to run.</summary>
    internal void Release(DateTimeOffset now)
    {
        if (!IsBatch)
        {
            TryMoveTo(JobState.Queued, JobMessages.Accepted, now);
        }
        else if (TryMoveTo(JobState.Running, JobMessages.Running, now))
        {
            Started = now;
        }
    }

    internal void Skip(string failedId, string reason, DateTimeOffset now)
    {
        if (TryMoveTo(JobState.Skipped, reason, now))
            SkippedFor = failedId;
    }

    internal void MoveUp(bool aheadOfAll, DateTimeOffset now)
    {
        // Later than the last move, also by a clock that is behind, since the scheduler takes only a later one.
        MovedUp = MovedUp is { } last ? Latest(now, last.AddMilliseconds(1)) : now;
        IsAheadOfAll |= aheadOfAll;
    }
}
