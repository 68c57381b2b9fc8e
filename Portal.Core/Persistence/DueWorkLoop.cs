using System.Diagnostics;
using System.Threading.Channels;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Portal.Core.Persistence;

/// <summary>
/// Takes a step whenever the database says that one is due. All that is due is stored there, so a crash loses nothing,
/// and <see cref="Hurry"/> only shortens the wait.
/// </summary>
/// <param name="work">For the log, such as "Alerts".</param>
internal abstract partial class DueWorkLoop(string work, TimeProvider clock, ILogger logger) : BackgroundService
{
    /// <summary>How long work may lie that a node left behind as it died.</summary>
    protected static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(5);

    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(1);

    private static readonly TimeSpan MaxPause = TimeSpan.FromMilliseconds(100);

    private readonly Channel<bool> _changed = Channel.CreateBounded<bool>(
        new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite }
    );

    protected TimeProvider Clock => clock;

    protected ILogger Logger => logger;

    /// <summary>Call it after a commit that may have made something due.</summary>
    public void Hurry() => _changed.Writer.TryWrite(true);

    /// <summary>Null while there is nothing to do.</summary>
    protected abstract Task<DateTimeOffset?> FindNextDueAsync();

    protected abstract Task StepAsync(CancellationToken shutdown);

    /// <summary>Runs before the first try after a failure.</summary>
    protected virtual Task RecoverAsync() => Task.CompletedTask;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var failing = false;
        while (!stoppingToken.IsCancellationRequested)
        {
            try
            {
                if (failing)
                    await RecoverAsync();

                await StepOrWaitAsync(stoppingToken);
                failing = false;
            }
            catch (Exception) when (stoppingToken.IsCancellationRequested)
            {
                // The work is still due at the next start. Thrown on, this would be logged as a crash.
            }
            catch (Exception error)
            {
                if (!failing)
                    LogFailing(logger, Database.IsFault(error) ? null : error, work, error.GetBaseException().Message);

                failing = true;
                await Task.Delay(RetryDelay, clock, stoppingToken);
            }
        }
    }

    /// <summary>
    /// What comes up within the pause shares the next step, and other writers get their turn. It grows with the step,
    /// so a chain of jobs hardly waits, and a large batch takes few steps.
    /// </summary>
    private static TimeSpan PauseAfter(TimeSpan step) => 2 * step < MaxPause ? 2 * step : MaxPause;

    [LoggerMessage(LogLevel.Warning, "{Work} must wait: {Cause}")]
    private static partial void LogFailing(ILogger logger, Exception? error, string work, string cause);

    private async Task StepOrWaitAsync(CancellationToken shutdown)
    {
        _changed.Reader.TryRead(out _);
        var wait = await FindNextDueAsync() - clock.GetUtcNow() ?? PollInterval;
        if (wait <= TimeSpan.Zero)
        {
            var began = Stopwatch.GetTimestamp();
            await StepAsync(shutdown);
            await Task.Delay(PauseAfter(Stopwatch.GetElapsedTime(began)), shutdown);
            return;
        }

        // Rounded up, since a timer drops parts of a millisecond, and would wake too early again and again.
        var delay = TimeSpan.FromMilliseconds(
            Math.Ceiling(Math.Min(wait.TotalMilliseconds, PollInterval.TotalMilliseconds))
        );
        using var timeout = new CancellationTokenSource(delay, clock);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(timeout.Token, shutdown);
        Task woken = _changed.Reader.WaitToReadAsync(either.Token).AsTask();
        await woken.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
