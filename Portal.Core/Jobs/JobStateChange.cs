namespace Portal.Core.Jobs;

/// <summary>A row of a job's history. It is saved together with the state that it records.</summary>
internal sealed record JobStateChange(JobState State, string Reason, DateTimeOffset At)
{
    public long Id { get; init; }
}
