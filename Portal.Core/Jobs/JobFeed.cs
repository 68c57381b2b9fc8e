using Microsoft.Extensions.Logging;

namespace Portal.Core.Jobs;

/// <summary>Tells the rest of the server about each change of a job, once it is saved.</summary>
internal sealed partial class JobFeed(ILogger<JobFeed> logger)
{
    /// <summary>
    /// Carries the job's row, without its details. Handlers run on the saver's thread, so they must be quick. Two changes
    /// made at nearly the same moment may arrive in either order.
    /// </summary>
    public event Action<Job>? Changed;

    /// <summary>Like <see cref="Changed"/>, without what other nodes saved: for what must happen once, and not once on each node.</summary>
    public event Action<Job>? SavedHere;

    public void Publish(Job job)
    {
        Tell(Changed, job);
        Tell(SavedHere, job);
    }

    /// <summary>Passes on another node's change. It may be passed on twice, and one that was soon followed by another not at all.</summary>
    public void Relay(Job job) => Tell(Changed, job);

    private void Tell(Action<Job>? handlers, Job job)
    {
        foreach (var handler in Delegate.EnumerateInvocationList(handlers))
        {
            try
            {
                handler(job);
            }
            catch (Exception error)
            {
                // The change is saved. One faulty listener must not keep it from the others, or fail the request.
                LogListenerFailed(error, job.Id);
            }
        }
    }

    [LoggerMessage(LogLevel.Error, "A listener failed on a change of job {JobId}")]
    private partial void LogListenerFailed(Exception error, string jobId);
}
