using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using Portal.Core.Execution.Accounts;
using Portal.Core.Execution.Staging;
using Portal.Core.Jobs;
using Portal.Core.Persistence;

namespace Portal.Core.Execution;

/// <summary>Takes one job from Staging to its final state: stage, launch, watch, finish.</summary>
internal sealed partial class JobRunner(
    RetryingJobStore jobStore,
    JobFeed feed,
    JobStager stager,
    JobRequeuer requeuer,
    JobAccounts accounts,
    LaunchSecrets secrets,
    IEnumerable<IJobExecutor> executors,
    JobLimits limits,
    CancelCommand cancel,
    JobResults results,
    ThisNode node,
    IOptions<JobOptions> options,
    TimeProvider clock,
    ILogger<JobRunner> logger
)
{
    /// <summary>A job that has run out of memory may still be growing.</summary>
    private static readonly TimeSpan MaxGraceWithoutMemory = TimeSpan.FromSeconds(2);

    private TimeSpan Grace => TimeSpan.FromSeconds(options.Value.KillGraceSeconds);

    /// <summary>At shutdown it stops watching the job, which runs on until the next server resumes it.</summary>
    /// <param name="resumed">Whether an earlier server began the job.</param>
    public async Task RunAsync(long number, bool resumed, CancellationToken shutdown)
    {
        // Subscribe before loading, so that a kill between the two is not missed.
        using var stop = new StopSignal(feed, number, node, shutdown);
        Job? job = null;
        IJobRun? run = null;
        try
        {
            JobOutcome outcome;
            try
            {
                job = await jobStore.LoadAsync(number, shutdown);
                stop.Observe(job);
                var executor = executors.Single(candidate => candidate.Descriptor.Name == job.Executor);
                run = resumed ? await executor.RecoverAsync(job, shutdown) : null;
                await using var output = limits.CreateGuard();
                if (run is not null)
                    limits.WatchRecovered(job, output);

                run ??= await LaunchAsync(job, executor, output, resumed, stop.Token, shutdown);
                if (run is null)
                    return;

                output.Enforce(run, Grace);
                await WatchAsync(number, run, output, stop, shutdown);

                // While this node was silent, another may have adopted the job. It must then be left running.
                var stopped = stop.Token.IsCancellationRequested;
                if (stopped)
                {
                    job = await jobStore.LoadAsync(number, shutdown);
                    if (job.NodeId != node.Id)
                        return;
                }

                outcome = await FinishAsync(job, run, stopped, shutdown);
            }
            catch (Exception error) when (!shutdown.IsCancellationRequested)
            {
                outcome = OutcomeOf(error, number, job);
                if (run is not null)
                    await run.StopAsync(TimeSpan.Zero, shutdown);
            }

            job = await SaveOutcomeAsync(number, outcome, shutdown);
            if (job.State.IsFinal())
                run?.Forget();

            LogEnded(job.Id, job.State, job.ExitCode);
        }
        finally
        {
            run?.Dispose();
        }
    }

    /// <summary>
    /// Saves the outcome. An illegal one ends the job as lost, since an unfinished job would keep its slot.
    /// </summary>
    private async Task<Job> SaveOutcomeAsync(long number, JobOutcome outcome, CancellationToken shutdown)
    {
        try
        {
            return await jobStore.ChangeOwnAsync(number, job => job.Finish(outcome, clock.GetUtcNow()), shutdown);
        }
        catch (IllegalEndingException error)
        {
            LogFault(error, number);
            return await jobStore.ChangeOwnAsync(
                number,
                job => job.GiveUp(JobMessages.InternalError, clock.GetUtcNow()),
                shutdown
            );
        }
    }

    /// <summary>Null when the disk ran full, and the job has gone back into the queue.</summary>
    private async Task<IJobRun?> LaunchAsync(
        Job job,
        IJobExecutor executor,
        OutputGuard output,
        bool resumed,
        CancellationToken stop,
        CancellationToken shutdown
    )
    {
        try
        {
            stop.ThrowIfCancellationRequested();
            await stager.StageAsync(job, resumed, stop);
            var variables = await secrets.ForLaunchAsync(job, stop);
            limits.WatchStaged(job, output);
            var account = await accounts.HandOverAsync(job, stop);
            stop.ThrowIfCancellationRequested();
            return await executor.LaunchAsync(job, account, variables, stop);
        }
        catch (StagingException error) when (StorageFaults.IsDiskFull(error))
        {
            await requeuer.RequeueAsync(job, error, shutdown);
            return null;
        }
    }

    /// <summary>Saves the job's progress and enforces its limits, until it has ended or is asked to stop.</summary>
    private async Task WatchAsync(
        long number,
        IJobRun run,
        OutputGuard output,
        StopSignal stop,
        CancellationToken shutdown
    )
    {
        Job? job = null;
        RunProgress? saved = null;
        Task endedOrTripped = Task.WhenAny(run.Ended, output.Tripped);
        while (true)
        {
            // Read before the progress, so that the final progress is saved too.
            var over = run.Ended.IsCompleted || stop.Token.IsCancellationRequested;
            var progress = run.Progress;
            if (job is null || progress != saved)
                job = await jobStore.ChangeOwnAsync(number, current => current.Record(progress), shutdown);

            saved = progress;
            shutdown.ThrowIfCancellationRequested();

            // The guard has signalled the job already, so its end must not be taken for its own.
            if ((!over || output.Exceeded is not null) && limits.FindExceeded(job, output) is { } limit)
            {
                var stopping = await jobStore.ChangeOwnAsync(
                    number,
                    current =>
                        current.TryMoveTo(JobState.Stopping, limit.Message, clock.GetUtcNow(), limit.Explanation),
                    shutdown
                );
                stop.Observe(stopping);
            }

            if (over)
                return;

            await endedOrTripped
                .WaitAsync(limits.UntilNextCheck(job, run), clock, stop.Token)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task<JobOutcome> FinishAsync(Job job, IJobRun run, bool stopped, CancellationToken shutdown)
    {
        var isUrgent = job.MemoryExcess == MemoryExcess.Stopped && Grace > MaxGraceWithoutMemory;

        // Also after a natural end: no job leaves processes behind.
        await run.StopAsync(isUrgent ? MaxGraceWithoutMemory : Grace, shutdown);
        var outcome = results.OfRun(job, run, stopped);
        var wasKilled = stopped || outcome.State == JobState.Killed || outcome.OutOfMemoryAtBytes is not null;
        outcome = outcome with { Warning = await cancel.RunAsync(job, wasKilled, shutdown) };

        await accounts.RestoreServerAccessAsync(job, shutdown);
        return outcome;
    }

    /// <param name="job">Null when it could not be loaded.</param>
    private JobOutcome OutcomeOf(Exception error, long number, Job? job)
    {
        switch (error)
        {
            case OperationCanceledException:
                return JobOutcome.Failure(JobPhase.Staging, "Staging was stopped.");
            case StagingException when job is not null:
                return results.OfFailedLaunch(job, error.Message);
            case LostJobException:
                return JobOutcome.Lost(error.Message);
            default:
                // A bug in Portal must not leave the job unfinished.
                LogFault(error, number);
                return JobOutcome.Lost(JobMessages.InternalError);
        }
    }

    [LoggerMessage(LogLevel.Debug, "Job {JobId} ended as {State} with exit code {ExitCode}")]
    private partial void LogEnded(string jobId, JobState state, int? exitCode);

    [LoggerMessage(LogLevel.Error, "Running job number {Number} failed")]
    private partial void LogFault(Exception error, long number);
}
