using Portal.Core.Execution.Accounts;
using Portal.Core.Jobs;

namespace Portal.Core.Execution;

/// <summary>A place where staged jobs run. It launches a job at most once, however often the server dies.</summary>
internal interface IJobExecutor
{
    /// <exception cref="Staging.StagingException">It was not launched.</exception>
    Task<IJobRun> LaunchAsync(Job job, IJobAccount account, CancellationToken stop);

    /// <summary>Finds what an earlier server launched. Null means that it launched nothing, and now never will.</summary>
    /// <exception cref="LostJobException">It was launched, and no trace of how is left.</exception>
    Task<IJobRun?> RecoverAsync(Job job, CancellationToken cancellation);
}

/// <summary>A job that an executor has taken. Disposal only stops watching it.</summary>
internal interface IJobRun : IDisposable
{
    RunProgress Progress { get; }

    /// <summary>Completes when the run script has ended, or never will start. Other processes of the job may be left.</summary>
    Task Ended { get; }

    /// <summary>Null when the run script did not come to an end of its own.</summary>
    ExitRecord? ReadExit();

    /// <summary>What became of the job, where there is no exit record.</summary>
    JobOutcome ExplainMissingExit();

    /// <summary>Ends whatever is left of the job, and returns only when nothing is.</summary>
    Task StopAsync(TimeSpan grace, CancellationToken cancellation);

    /// <summary>Call it only once the job's result is saved: until then the executor's records are the only trace of it.</summary>
    void Forget();
}
