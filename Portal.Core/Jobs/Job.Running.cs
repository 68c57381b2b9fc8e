using Portal.Core.Registry;

namespace Portal.Core.Jobs;

// How a job moves from state to state, from its claim to its end.
public sealed partial class Job
{
    /// <summary>
    /// Changes the state and adds the history row. False when an earlier change has made it impossible.
    /// </summary>
    /// <param name="explanation">For the history, where the reason is a fixed message that says too little.</param>
    internal bool TryMoveTo(JobState next, string reason, DateTimeOffset now, string? explanation = null)
    {
        if (!State.CanBecome(next) || (State == JobState.Held && next == JobState.Running && !IsBatch))
            return false;

        State = next;
        Message = reason;
        Updated = now;
        _history.Add(new JobStateChange(next, explanation ?? reason, now));
        if (next.IsFinal())
        {
            // A batch is counted by its rows.
            AwaitsTally = !IsBatch;
            IsUsageCounted = IsBatch;
            ReviewAt = null;

            WaitMs = Started is null ? NeverLaunched : Milliseconds(Created, Started.Value);
            RunMs = Started is null ? NeverLaunched : Milliseconds(Started.Value, now);
        }

        return true;
    }

    /// <summary>Takes it off the queue. Does nothing if it was killed, or another node claimed it first.</summary>
    /// <param name="isFolderFree">False when a folder with the job's id exists already, as after a restore.</param>
    internal void TryClaim(ThisNode node, DateTimeOffset now, bool isFolderFree = true)
    {
        if (!TryMoveTo(JobState.Staging, JobMessages.Accepted, now))
            return;

        HasFolder = isFolderFree;
        AssignTo(node);
    }

    /// <summary>Undoes the claim of a job that was not launched. Does nothing if it is being killed.</summary>
    internal void TryRequeue(string reason, DateTimeOffset now)
    {
        if (!TryMoveTo(JobState.Queued, reason, now))
            return;

        HasFolder = false;
        NodeId = null;
    }

    /// <summary>A kill that also ends the retrying. False if the job has ended, or is being killed.</summary>
    internal bool TryKill(DateTimeOffset now, string reason = JobMessages.KilledByUser)
    {
        StopRetrying();
        if (!TryMoveTo(State.IsWaiting() ? JobState.Killed : JobState.Stopping, reason, now))
            return false;

        if (IsBatch && State == JobState.Stopping)
            ReviewAt = now;
        return true;
    }

    internal void AssignTo(ThisNode node)
    {
        NodeId = node.Id;
        HostName = Environment.MachineName;
    }

    /// <summary>Ignored once the job has left Staging, so that progress cannot overwrite the kill message.</summary>
    internal void ReportStaging(string progress)
    {
        if (State == JobState.Staging)
            Message = progress;
    }

    /// <summary>
    /// Records the launch, or why the executor has not launched it yet. A stopping job stays Stopping.
    /// </summary>
    internal void Record(RunProgress progress)
    {
        if (State == JobState.Running)
            Message = progress.Doubt ?? JobMessages.Running;
        if (State.IsFinal() || Started is not null)
            return;

        Handle = progress.Handle;
        if ((progress.Doubt ?? progress.Waiting) is { } reason)
            ReportStaging(reason);
        if (progress.Started is not { } at)
            return;

        Started = Latest(at, Created);
        TryMoveTo(JobState.Running, JobMessages.Running, Latest(at, Updated));
    }

    internal bool EnforcesMemory(JobOptions server) =>
        (ClusterMemoryLimit ?? server.MemoryLimit) == MemoryLimitMode.Enforce;

    /// <summary>The peak never falls, since an earlier server may have seen a higher one.</summary>
    internal void RecordUsage(double? cpuSeconds, long? memoryBytes)
    {
        CpuSeconds = cpuSeconds ?? CpuSeconds;
        if (memoryBytes is not { } bytes)
            return;

        PeakMemoryBytes = Math.Max(PeakMemoryBytes ?? 0, bytes);
        if (MemoryWarnings.ToMb(bytes) > MemoryMb)
            MemoryExcess ??= Jobs.MemoryExcess.Tolerated;
    }

    /// <summary>Does nothing if it is being killed already, or has ended.</summary>
    internal void StopForMemory(long usedBytes, DateTimeOffset now)
    {
        if (TryMoveTo(JobState.Stopping, JobMessages.OutOfMemory(usedBytes, MemoryMb), now))
            MemoryExcess = Jobs.MemoryExcess.Stopped;
    }

    /// <summary>
    /// Ends the job. A stopping job ends as killed, or as failed if it was stopped for its memory, whatever its exit
    /// code. An ended job stays as it is.
    /// </summary>
    /// <exception cref="IllegalEndingException">The outcome cannot follow the job's state.</exception>
    internal void Finish(JobOutcome outcome, DateTimeOffset now)
    {
        if (State == JobState.Running && outcome.OutOfMemoryAtBytes is { } usedBytes)
        {
            RecordUsage(cpuSeconds: null, usedBytes);
            MemoryExcess = Jobs.MemoryExcess.Stopped;
        }

        if (State == JobState.Stopping && MemoryExcess == Jobs.MemoryExcess.Stopped)
            outcome = outcome.AsOutOfMemory(Message);
        else if (State == JobState.Stopping)
            outcome = outcome with { State = JobState.Killed, Message = Message, FailedIn = null };

        if (outcome.State == JobState.Killed)
            outcome = outcome with { ExitCode = Started is null ? null : JobMessages.KilledExitCode };
        if (outcome is { State: JobState.Killed, Warning.NamesRunningWork: true })
            outcome = outcome.AsUnconfirmedKill();

        End(outcome, now);
    }

    /// <summary>Ends it as lost. A stopping job is lost too, since nobody has confirmed the kill.</summary>
    internal void GiveUp(string why, DateTimeOffset now) => End(JobOutcome.Lost(why), now);

    private void End(JobOutcome outcome, DateTimeOffset now)
    {
        if (State.IsFinal())
            return;

        var at = Latest(outcome.At ?? now, Updated);
        var message = outcome.Warning is null ? outcome.Message : $"{outcome.Message} {outcome.Warning.Text}";
        if (!outcome.State.IsFinal() || !TryMoveTo(outcome.State, message, at))
            throw new IllegalEndingException(this, outcome.State);

        ExitCode = outcome.ExitCode;
        FailedIn = outcome.FailedIn;
        LastError = outcome.LastError;
        StdoutBytes = outcome.StdoutBytes;
        StderrBytes = outcome.StderrBytes;
        Finished = Started is null ? null : at;
    }

    private static long Milliseconds(DateTimeOffset from, DateTimeOffset to) =>
        to.ToUnixTimeMilliseconds() - from.ToUnixTimeMilliseconds();

    // A file's time comes from a coarser clock than the server's, and must not make the timeline run backwards.
    private static DateTimeOffset Latest(DateTimeOffset one, DateTimeOffset other) => one > other ? one : other;
}
