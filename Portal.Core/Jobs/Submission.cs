using Portal.Core.Access;

namespace Portal.Core.Jobs;

/// <summary>
/// Who asks for a job, whose job it will be, and how far its request is trusted. These can be three different people:
/// an admin may run an analyst's request again. Each way to make one checks the actor's rights.
/// </summary>
internal sealed record Submission
{
    private Submission(Caller actor, JobSource source)
    {
        Actor = Identity.Of(actor);
        ActorRights = actor;
        ActorTeams = actor.IsAdmin ? null : actor.Teams;
        Owner = Actor;
        Trust = actor.IsAdmin ? Trust.Admin : Trust.Analyst;
        Source = source;
    }

    public Identity Actor { get; }

    /// <summary>Only for what the actor may read. What the job may fetch follows <see cref="Trust"/>.</summary>
    public Caller ActorRights { get; }

    /// <summary>The teams that the actor's credential vouches for. Null for an admin, who needs no team.</summary>
    public IReadOnlyList<Identity>? ActorTeams { get; }

    public Identity Owner { get; private init; }

    public Trust Trust { get; private init; }

    public JobSource Source { get; }

    /// <summary>Whether the request's metadata was written by Portal, from a workflow's checked form.</summary>
    public bool IsWorkflowRun { get; private init; }

    /// <summary>Whether the trust is that of an earlier job, and less than the actor's own.</summary>
    public bool IsTrustLowered { get; private init; }

    /// <summary>Whether the request was copied from a job that somebody else submitted.</summary>
    public bool IsCopiedFromAnother { get; private init; }

    /// <summary>The secrets of people and teams that a held job was given at its submission. It gets no others.</summary>
    public IReadOnlyList<SecretReference> ChosenSecrets { get; private init; } = [];

    /// <inheritdoc cref="JobDetails.LogicalTime"/>
    public DateTimeOffset? LogicalTime { get; init; }

    /// <inheritdoc cref="JobDetails.VariableTypes"/>
    public IReadOnlyDictionary<string, string>? VariableTypes { get; init; }

    public SavedRunFacts? SavedRun { get; private init; }

    /// <inheritdoc cref="SavedRunFacts.LentFiles"/>
    public IReadOnlyList<Guid>? LentFiles { get; private init; }

    public JobOrigin Origin { get; init; } = JobOrigin.Unknown;

    /// <summary>
    /// An admin, such as a scheduler's account, may name any <c>user</c>. Others submit as themselves.
    /// </summary>
    public static Submission Of(Caller actor, JobRequest request, JobSource source)
    {
        actor.Require(Role.Analyst, "submit a job");
        var isForAnother = actor.IsAdmin && request.User != actor.Name;
        return new Submission(actor, source)
        {
            Owner = isForAnother ? Identity.Named(request.User) : Identity.Of(actor),
        };
    }

    /// <summary>
    /// Every role may run a workflow, since Portal writes the request and they only choose its inputs.
    /// </summary>
    public static Submission OfWorkflow(Caller actor) => new(actor, JobSource.Workflow) { IsWorkflowRun = true };

    /// <summary>The unchanged request of an earlier job. An admin's re-run stays with that job's owner.</summary>
    public static Submission OfRerun(Caller actor, Job earlier)
    {
        actor.Require(Role.Analyst, "submit a job");
        var isForAnother = actor.IsAdmin && earlier.OwnerKey != actor.Key;
        var rerun = new Submission(actor, JobSource.Rerun)
        {
            Owner = isForAnother ? new Identity(earlier.OwnerKey, earlier.User) : Identity.Of(actor),
            IsWorkflowRun = earlier.IsWorkflowRun,
        };
        return rerun.BasedOn(earlier);
    }

    /// <summary>A saved job acts as its owner, whoever or whatever starts it.</summary>
    /// <param name="owner">With the rights of now, and in no higher role than the saved job is trusted with.</param>
    public static Submission OfSavedJob(Caller owner, SavedRunFacts run, DateTimeOffset logicalTime, bool isWorkflow)
    {
        owner.Require(Role.Analyst, "own a saved job");
        return new Submission(owner, run.Starter is null ? JobSource.Schedule : JobSource.SavedJob)
        {
            IsWorkflowRun = isWorkflow,
            SavedRun = run,
            LentFiles = run.LentFiles,
            LogicalTime = logicalTime,
        };
    }

    /// <summary>A held job's turn has come, and its actor has these rights now.</summary>
    public static Submission OfHeld(Caller actor, Job held)
    {
        var isForAnother = held.OwnerKey != actor.Key;
        var needsAnalyst =
            !held.IsWorkflowRun || held.Details.Request.Options is { Env.Count: > 0 } or { Secrets.Count: > 0 };
        var needed =
            isForAnother ? Role.Admin
            : needsAnalyst ? Role.Analyst
            : Role.Runner;
        if (actor.Role < needed)
        {
            var message = $"It was not started, since {actor.Name} is no longer an {needed.Label()}.";
            throw new PortalException(Refusal.Forbidden, message);
        }

        var secrets = held.Details.Secrets ?? [];
        var submission = new Submission(actor, held.Details.Source ?? JobSource.Api)
        {
            Owner = new Identity(held.OwnerKey, held.User),
            IsWorkflowRun = held.IsWorkflowRun,
            IsCopiedFromAnother = isForAnother,
            LentFiles = held.Details.SavedRun?.LentFiles,
            ChosenSecrets = [.. secrets.Where(secret => secret.IsChosen)],
        };
        return submission.BasedOn(held);
    }

    /// <summary>
    /// For a request that was copied from an earlier job's, edited or not. Copying never raises trust.
    /// </summary>
    public Submission BasedOn(Job earlier)
    {
        var isAnothers = (earlier.Details.Actor?.Key ?? earlier.OwnerKey) != Actor.Key;
        var copy = this with
        {
            IsCopiedFromAnother = IsCopiedFromAnother || isAnothers,
            LogicalTime = earlier.Details.LogicalTime ?? LogicalTime,
            VariableTypes = earlier.Details.VariableTypes ?? VariableTypes,
        };
        return earlier.Details.Trust < Trust
            ? copy with
            {
                Trust = earlier.Details.Trust,
                IsTrustLowered = true,
            }
            : copy;
    }
}
