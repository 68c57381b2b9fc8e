namespace Portal.Core.Jobs;

/// <summary>
/// The status messages and exit codes that Genie's clients know. They may compare them, so the wording is fixed.
/// </summary>
internal static class JobMessages
{
    public const string Accepted = "Job Accepted and in initialization phase.";
    public const string Running = "Job is Running.";
    public const string Succeeded = "Job finished successfully.";
    public const string Failed = "Job failed.";
    public const string KilledByUser = "Job was killed by user.";
    public const string StoppedRetrying = "stopped the retrying";
    public const string TimedOut = "Job exceeded timeout.";
    public const string StdoutTooLong = "Std out length exceeded.";
    public const string StderrTooLong = "Std err length exceeded.";

    // Portal's own.
    public const string InternalError = "Portal met an internal error, which an admin can find in the server's log";
    public const string NotVerified =
        "The command ended with exit code 0, but the check that verifies its work failed.";
    public const string WaitsForRoom = "Waiting for room in its batch.";

    public const int KilledExitCode = 999;
    public const int LostExitCode = 666;

    /// <summary>What a shell reports for a process that the kernel killed for lack of memory.</summary>
    public const int OutOfMemoryExitCode = 137;

    public static string OutOfMemory(long usedBytes, int? askedMb) =>
        $"Job ran out of memory: it reached {MemoryWarnings.ToMb(usedBytes)} MB, and had asked for {askedMb} MB.";

    /// <summary>
    /// The message for a caller who cannot read the job. Only the fixed messages are kept, since any other may name the
    /// job's paths and URLs.
    /// </summary>
    public static string Redact(string message, JobState state) =>
        message switch
        {
            Accepted or Running or Succeeded or Failed or KilledByUser or TimedOut or StdoutTooLong or StderrTooLong =>
                message,
            _ => state == JobState.Failed ? Failed : "",
        };

    /// <summary>Whether a message says no more than the job's state does.</summary>
    internal static bool RepeatsState(string message) => message is Accepted or Running or Succeeded or Failed;
}
