namespace Portal.Core.Jobs;

/// <summary>
/// What each state means, and which may follow it. No switch over states has a default arm, so the compiler names
/// every place that a new state must be added to.
/// </summary>
internal static class JobStates
{
    /// <summary>The states of a job that no node has claimed. Only a queued one may be started.</summary>
    public static readonly IReadOnlyList<JobState> Waiting = AllIn(Stage.Waiting);

    /// <summary>The states in which a job holds a running slot and its memory.</summary>
    public static readonly IReadOnlyList<JobState> Started = AllIn(Stage.Started);

    public static readonly IReadOnlyList<JobState> Final = AllIn(Stage.Final);

    public static readonly IReadOnlyList<JobState> Unfinished = [.. Waiting, .. Started];

    /// <summary>Every end but success.</summary>
    public static readonly IReadOnlyList<JobState> Unsuccessful = [.. Final.Except([JobState.Succeeded])];

    private enum Stage
    {
        Waiting,
        Started,
        Final,
    }

    public static bool IsWaiting(this JobState state) => StageOf(state) == Stage.Waiting;

    public static bool IsStarted(this JobState state) => StageOf(state) == Stage.Started;

    public static bool IsFinal(this JobState state) => StageOf(state) == Stage.Final;

    public static bool IsUnsuccessful(this JobState state) => Unsuccessful.Contains(state);

    /// <summary>Only a batch goes from held to running, and only a row of one from queued back to held.</summary>
    public static bool CanBecome(this JobState state, JobState next) =>
        state switch
        {
            JobState.Held => next
                is JobState.Queued
                    or JobState.Running
                    or JobState.Skipped
                    or JobState.Killed
                    or JobState.Failed
                    or JobState.Invalid,
            JobState.Queued => next
                is JobState.Held
                    or JobState.Staging
                    or JobState.Killed
                    or JobState.Failed
                    or JobState.Invalid,
            JobState.Staging => next
                is JobState.Queued
                    or JobState.Running
                    or JobState.Stopping
                    or JobState.Failed
                    or JobState.Killed,
            JobState.Running => next is JobState.Stopping or JobState.Succeeded or JobState.Failed or JobState.Killed,
            JobState.Stopping => next is JobState.Killed or JobState.Failed,
            JobState.Succeeded or JobState.Failed or JobState.Killed or JobState.Invalid or JobState.Skipped => false,
        };

    private static Stage StageOf(JobState state) =>
        state switch
        {
            JobState.Held or JobState.Queued => Stage.Waiting,
            JobState.Staging or JobState.Running or JobState.Stopping => Stage.Started,
            JobState.Succeeded or JobState.Failed or JobState.Killed or JobState.Invalid or JobState.Skipped =>
                Stage.Final,
        };

    private static JobState[] AllIn(Stage stage) =>
        [.. Enum.GetValues<JobState>().Where(state => StageOf(state) == stage)];
}
