using System.Threading.Channels;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Portal.Core.FollowUps;
using Portal.Core.Jobs;
using Portal.Core.Persistence;

namespace Portal.Core.Sequencing;

/// <summary>
/// Runs a <see cref="SequenceStep"/> whenever one is due. All that is due is in the database, and every node looks
/// there. The feed only hurries the node that made a change.
/// </summary>
internal sealed partial class Sequencer(
    Database database,
    JobTransactions transactions,
    SequenceStep step,
    JobStore jobStore,
    JobFeed feed,
    TimeProvider clock,
    ILogger<Sequencer> logger
) : BackgroundService
{
    /// <summary>How long work may lie that a node left behind as it died.</summary>
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(5);

    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(1);

    /// <summary>The jobs that end within it share the next step, and other writers get their turn.</summary>
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(25);

    private readonly Channel<bool> _changed = Channel.CreateBounded<bool>(
        new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite }
    );

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        feed.SavedHere += Hurry;
        var failing = false;
        while (!stoppingToken.IsCancellationRequested)
        {
            try
            {
                if (failing)
                    await RelayQueuedAsync();

                await StepOrWaitAsync(stoppingToken);
                failing = false;
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                if (!failing)
                    LogFailing(Database.IsFault(error) ? null : error, error.GetBaseException().Message);

                failing = true;
                await Task.Delay(RetryDelay, clock, stoppingToken);
            }
        }
    }

    private static async Task<DateTimeOffset?> FindNextDueAsync(PortalDb db) =>
        await SettledJobs.RowsIn(db).AnyAsync()
            ? DateTimeOffset.MinValue
            : await db.Set<Job>()
                .Where(job => job.ReviewAt != null)
                .OrderBy(job => job.ReviewAt)
                .Select(job => job.ReviewAt)
                .FirstOrDefaultAsync();

    private async Task StepOrWaitAsync(CancellationToken shutdown)
    {
        _changed.Reader.TryRead(out _);
        var due = await database.ReadAsync(FindNextDueAsync);
        var wait = due - clock.GetUtcNow() ?? PollInterval;
        if (wait <= TimeSpan.Zero)
        {
            await StepAsync();
            await Task.Delay(Pause, shutdown);
            return;
        }

        using var timeout = new CancellationTokenSource(wait < PollInterval ? wait : PollInterval, clock);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(timeout.Token, shutdown);
        Task woken = _changed.Reader.WaitToReadAsync(either.Token).AsTask();
        await woken.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task StepAsync()
    {
        try
        {
            await transactions.RunAsync(step.RunAsync);
        }
        catch (StuckJobException stuck)
        {
            var job = await database.ReadAsync(db => db.Set<Job>().LastAttemptOf(stuck.Series).SingleAsync());
            if (job.State == JobState.Stopping || job.State.IsFinal())
                throw;

            LogStuck(stuck, job.Id);
            await jobStore.ChangeAsync(job.Number, current =>
                current.TryKill(clock.GetUtcNow(), $"{JobMessages.InternalError}.")
            );
        }
    }

    private void Hurry(Job job)
    {
        if (job.ReviewAt is not null || SettledJobs.MustBeNoted(job))
            _changed.Writer.TryWrite(true);
    }

    /// <summary>A step whose answer was lost may have committed, and then announced nothing.</summary>
    private async Task RelayQueuedAsync()
    {
        foreach (var job in await jobStore.LoadUnfinishedAsync())
        {
            if (job.State == JobState.Queued)
                feed.Relay(job);
        }
    }

    [LoggerMessage(LogLevel.Error, "Job {JobId} is stopped, since it would hold up all other held jobs")]
    private partial void LogStuck(Exception error, string jobId);

    [LoggerMessage(LogLevel.Warning, "Held jobs and batches must wait: {Cause}")]
    private partial void LogFailing(Exception? error, string cause);
}
