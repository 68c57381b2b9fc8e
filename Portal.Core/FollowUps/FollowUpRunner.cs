using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Portal.Core.Jobs;
using Portal.Core.Nodes;
using Portal.Core.Persistence;

namespace Portal.Core.FollowUps;

/// <summary>
/// Works through the outbox. Each kind has its own loop, so a mail server that is down delays no archive.
/// </summary>
internal sealed partial class FollowUpRunner(
    IEnumerable<IFollowUpHandler> handlers,
    FollowUpOutbox outbox,
    JobFeed feed,
    LeaderElection election,
    IMeterFactory meters,
    TimeProvider clock,
    ILogger<FollowUpRunner> logger
) : BackgroundService
{
    /// <summary>While no job ends, the outbox is still read after this many ticks, for retries.</summary>
    private const int IdleTicks = 10;

    /// <summary>The jobs that end within one tick share one query and one commit.</summary>
    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(1);

    private readonly Counter<long> _outcomes = meters
        .Create(PortalMeter.Name)
        .CreateCounter<long>("portal.follow_ups", description: "Archives, mails and webhook calls, by outcome.");
    private long _jobsEnded;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        feed.Changed += CountIfEnded;
        var loops = handlers.Select(handler => LoopAsync(handler, stoppingToken));
        await Task.WhenAll(loops).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private void CountIfEnded(Job job)
    {
        if (job.State.IsFinal())
            Interlocked.Increment(ref _jobsEnded);
    }

    private async Task LoopAsync(IFollowUpHandler handler, CancellationToken shutdown)
    {
        using var timer = new PeriodicTimer(handler.IsEnabled ? Tick : Tick * IdleTicks, clock);
        var endedAtLastRead = -1L;
        var ticksSinceRead = 0;
        while (await timer.WaitForNextTickAsync(shutdown))
        {
            ticksSinceRead++;
            var ended = Interlocked.Read(ref _jobsEnded);
            var mayHaveWork = ended != endedAtLastRead || ticksSinceRead >= IdleTicks;
            var isForThisNode = handler.NeedsJobFolder || election.IsLeader;
            if (!mayHaveWork || !isForThisNode)
                continue;

            endedAtLastRead = ended;
            ticksSinceRead = 0;
            await DrainAsync(handler, shutdown);
        }
    }

    private async Task DrainAsync(IFollowUpHandler handler, CancellationToken shutdown)
    {
        try
        {
            if (!handler.IsEnabled)
            {
                await outbox.RemoveAllAsync(handler);
                return;
            }

            while (await RunBatchAsync(handler, shutdown) == FollowUpOutbox.BatchSize)
                shutdown.ThrowIfCancellationRequested();
        }
        catch (Exception error) when (!shutdown.IsCancellationRequested)
        {
            LogWaiting(Database.IsFault(error) ? null : error, handler.Kind, error.GetBaseException().Message);
        }
    }

    /// <returns>How many jobs the batch had.</returns>
    private async Task<int> RunBatchAsync(IFollowUpHandler handler, CancellationToken shutdown)
    {
        var jobs = await outbox.LoadDueAsync(handler, clock.GetUtcNow());
        var attempts = new ConcurrentBag<Attempt>();
        var parallelism = new ParallelOptions { MaxDegreeOfParallelism = handler.Parallelism };
        await Parallel.ForEachAsync(jobs, parallelism, async (job, _) =>
        {
            if (await AttemptAsync(handler, job, shutdown) is { } attempt)
                attempts.Add(attempt);
        });

        var done = attempts.Where(attempt => attempt.WasDone).Select(attempt => attempt.JobNumber).ToList();
        if (done.Count > 0)
            await handler.RecordAsync(done);

        foreach (var numbers in attempts.GroupBy(attempt => attempt.RetryDelay, attempt => attempt.JobNumber))
        {
            if (numbers.Key is { } delay)
                await outbox.PostponeAsync(handler, [.. numbers], clock.GetUtcNow() + delay);
            else
                await outbox.RemoveAsync(handler, [.. numbers]);
        }

        Count(handler, "done", done.Count);
        return jobs.Count;
    }

    /// <summary>Null at shutdown: the job then stays due, and the batch's other results are still saved.</summary>
    private async Task<Attempt?> AttemptAsync(IFollowUpHandler handler, Job job, CancellationToken shutdown)
    {
        try
        {
            shutdown.ThrowIfCancellationRequested();
            return new Attempt(job.Number, await handler.HandleAsync(job, shutdown));
        }
        catch (Exception) when (shutdown.IsCancellationRequested)
        {
            return null;
        }
        catch (Exception error)
        {
            var age = clock.GetUtcNow() - job.Updated;
            var retry = error is not FollowUpException { IsPermanent: true } && age < handler.RetryWindow;
            var next = retry ? "will be tried again" : "is given up";
            LogFailed(error is FollowUpException ? null : error, handler.Kind, job.Id, next, error.Message);
            Count(handler, retry ? "retried" : "abandoned", 1);
            return new Attempt(job.Number, WasDone: false, retry ? Backoff.After(age) : null);
        }
    }

    private void Count(IFollowUpHandler handler, string outcome, int count) =>
        _outcomes.Add(count, new("kind", handler.Kind), new("outcome", outcome));

    [LoggerMessage(LogLevel.Warning, "The {Kind} of job {JobId} failed, and {Next}: {Cause}")]
    private partial void LogFailed(Exception? error, string kind, string jobId, string next, string cause);

    [LoggerMessage(LogLevel.Warning, "Each {Kind} must wait: {Cause}")]
    private partial void LogWaiting(Exception? error, string kind, string cause);

    /// <param name="RetryDelay">Null when there is to be no further attempt.</param>
    private sealed record Attempt(long JobNumber, bool WasDone, TimeSpan? RetryDelay = null);
}
