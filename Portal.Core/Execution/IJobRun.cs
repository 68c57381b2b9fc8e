using Portal.Core.Jobs;

namespace Portal.Core.Execution;

/// <summary>A job that an executor has taken. Disposal only stops watching it.</summary>
internal interface IJobRun : IDisposable
{
    RunProgress Progress { get; }

    /// <summary>False if <see cref="Progress"/> is final from the start, so that nobody needs to look again.</summary>
    bool ProgressMayChange => true;

    /// <summary>Completes when the run script has ended, or will never start. Other processes may be left.</summary>
    Task Ended { get; }

    /// <summary>Null unless the run script ended by itself.</summary>
    ExitRecord? ReadExit();

    /// <summary>Whether the kernel ended it at a memory limit that the executor had set.</summary>
    bool RanOutOfMemory() => false;

    /// <summary>What became of the job, where there is no exit record.</summary>
    JobOutcome ExplainMissingExit();

    /// <summary>
    /// Ends whatever is left of the job, and returns only when nothing is. Calls may overlap, and the first grace
    /// period to run out counts.
    /// </summary>
    Task StopAsync(TimeSpan grace, CancellationToken cancellation);

    /// <summary>Deletes the executor's records. Called only once the job's result is saved.</summary>
    void Forget();
}
