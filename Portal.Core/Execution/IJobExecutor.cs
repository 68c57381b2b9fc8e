using Portal.Core.Execution.Accounts;
using Portal.Core.Jobs;
using Portal.Core.Registry.Executors;

namespace Portal.Core.Execution;

/// <summary>A place where staged jobs run. It launches a job at most once, however often the server dies.</summary>
internal interface IJobExecutor
{
    ExecutorDescriptor Descriptor { get; }

    /// <summary>
    /// Holds its records of launches, each named by its job's key. After a restore they tell what has started since.
    /// </summary>
    string? ControlFolder => null;

    /// <summary>After a restore: the keys of the jobs that it runs, even if their records are gone.</summary>
    IEnumerable<Guid> FindRunning() => [];

    /// <summary>Called once at start. Returns the keys of the jobs that an earlier server left records of.</summary>
    IEnumerable<Guid> Initialize() => [];

    /// <summary>
    /// Called for each key from <see cref="Initialize"/> whose job has ended, and after a restore for each launch
    /// that has no job, to remove what is left.
    /// </summary>
    Task CleanUpAsync(Guid key, CancellationToken cancellation) => Task.CompletedTask;

    /// <exception cref="Staging.StagingException">It was not launched.</exception>
    /// <param name="variables">For the run script's environment. They hold secrets: keep them off disks and arguments.</param>
    Task<IJobRun> LaunchAsync(
        Job job,
        IJobAccount account,
        IReadOnlyDictionary<string, string> variables,
        CancellationToken stop
    );

    /// <summary>
    /// Finds what an earlier server launched. Null means that it launched nothing, and now never will.
    /// </summary>
    /// <exception cref="LostJobException">It was launched, and can no longer be found.</exception>
    Task<IJobRun?> RecoverAsync(Job job, CancellationToken cancellation);
}
