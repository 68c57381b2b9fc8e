using System.Collections.Concurrent;
using Portal.Core.Jobs;
using Portal.Core.Persistence;

namespace Portal.Core.Statistics;

/// <summary>
/// The meters of this node's running jobs. A job's totals go into its row in the commit that ends it, so whoever sees
/// it ended sees them too.
/// </summary>
internal sealed class JobMeters : IJobEndingHook
{
    public ConcurrentDictionary<Guid, JobMeter> ByKey { get; } = new();

    public void OnEnding(PortalDb db, Job job)
    {
        if (ByKey.GetValueOrDefault(job.Key) is not { } meter)
            return;

        // A server that took the job over may have missed its peak. Only one above its memory is worth having anyway.
        var usage = meter.Usage;
        var isPeakKnown = !meter.IsTakenOver || job.MemoryExcess is not null;
        job.RecordUsage(usage.CpuSeconds, isPeakKnown ? usage.PeakMemoryBytes : null);
    }
}
