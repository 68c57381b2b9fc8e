using Portal.Core.Jobs;
using Portal.Core.Workflows.Runs;

namespace Portal.Components.Outputs;

/// <summary>Where a failed job went wrong, and the file whose last lines tell most about it.</summary>
internal sealed record JobFailure(string Summary, string Path)
{
    /// <summary>Null unless the job failed after it had a folder.</summary>
    public static JobFailure? Of(Job job) =>
        job switch
        {
            { State: not JobState.Failed } => null,
            { FailedIn: JobPhase.Staging } => new(
                "Staging failed, so the command never ran.",
                JobDirectories.LaunchFailureFile
            ),
            { FailedIn: JobPhase.Setup } => new(
                $"Setup ended with exit code {job.ExitCode}, before the command ran.",
                JobDirectories.SetupLog
            ),

            // Its message says why, and no log does.
            { MemoryExcess: MemoryExcess.Stopped } => null,

            { Message: JobMessages.NotVerified } => new(
                $"The check failed with exit code {job.ExitCode}.",
                JobDirectories.Stderr
            ),

            // A workflow's steps write all their output to stdout.
            { FailedIn: JobPhase.Command, ExitCode: 1, StdoutBytes: > 0 } when WorkflowJobs.RunOf(job) is not null =>
                new("The workflow failed.", JobDirectories.Stdout),
            { FailedIn: JobPhase.Command } => new(
                SummaryOf(job.ExitCode),
                job.StderrBytes > 0 ? JobDirectories.Stderr : JobDirectories.Stdout
            ),
            _ => null,
        };

    private static string SummaryOf(int? exitCode) =>
        exitCode switch
        {
            null => "The command failed without an exit code.",
            JobMessages.LostExitCode => $"The command was lost, with exit code {exitCode}.",
            126 => "The command failed with exit code 126, which usually means that a program could not be executed.",
            127 => "The command failed with exit code 127, which usually means that a program was not found.",
            137 =>
                "The command failed with exit code 137, which usually means that it was killed, as for lack of memory.",
            139 => "The command failed with exit code 139, which usually means a segmentation fault.",
            _ => $"The command failed with exit code {exitCode}.",
        };
}
