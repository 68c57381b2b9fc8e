using Portal.Core.Registry;
using Portal.Core.Registry.Executors;

namespace Portal.Core.Execution.Slurm;

/// <summary>What a cluster can set for Slurm.</summary>
internal static class SlurmSettings
{
    private const string Unset = "Slurm's default";

    /// <summary>With these, <c>squeue</c> would not list the job under its id, so it would count as lost.</summary>
    private static readonly string[] UntraceableFlags = ["--array", "-a", "--cluster", "--clusters", "-M"];

    public static ExecutorSetting Partition { get; } = new("partition", "Partition") { Placeholder = Unset };

    public static ExecutorSetting Account { get; } = new("account", "Account") { Placeholder = Unset };

    public static ExecutorSetting Qos { get; } = new("qos", "QOS") { Placeholder = Unset };

    public static ExecutorSetting Options { get; } =
        new("options", "Extra sbatch options") { ExampleEntry = "--constraint=ssd", Validate = ValidateOption };

    /// <summary>sbatch refuses <c>--mem</c> beside <c>--mem-per-cpu</c> or <c>--mem-per-gpu</c>.</summary>
    public static bool SetsMemory(Cluster cluster) =>
        Options.ValuesIn(cluster).Any(option => option.StartsWith("--mem-per-", StringComparison.Ordinal));

    private static string? ValidateOption(string option)
    {
        var isShortFlag = option is ['-', not '-', ..];
        var flag = isShortFlag ? option[..2] : option.Split('=')[0];
        return UntraceableFlags.Contains(flag)
            ? $"has `{flag}`, but Portal cannot follow an array, or a job on another Slurm cluster: leave it out."
            : null;
    }
}
