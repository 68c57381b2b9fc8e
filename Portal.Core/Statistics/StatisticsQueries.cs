using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Outputs;
using Portal.Core.Persistence;

namespace Portal.Core.Statistics;

internal sealed record JobStatistics(bool Ended, JobTimes Times, JobUsage Usage, StreamSnapshot Streams)
{
    /// <summary>Null unless the job passed its memory.</summary>
    public string? MemoryWarning { get; init; }
}

/// <summary>Gives one job's statistics: from the sampler while it runs, and from the database afterwards.</summary>
internal sealed class StatisticsQueries(
    JobQueries jobs,
    Database database,
    UsageSampler sampler,
    UsageStore store,
    StreamStatistics streams,
    MemoryWarnings warnings,
    TimeProvider clock
)
{
    public async Task<JobStatistics> GetAsync(Caller caller, string jobId)
    {
        var job = await jobs.OpenAsync(caller, jobId);
        var history = await database.ReadAsync(db =>
            db.Set<Job>().Where(row => row.Number == job.Number).SelectMany(row => row.History).ToListAsync()
        );
        var ended = job.State.IsFinal();

        // Ask the sampler before the store, since the sampler removes a job only after storing it.
        var live = sampler.Watch(job);
        var stored = live is null && ended ? await store.FindAsync(job) : null;
        var usage = live ?? stored?.Usage ?? JobUsage.None;
        return new JobStatistics(
            ended,
            JobTimes.Of(job, history, clock.GetUtcNow()),
            usage with
            {
                PrintedBytes = (job.StdoutBytes + job.StderrBytes) ?? usage.PrintedBytes,

                // The row also knows a peak that an earlier server saw, or that the kernel reported.
                PeakMemoryBytes = Enumerable.Max([usage.PeakMemoryBytes, job.PeakMemoryBytes]),
            },
            streams.Of(job.Id).Plus(stored?.Streams ?? StreamSnapshot.None)
        )
        {
            MemoryWarning = warnings.Of(job),
        };
    }
}
