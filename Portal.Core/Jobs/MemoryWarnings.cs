using Microsoft.Extensions.Options;
using Portal.Core.Registry.Executors;

namespace Portal.Core.Jobs;

/// <summary>Words the warning for a job that passed its memory, with a figure to ask for next time.</summary>
internal sealed class MemoryWarnings(ExecutorCatalog executors, IOptions<JobOptions> options)
{
    private const double Headroom = 1.25;

    /// <summary>Rounded up, so that a job which passed its memory never seems to have used just that.</summary>
    public static long ToMb(long bytes) => (bytes + (1 << 20) - 1) >> 20;

    /// <summary>A round figure that leaves room above the peak.</summary>
    public static long SuggestMb(long peakBytes)
    {
        var wanted = (long)Math.Ceiling(ToMb(peakBytes) * Headroom);
        var step = wanted <= 1024 ? 64 : 256;
        return (wanted + step - 1) / step * step;
    }

    /// <summary>Null unless the job was seen to pass its memory.</summary>
    public string? Of(Job job)
    {
        if (job is not { MemoryExcess: { } excess, PeakMemoryBytes: { } peak })
            return null;

        var facts =
            excess == MemoryExcess.Stopped
                ? $"This job reached {ToMb(peak)} MB of memory before it was stopped, and may need more."
                : $"This job used {ToMb(peak)} MB of memory, more than the {job.MemoryMb} MB that it asked for.";
        return $"{facts} {AdviceFor(job, peak)}";
    }

    private string AdviceFor(Job job, long peakBytes)
    {
        var most = MemoryLimit.Of(executors.Find(job.Executor) ?? executors.Default, options.Value);
        if (ToMb(peakBytes) >= most.Mb)
        {
            return $"It needs about {SuggestMb(peakBytes)} MB, and one job may have {most.Mb} MB: "
                + $"ask an admin to raise `Portal:Jobs:{most.Setting}`.";
        }

        // A workflow's form has no field for the memory.
        var suggested = Math.Min(SuggestMb(peakBytes), most.Mb);
        return job.IsWorkflowRun
            ? $"Ask an admin to give the command `{job.CommandName}` {suggested} MB."
            : $"Ask for {suggested} MB next time.";
    }
}
