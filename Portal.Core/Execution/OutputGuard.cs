using Portal.Core.Linux;

namespace Portal.Core.Execution;

/// <summary>
/// Stops one job when its output passes the limit. It signals the job without waiting for the database, since
/// <c>yes</c> writes a megabyte in a millisecond.
/// </summary>
internal sealed class OutputGuard(FileChanges changes, ProcessIndex processes, TimeProvider clock) : IAsyncDisposable
{
    /// <summary>More than any job writes. The next check comes before this rate could reach the limit.</summary>
    private const double MaxBytesPerSecond = 4e9;

    /// <summary>What a job may still write while it cleans up.</summary>
    private const long GraceBytes = 1 << 20;

    private static readonly TimeSpan MinInterval = TimeSpan.FromMilliseconds(2);
    private static readonly TimeSpan IdleInterval = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan MaxInterval = TimeSpan.FromSeconds(2);

    private readonly CancellationTokenSource _disposal = new();
    private readonly TaskCompletionSource<(IJobRun Run, TimeSpan Grace)> _launch = new();
    private readonly TaskCompletionSource _tripped = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private OutputFile[] _files = [];
    private Task _enforcing = Task.CompletedTask;
    private volatile string? _exceeded;

    /// <summary>The name of the file for which the job is being stopped. It is set before the first signal.</summary>
    public string? Exceeded => _exceeded;

    /// <summary>Completes once <see cref="Exceeded"/> is set.</summary>
    public Task Tripped => _tripped.Task;

    /// <summary>Takes over the files and watches them from now on, so that it is ready at the launch.</summary>
    public void Watch(OutputFile[] files)
    {
        _files = files;
        _enforcing = EnforceAsync(_disposal.Token);
    }

    /// <summary>Names the run to stop.</summary>
    public void Enforce(IJobRun run, TimeSpan grace) => _launch.SetResult((run, grace));

    public async ValueTask DisposeAsync()
    {
        // The runner stops the job too, and reports what goes wrong with that.
        await _disposal.CancelAsync();
        await _enforcing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _disposal.Dispose();
        foreach (var file in _files)
            file.Dispose();
    }

    private async Task EnforceAsync(CancellationToken disposal)
    {
        var tooLong = await WaitForExcessAsync(disposal);
        var (run, grace) = await _launch.Task.WaitAsync(disposal);

        // A job that has ended keeps its result, though what it left running is stopped.
        if (!run.Ended.IsCompleted)
            _exceeded = tooLong.Name;

        var stopping = run.StopAsync(grace, disposal);
        if (_exceeded is not null)
            _tripped.SetResult();

        // On a thread of its own, since the pool's threads are now busy with saving the kill.
        var killing = Task.Factory.StartNew(
            () => KillIfItWritesOn(run, disposal),
            disposal,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        await Task.WhenAll(stopping, killing.Unwrap());
    }

    private Task KillIfItWritesOn(IJobRun run, CancellationToken disposal)
    {
        foreach (var file in _files)
            file.AllowedBytes = Math.Max(file.AllowedBytes, file.Size + GraceBytes);

        while (_files.All(file => file.Room >= 0))
        {
            if (disposal.WaitHandle.WaitOne(MinInterval))
                return Task.CompletedTask;
        }

        return run.StopAsync(TimeSpan.Zero, disposal);
    }

    private async Task<OutputFile> WaitForExcessAsync(CancellationToken disposal)
    {
        while (true)
        {
            if (Array.Find(_files, file => file.Room < 0) is { } tooLong)
                return tooLong;

            var room = _files.Min(file => file.Room);
            var safeFor = TimeSpan.FromSeconds(Math.Min(room / MaxBytesPerSecond, MaxInterval.TotalSeconds));
            if (safeFor >= IdleInterval)
            {
                await Task.Delay(safeFor, clock, disposal);
                continue;
            }

            var written = _files.Sum(file => file.Size);
            processes.WarmUp();
            await Task.Delay(safeFor > MinInterval ? safeFor : MinInterval, clock, disposal);
            if (_files.All(file => file.Room >= 0))
                await WaitForWriteAsync(written, disposal);
        }
    }

    /// <summary>Spares a quiet job the frequent checks. The timeout is for NFS, which gives no hints.</summary>
    private async Task WaitForWriteAsync(long written, CancellationToken disposal)
    {
        var hint = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        void OnWrite() => hint.TrySetResult();

        var watches = _files
            .Where(file => file.Handle is not null)
            .Select(file => changes.Watch(file.Handle!, OnWrite, previous: null))
            .ToList();

        // Compared after the watches are set, so that no write falls between the two.
        if (!watches.Contains(null) && _files.Sum(file => file.Size) == written)
        {
            await hint
                .Task.WaitAsync(IdleInterval, clock, disposal)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        watches.ForEach(watch => changes.Unwatch(watch, OnWrite));
    }
}
