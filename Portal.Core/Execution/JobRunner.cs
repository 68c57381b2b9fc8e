using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using Portal.Core.Execution.Local;
using Portal.Core.Execution.Staging;
using Portal.Core.Jobs;

namespace Portal.Core.Execution;

/// <summary>Takes one job from Staging to its final state: stage, launch, watch, finish.</summary>
internal sealed partial class JobRunner(
    PatientLedger ledger,
    JobFeed feed,
    JobStager stager,
    LocalExecutor executor,
    JobLimits limits,
    JobResults results,
    IOptions<JobOptions> options,
    TimeProvider clock,
    ILogger<JobRunner> logger)
{
    /// <summary>At shutdown it lets go of the job, which runs on until the next server resumes it.</summary>
    /// <param name="resumed">Whether an earlier server began the job.</param>
    public async Task RunAsync(long number, bool resumed, CancellationToken shutdown)
    {
        // Listen first and load second, so that no kill falls between the two.
        using var stop = new StopSignal(feed, number, shutdown);
        var job = await ledger.LoadAsync(number, shutdown);
        stop.Observe(job);

        LocalRun? run = null;
        JobOutcome outcome;
        try
        {
            run = (resumed ? await executor.RecoverAsync(job, shutdown) : null) ?? await LaunchAsync(job, resumed, stop.Token);
            outcome = await WatchAsync(number, run, stop, shutdown);
        }
        catch (Exception error) when (!shutdown.IsCancellationRequested)
        {
            outcome = OutcomeOf(error, job);
            if (run is not null) await run.StopAsync(TimeSpan.Zero, shutdown);
        }

        job = await ledger.ChangeAsync(number, current => current.Finish(outcome, clock.GetUtcNow()), shutdown);
        run?.Forget();
        LogEnded(job.Id, job.State, job.ExitCode);
    }

    private async Task<LocalRun> LaunchAsync(Job job, bool again, CancellationToken stop)
    {
        stop.ThrowIfCancellationRequested();
        await stager.StageAsync(job, again, stop);
        stop.ThrowIfCancellationRequested();
        return executor.Launch(job);
    }

    private async Task<JobOutcome> WatchAsync(long number, LocalRun run, StopSignal stop, CancellationToken shutdown)
    {
        var job = await ledger.ChangeAsync(number, current => current.RecordLaunch(run.ProcessId, run.Started), shutdown);
        while (!run.Ended.IsCompleted && !stop.Token.IsCancellationRequested)
        {
            if (limits.FindPassed(job) is { } limit)
            {
                await ledger.ChangeAsync(number, current => current.TryMoveTo(JobState.Stopping, limit, clock.GetUtcNow()), shutdown);
            }

            await run.Ended.WaitAsync(JobLimits.CheckInterval, clock, stop.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        shutdown.ThrowIfCancellationRequested();

        // Also after a natural end: no job leaves processes behind.
        await run.StopAsync(TimeSpan.FromSeconds(options.Value.KillGraceSeconds), shutdown);
        return results.OfRun(job, run.ReadExit(), stopped: stop.Token.IsCancellationRequested);
    }

    private JobOutcome OutcomeOf(Exception error, Job job)
    {
        switch (error)
        {
            case OperationCanceledException: return JobOutcome.Failure(JobPhase.Staging, "Staging was stopped.");
            case StagingException: return results.OfFailedLaunch(job, error.Message);
            case LostJobException: return JobOutcome.Lost(error.Message);
            default:
                // A fault of Portal's own must still not leave the job without an end.
                LogFault(error, job.Id);
                return JobOutcome.Lost("Portal met an internal error, which an admin can find in the server's log");
        }
    }

    [LoggerMessage(LogLevel.Debug, "Job {JobId} ended as {State} with exit code {ExitCode}")]
    private partial void LogEnded(string jobId, JobState state, int? exitCode);

    [LoggerMessage(LogLevel.Error, "Running job {JobId} failed")]
    private partial void LogFault(Exception error, string jobId);
}
