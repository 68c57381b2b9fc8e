using Portal.Core.Jobs;

namespace Portal.Core.Statistics;

/// <summary>How long a job spent in each phase, or has so far. A phase that it never reached is 0.</summary>
internal sealed record JobTimes(double QueuedSeconds, double StagingSeconds, double RunningSeconds)
{
    public static JobTimes Of(Job job, IReadOnlyList<JobStateChange> history, DateTimeOffset now)
    {
        var launched = job.Started ?? history.FirstOrDefault(change => change.State.IsFinal())?.At ?? now;
        var claimed = history.FirstOrDefault(change => change.State == JobState.Staging)?.At ?? launched;
        return new JobTimes(Between(job.Created, claimed), Between(claimed, launched), job.RunTime(now).TotalSeconds);

        static double Between(DateTimeOffset from, DateTimeOffset to) => Math.Max(0, (to - from).TotalSeconds);
    }
}
