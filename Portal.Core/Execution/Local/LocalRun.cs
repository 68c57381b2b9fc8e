using Portal.Core.Jobs;
using Portal.Core.Linux;
using Portal.Core.Masking;

namespace Portal.Core.Execution.Local;

/// <summary>A job that was launched on this machine, by this server or an earlier one.</summary>
internal sealed class LocalRun(
    RunProgress progress,
    Task ended,
    ProcessTree tree,
    ControlFiles control,
    TimeProvider clock
) : IJobRun
{
    private static readonly TimeSpan MaxPollDelay = TimeSpan.FromMilliseconds(250);

    private static readonly TimeSpan FilterGrace = TimeSpan.FromSeconds(2);

    private bool _sentTerm;

    public RunProgress Progress => progress;

    public bool ProgressMayChange => false;

    public Task Ended => ended;

    public ExitRecord? ReadExit() => control.ReadExit();

    public bool RanOutOfMemory() => tree.Group?.RanOutOfMemory() == true;

    public JobOutcome ExplainMissingExit()
    {
        if (File.Exists(control.ExitFile))
            return JobOutcome.Lost("the record of its exit code is damaged");

        return JobOutcome.Lost(
            control.ReadClaim() is null
                ? "there is no record of its launch or its end, as happens when the disk is full"
                : "its supervisor ended without recording an exit code, as happens in a reboot"
        );
    }

    /// <summary>Sends TERM to whatever is left, then KILL once the grace period is over.</summary>
    public async Task StopAsync(TimeSpan grace, CancellationToken cancellation)
    {
        if (ended.IsCompleted && tree.IsSurelyEmpty)
            return;

        var began = clock.GetTimestamp();
        var delay = TimeSpan.FromMilliseconds(5);
        long? killedAt = null;
        while (true)
        {
            // Read before the search: a supervisor that is still alive may be about to start the job.
            var supervisorGone = ended.IsCompleted;
            var members = tree.Find();
            if (members.Count == 0 && supervisorGone)
                return;

            if (members.Count > 0 && !Interlocked.Exchange(ref _sentTerm, true))
            {
                // Send TERM only once, so that processes which the job starts for its clean-up can finish.
                await ProcessTree.SignalAsync(members, Libc.Terminate, cancellation);
            }
            else if (clock.GetElapsedTime(began) >= grace)
            {
                // The filter for secrets ends by itself once the others have, after it has written their last bytes.
                killedAt ??= clock.GetTimestamp();
                var sparesFilter = clock.GetElapsedTime(killedAt.Value) < FilterGrace;
                var targets = members.Where(process => !(sparesFilter && MaskingFilter.Is(process))).ToList();
                await ProcessTree.SignalAsync(targets, Libc.Kill, cancellation);
                if (members.Count == 0 && tree.Supervisor is { IsAlive: true } supervisor)
                    _ = Libc.Signal(supervisor.Id, Libc.Kill);
            }

            await Task.Delay(delay, clock, cancellation);
            delay = delay * 2 < MaxPollDelay ? delay * 2 : MaxPollDelay;
        }
    }

    public void Forget()
    {
        tree.Group?.Delete();
        control.Delete();
    }

    public void Dispose()
    {
        // Nothing to release: the wait for the supervisor must go on, since it also reaps it.
    }
}
