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
        if (ByKey.GetValueOrDefault(job.Key)?.Usage is { } usage)
            job.RecordUsage(usage.CpuSeconds, usage.PeakMemoryBytes);
    }
}
