namespace Portal.Core.Jobs;

/// <summary>What an executor knows of a job that it has taken.</summary>
internal sealed record RunProgress
{
    /// <summary>Null while the job waits in the executor's own queue.</summary>
    public DateTimeOffset? Started { get; init; }

    /// <summary>Why it has not started.</summary>
    public string? Waiting { get; init; }

    /// <summary>The executor's own id for the job. It is saved with the job, and shown on its page.</summary>
    public string? Handle { get; init; }

    /// <summary>Why the executor cannot vouch for the job's state just now.</summary>
    public string? Doubt { get; init; }
}
