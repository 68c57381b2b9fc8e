using Portal.Core.Linux;

namespace Portal.Core.Execution.Local;

/// <summary>A job that was launched on this machine, by this server or an earlier one.</summary>
internal sealed class LocalRun(Claim claim, Task ended, ProcessTree? tree, ControlFiles control, TimeProvider clock)
{
    private static readonly TimeSpan LongestPause = TimeSpan.FromMilliseconds(250);

    public int ProcessId => claim.Supervisor.Id;

    public DateTimeOffset Started => claim.At;

    /// <summary>Completes when the supervisor has gone. Other processes of the job may be left.</summary>
    public Task Ended => ended;

    /// <summary>Null when the supervisor died before the job did.</summary>
    public ExitRecord? ReadExit() => control.ReadExit();

    /// <summary>Sends TERM to whatever is left, then KILL once the grace period is over. Returns only when nothing is left.</summary>
    public async Task StopAsync(TimeSpan grace, CancellationToken cancellation)
    {
        if (tree is null || (ended.IsCompleted && tree.IsSurelyEmpty)) return;

        var began = clock.GetTimestamp();
        var warned = false;
        for (var pause = TimeSpan.FromMilliseconds(5); ; pause = pause * 2 < LongestPause ? pause * 2 : LongestPause)
        {
            // Read before the search: a supervisor that has not gone may be about to start the job.
            var supervisorGone = ended.IsCompleted;
            var members = tree.Find();
            if (members.Count == 0 && supervisorGone) return;

            if (members.Count > 0 && !warned)
            {
                // Once only, so that what a job starts in order to clean up is left to do so.
                ProcessTree.Signal(members, Libc.Terminate);
                warned = true;
            }
            else if (clock.GetElapsedTime(began) >= grace)
            {
                ProcessTree.Signal(members, Libc.Kill);
                if (members.Count == 0 && claim.Supervisor.IsAlive) _ = Libc.Signal(ProcessId, Libc.Kill);
            }

            await Task.Delay(pause, clock, cancellation);
        }
    }

    /// <summary>Call it only once the job's result is saved: until then these files are the only record of it.</summary>
    public void Forget()
    {
        claim.Group?.Delete();
        control.Delete();
    }
}
