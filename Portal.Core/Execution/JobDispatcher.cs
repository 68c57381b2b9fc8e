using System.Collections.Concurrent;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Portal.Core.Execution.Local;
using Portal.Core.Jobs;
using Portal.Core.Scheduling;

namespace Portal.Core.Execution;

/// <summary>Resumes the jobs of the last server, then starts queued jobs as the scheduler hands them out.</summary>
internal sealed partial class JobDispatcher(
    JobLedger ledger,
    PatientLedger patientLedger,
    Scheduler scheduler,
    LocalExecutor executor,
    JobRunner runner,
    TimeProvider clock,
    ILogger<JobDispatcher> logger) : BackgroundService
{
    private readonly ConcurrentDictionary<Task, bool> _runs = new();
    private long[] _resumed = [];

    /// <summary>The queue is restored before the server takes requests, so that no new job can slip past an old one.</summary>
    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        var unfinished = await ledger.LoadUnfinishedAsync();
        executor.Prepare(unfinished.Select(job => job.Key).ToHashSet());
        scheduler.Restore(unfinished);
        _resumed = [.. unfinished.Where(job => job.State != JobState.Queued).Select(job => job.Number)];
        if (unfinished.Count > 0) LogResuming(_resumed.Length, unfinished.Count - _resumed.Length);
        await base.StartAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        try
        {
            foreach (var number in _resumed) Run(number, resumed: true, stoppingToken);
            while (true)
            {
                var number = await scheduler.NextAsync(stoppingToken);
                if (await ClaimAsync(number, stoppingToken)) Run(number, resumed: false, stoppingToken);
                else scheduler.Release(number);
            }
        }
        catch (OperationCanceledException) when (stoppingToken.IsCancellationRequested)
        {
            await Task.WhenAll(_runs.Keys);
        }
    }

    /// <summary>False when the job was killed a moment ago.</summary>
    private async Task<bool> ClaimAsync(long number, CancellationToken shutdown)
    {
        var claimed = false;
        await patientLedger.ChangeAsync(
            number,
            job =>
            {
                claimed = job.TryMoveTo(JobState.Staging, JobMessages.Accepted, clock.GetUtcNow());
                if (claimed) job.HostName = Environment.MachineName;
            },
            shutdown);
        return claimed;
    }

    private void Run(long number, bool resumed, CancellationToken shutdown)
    {
        var run = Task.Run(
            async () =>
            {
                try
                {
                    await runner.RunAsync(number, resumed, shutdown);
                }
                catch (Exception error)
                {
                    if (!shutdown.IsCancellationRequested) LogFault(error, number);
                }
            },
            CancellationToken.None);
        _runs[run] = true;
        _ = run.ContinueWith(ended => _runs.TryRemove(ended, out _), TaskScheduler.Default);
    }

    [LoggerMessage(LogLevel.Information, "Resuming {Started} started and {Queued} queued jobs")]
    private partial void LogResuming(int started, int queued);

    [LoggerMessage(LogLevel.Error, "Job number {Number} could not be finished; the next start of the server resumes it")]
    private partial void LogFault(Exception error, long number);
}
