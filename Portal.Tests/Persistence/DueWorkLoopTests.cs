using Microsoft.Extensions.Logging.Abstractions;
using Portal.Core.Persistence;
using Portal.Testing;

namespace Portal.Tests.Persistence;

public sealed class DueWorkLoopTests
{
    [Fact]
    public async Task A_step_that_fails_during_a_shutdown_is_no_crash()
    {
        using var loop = new LoopThatFailsAtShutdown();
        await loop.StartAsync(CancellationToken.None);
        await loop.InStep.Task.WaitAsync(Eventually.Timeout);

        await loop.StopAsync(CancellationToken.None);

        Assert.Equal(TaskStatus.RanToCompletion, loop.ExecuteTask!.Status);
    }

    private sealed class LoopThatFailsAtShutdown() : DueWorkLoop("Work", TimeProvider.System, NullLogger.Instance)
    {
        public TaskCompletionSource InStep { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        protected override Task<DateTimeOffset?> FindNextDueAsync() =>
            Task.FromResult<DateTimeOffset?>(DateTimeOffset.MinValue);

        protected override async Task StepAsync(CancellationToken shutdown)
        {
            InStep.SetResult();
            await Task.Delay(Timeout.Infinite, shutdown).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw new IOException("The connection was closed.");
        }
    }
}
