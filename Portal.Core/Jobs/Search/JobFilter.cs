namespace Portal.Core.Jobs.Search;

/// <summary>Which jobs to list. A job must meet every condition that is set.</summary>
internal sealed record JobFilter
{
    /// <summary>
    /// What somebody typed into a search box. Each of its words must begin a word of the job's name or id, in any
    /// letter case.
    /// </summary>
    public string? Text { get; init; }

    public TextPattern? Id { get; init; }

    public TextPattern? Name { get; init; }

    public TextPattern? User { get; init; }

    public TextPattern? ClusterName { get; init; }

    public TextPattern? CommandName { get; init; }

    public TextPattern? Grouping { get; init; }

    public TextPattern? GroupingInstance { get; init; }

    public string? ClusterId { get; init; }

    public string? CommandId { get; init; }

    /// <summary>Any of these. Null means any state at all.</summary>
    public IReadOnlyList<JobState>? States { get; init; }

    /// <summary>All of these.</summary>
    public IReadOnlyList<string> Tags { get; init; } = [];

    /// <summary>
    /// Lists a batch in place of its rows, and of several attempts only the last. Otherwise it is every job that runs
    /// a command, and no batch.
    /// </summary>
    public bool IsFolded { get; init; }

    public JobOwnership? Ownership { get; init; }

    /// <summary>The name of a team that the job is shared with.</summary>
    public string? Team { get; init; }

    public TimeRange Created { get; init; }

    public TimeRange Started { get; init; }

    public TimeRange Finished { get; init; }
}

/// <summary>How a job relates to whoever searches.</summary>
internal enum JobOwnership
{
    Mine,

    /// <summary>Somebody else's, and shared with them or one of their teams.</summary>
    Shared,
}

/// <summary>Includes its start, and not its end. Either may be left open.</summary>
internal readonly record struct TimeRange(DateTimeOffset? From, DateTimeOffset? Before);
