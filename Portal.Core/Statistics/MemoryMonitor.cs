using Microsoft.Extensions.Options;
using Portal.Core.Execution;
using Portal.Core.Execution.Accounts;
using Portal.Core.Execution.Local;
using Portal.Core.Execution.Staging;
using Portal.Core.Jobs;
using Portal.Core.Linux;
using Portal.Core.Registry.Executors;

namespace Portal.Core.Statistics;

/// <summary>
/// Measures a job's memory, and acts when the job has passed what it asked for. Only then is anything saved.
/// </summary>
internal sealed class MemoryMonitor(
    JobStore jobStore,
    JobAccounts accounts,
    LaunchFinder finder,
    ExecutorCatalog executors,
    ThisNode node,
    IOptions<JobOptions> options,
    TimeProvider clock
)
{
    private static readonly TimeSpan ReadTimeout = TimeSpan.FromSeconds(5);

    public MemoryGauge CreateGauge(Job job) => new(files => ReadAsJobAsync(job, files), clock);

    /// <summary>An executor that has memory of its own, as Slurm has, also sets the limit.</summary>
    public bool IsEnforced(Job job) =>
        job.EnforcesMemory(options.Value) && executors.Find(job.Executor) is { UsesNodeMemory: true };

    /// <param name="bytes">What the job uses now.</param>
    public async Task CheckAsync(JobMeter meter, long bytes)
    {
        var job = meter.Job;
        if (job.MemoryMb is not { } askedMb || MemoryWarnings.ToMb(bytes) <= askedMb)
            return;

        // Where the kernel keeps the limit, its count decides.
        var mustStop = IsEnforced(job) && finder.GroupOf(job.Key)?.HasMemoryLimit() != true;

        // A job that grows is saved again only when the advice on its page would change.
        var suggestedMb = MemoryWarnings.SuggestMb(bytes);
        if (!mustStop && suggestedMb <= meter.SuggestedMemoryMb)
            return;

        await jobStore.ChangeAsync(job.Number, current =>
        {
            if (current.NodeId != node.Id || current.State != JobState.Running)
                return;

            current.RecordUsage(cpuSeconds: null, bytes);
            if (mustStop)
                current.StopForMemory(bytes, clock.GetUtcNow());
        });
        meter.SuggestedMemoryMb = suggestedMb;
    }

    /// <summary>For a server that uses sudo, or is root in a container, and so may not look into its jobs.</summary>
    private async Task<string> ReadAsJobAsync(Job job, IReadOnlyList<string> files)
    {
        if (options.Value.RunsAsServer)
            return "";

        try
        {
            var account = await accounts.FindAsync(await jobStore.LoadAsync(job.Number), CancellationToken.None);

            // It fails on a process that has just ended, and on sudo itself, and still prints the others.
            var result = await ExternalProgram.RunAsync(
                account.Wrap([], ["cat", "--", .. files]),
                CleanEnvironment.Create(),
                CancellationToken.None,
                ReadTimeout
            );
            return result.Output;
        }
        catch (StagingException)
        {
            // The account was deleted after the launch.
            return "";
        }
    }
}
