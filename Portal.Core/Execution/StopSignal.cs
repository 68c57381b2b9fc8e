using Portal.Core.Jobs;

namespace Portal.Core.Execution;

/// <summary>Fires when one job is asked to stop, or the server shuts down.</summary>
internal sealed class StopSignal : IDisposable
{
    private readonly JobFeed _feed;
    private readonly long _number;
    private readonly CancellationTokenSource _source;

    public StopSignal(JobFeed feed, long number, CancellationToken shutdown)
    {
        (_feed, _number, _source) = (feed, number, CancellationTokenSource.CreateLinkedTokenSource(shutdown));
        _feed.Changed += Observe;
    }

    public CancellationToken Token => _source.Token;

    public void Observe(Job job)
    {
        if (job.Number != _number || job.State != JobState.Stopping) return;

        // Not Cancel: that would run the rest of the job's ending on the thread that saved the kill.
        _ = _source.CancelAsync();
    }

    public void Dispose()
    {
        _feed.Changed -= Observe;
        _source.Dispose();
    }
}
