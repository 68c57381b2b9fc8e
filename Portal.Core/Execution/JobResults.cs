using System.Text;
using Portal.Core.Execution.Staging;
using Portal.Core.Jobs;
using Portal.Core.Linux;

namespace Portal.Core.Execution;

/// <summary>
/// Works out how a job ended, and completes its folder. Clients read that as soon as they see a final state.
/// </summary>
internal sealed class JobResults(JobDirectories directories)
{
    public JobOutcome OfRun(Job job, IJobRun run, bool stopped)
    {
        var exit = run.ReadExit();
        var folder = directories.Open(job);
        var unfinished = exit is null ? null : UnfinishedSetupFile(folder);
        var outcome = exit switch
        {
            null => run.ExplainMissingExit(),
            { Code: not 0 } when run.RanOutOfMemory() => OutOfMemory(job),
            _ when unfinished == JobLayout.FilterStep => JobOutcome.Failure(
                JobPhase.Setup,
                "The filter that masks the job's secrets could not start, so the command did not run. "
                    + $"See {JobDirectories.SetupLog}, and ask an admin to check that the job's account, "
                    + "on the job's machine, can run Portal's program.",
                exit.Code
            ),
            _ when unfinished == JobLayout.VerifyStep => JobOutcome.Failure(
                JobPhase.Command,
                JobMessages.NotVerified,
                exit.Code
            ),
            _ when unfinished is { } file => JobOutcome.Failure(
                JobPhase.Setup,
                $"The setup file `{file}` ended the job with exit code {exit.Code}, before the command ran. "
                    + $"See {JobDirectories.SetupLog} for its output, and mend the file.",
                exit.Code
            ),
            { Code: 0 } => new JobOutcome(JobState.Succeeded, JobMessages.Succeeded) { ExitCode = 0 },
            _ => JobOutcome.Failure(JobPhase.Command, JobMessages.Failed, exit.Code),
        };

        var wasKilled = stopped || outcome.State == JobState.Killed;
        var exitCode = wasKilled ? JobMessages.KilledExitCode : outcome.ExitCode;
        if (job.MemoryExcess == MemoryExcess.Stopped)
            exitCode = JobMessages.OutOfMemoryExitCode;

        folder.TryCreate(JobDirectories.DoneFile, $$"""{"exitCode": "{{exitCode}}"}""" + "\n");
        return outcome with
        {
            At = stopped ? null : exit?.At,
            LastError =
                job.BatchNumber is not null && outcome.State == JobState.Failed ? LastError.Read(job, folder) : null,
            StdoutBytes = folder.Find(JobDirectories.Stdout)?.Size,
            StderrBytes = folder.Find(JobDirectories.Stderr)?.Size,
        };
    }

    public JobOutcome OfFailedLaunch(Job job, string message)
    {
        if (job.HasFolder)
            directories.Open(job).TryCreate(JobDirectories.LaunchFailureFile, message + "\n");

        return JobOutcome.Failure(JobPhase.Staging, message);
    }

    /// <summary>The kernel lets a job reach its limit, and no more.</summary>
    private static JobOutcome OutOfMemory(Job job)
    {
        var limit = (long)job.MemoryMb.GetValueOrDefault() << 20;
        var message = JobMessages.OutOfMemory(limit, job.MemoryMb);
        return JobOutcome.Failure(JobPhase.Command, message, JobMessages.OutOfMemoryExitCode) with
        {
            OutOfMemoryAtBytes = limit,
        };
    }

    private static string? UnfinishedSetupFile(ConfinedFolder folder)
    {
        using var file = folder.OpenFile(JobLayout.SetupProgress);
        if (file is null)
            return null;

        Span<byte> name = stackalloc byte[Limits.Uri];
        var length = RandomAccess.Read(file, name, 0);
        return length == 0 ? null : Encoding.UTF8.GetString(name[..length]).Replace('\0', ' ');
    }
}
