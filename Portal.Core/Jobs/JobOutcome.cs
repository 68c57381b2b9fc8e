namespace Portal.Core.Jobs;

/// <summary>The phases of a job. A failure's phase tells which log to look at.</summary>
internal enum JobPhase
{
    Submission,
    Staging,
    Setup,
    Command,
}

/// <summary>What a job may have left outside its processes.</summary>
/// <param name="NamesRunningWork">Whether it names a container or a Hadoop job that was not seen to end.</param>
internal sealed record JobWarning(string Text, bool NamesRunningWork);

/// <summary>How a job ended.</summary>
internal sealed record JobOutcome(JobState State, string Message)
{
    public int? ExitCode { get; init; }

    public JobPhase? FailedIn { get; init; }

    /// <summary>When it ended, if that was before the server learned of it.</summary>
    public DateTimeOffset? At { get; init; }

    public long? StdoutBytes { get; init; }

    public long? StderrBytes { get; init; }

    public string? LastError { get; init; }

    /// <summary>Set when the kernel ended it at its memory limit.</summary>
    public long? OutOfMemoryAtBytes { get; init; }

    /// <summary>Added to the message, also to that of a kill.</summary>
    public JobWarning? Warning { get; init; }

    /// <summary>Killed means that nothing is left, so a job whose work may still run is lost instead.</summary>
    public JobOutcome AsUnconfirmedKill() =>
        Lost("its kill could not be confirmed") with
        {
            At = At,
            StdoutBytes = StdoutBytes,
            StderrBytes = StderrBytes,
            Warning = Warning,
        };

    public JobOutcome AsOutOfMemory(string message) =>
        this with
        {
            State = JobState.Failed,
            Message = message,
            FailedIn = JobPhase.Command,
            ExitCode = JobMessages.OutOfMemoryExitCode,
        };

    public static JobOutcome Failure(JobPhase phase, string message, int? exitCode = null) =>
        new(JobState.Failed, message) { FailedIn = phase, ExitCode = exitCode };

    public static JobOutcome Lost(string why) =>
        Failure(
            JobPhase.Command,
            $"The job was lost: {why}. It was not run again: check what it did, then submit it anew.",
            JobMessages.LostExitCode
        );
}
