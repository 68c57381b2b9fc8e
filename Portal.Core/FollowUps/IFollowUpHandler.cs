using Portal.Core.Jobs;

namespace Portal.Core.FollowUps;

/// <summary>One kind of work after a job has ended. After a crash it may be done twice for the same job.</summary>
internal interface IFollowUpHandler
{
    /// <summary>One word in lower case. The outbox stores it, so it never changes.</summary>
    string Kind { get; }

    /// <summary>While it is false, no job gets this follow-up, and those that were waiting are dropped.</summary>
    bool IsEnabled { get; }

    /// <summary>
    /// If true, the node that ran the job does the work, and only for a job that has a folder. Otherwise the leader
    /// does it, so that it also happens for a job whose node was lost.
    /// </summary>
    bool NeedsJobFolder => false;

    /// <summary>Whether an ended job gets this follow-up. It has only the job's row to go by.</summary>
    bool AppliesTo(Job job) => true;

    /// <summary>For how many jobs at once.</summary>
    int Parallelism { get; }

    /// <summary>For how long after the job's end a failure is retried.</summary>
    TimeSpan RetryWindow { get; }

    /// <param name="job">Loaded with its details.</param>
    /// <returns>False when this job needed nothing.</returns>
    /// <exception cref="FollowUpException">It could not be done.</exception>
    Task<bool> HandleAsync(Job job, CancellationToken cancellation);

    /// <summary>Called once for a batch, with the numbers of the jobs for which the work was done.</summary>
    Task RecordAsync(IReadOnlyList<long> numbers) => Task.CompletedTask;
}
