using Microsoft.Extensions.DependencyInjection;
using Portal.Core.Registry;

namespace Portal.Core.Jobs;

/// <summary>The settings under <c>Portal:Jobs</c>. Their defaults are in appsettings.json.</summary>
internal sealed class JobOptions
{
    public const string RunAsServer = "Server";
    public const string RunAsSubmitter = "Submitter";

    public const string RunAsChoices =
        $"Set {Section}:RunAs to `{RunAsSubmitter}` to run each job as its submitter's own account, "
        + "to an account's name to run all jobs as that account "
        + "(both need a server started as root, or a sudo rule), "
        + $"or to `{RunAsServer}` to say that analysts are trusted with the server's files.";

    private const string Section = "Portal:Jobs";

    /// <summary>Where the jobs' folders go. Empty means <c>jobs</c> in the data folder.</summary>
    public string? Root { get; set; }

    /// <summary>
    /// Where their archives go: a folder, or a place in S3. Empty means <c>archives</c> in the data folder.
    /// </summary>
    public string? ArchiveRoot { get; set; }

    public int MaxRunning { get; set; }

    /// <summary>How many jobs one node keeps in Slurm at once, waiting or running.</summary>
    public int MaxOnSlurm { get; set; }

    public int MaxQueued { get; set; }

    /// <summary>One owner's waiting and running jobs together. 0 means no limit.</summary>
    public int MaxActivePerUser { get; set; }

    /// <summary>What the memory that the running jobs asked for may add up to.</summary>
    public int MemoryBudgetMb { get; set; }

    /// <summary>What happens to a job that uses more than it asked for, unless its cluster says otherwise.</summary>
    public MemoryLimitMode MemoryLimit { get; set; }

    public int DefaultMemoryMb { get; set; }

    public int MaxMemoryMb { get; set; }

    public int DefaultTimeoutSeconds { get; set; }

    public int KillGraceSeconds { get; set; }

    /// <summary>For stdout and for stderr, each.</summary>
    public long MaxOutputBytes { get; set; }

    /// <summary>Zero means <see cref="MaxOutputBytes"/>.</summary>
    public long MaxStdoutBytes { get; set; }

    /// <inheritdoc cref="MaxStdoutBytes"/>
    public long MaxStderrBytes { get; set; }

    /// <summary>A larger dependency that the job did not change is left out of its archive.</summary>
    public long MaxArchivedDependencyBytes { get; set; }

    public long MaxAttachmentBytes { get; set; }

    public long MaxTotalAttachmentBytes { get; set; }

    /// <summary>Puts a job's arguments into the run script as raw shell text, as Genie does.</summary>
    public bool ShellArguments { get; set; }

    /// <summary>The names of further variables that jobs inherit from the server.</summary>
    public string[] PassEnvironment { get; set; } = [];

    public bool UseCgroups { get; set; }

    /// <summary>
    /// The account that jobs run as: see <see cref="RunAsChoices"/>. Empty means the server's account, without an
    /// admin's confirmation that this is safe.
    /// </summary>
    public string RunAs { get; set; } = "";

    /// <summary>Makes a submitter's account, and the group that their job names, where there is none.</summary>
    public bool CreateAccounts { get; set; }

    public bool RunsAsServer => RunAs is "" or RunAsServer;

    public static void AddTo(IServiceCollection services) =>
        services
            .AddOptions<JobOptions>()
            .BindConfiguration(Section)
            .Validate(
                o => string.IsNullOrEmpty(o.Root) || Path.IsPathFullyQualified(o.Root),
                $"Set {Section}:Root to an absolute path."
            )
            .Validate(
                o => ArchiveLocations.IsRoot(o.ArchiveRoot),
                $"Set {Section}:ArchiveRoot to an absolute path, or to a file: or s3: URI."
            )
            .Validate(o => o.MaxRunning >= 1, AtLeastOne(nameof(MaxRunning)))
            .Validate(o => o.MaxOnSlurm >= 1, AtLeastOne(nameof(MaxOnSlurm)))
            .Validate(o => o.MaxQueued >= 1, AtLeastOne(nameof(MaxQueued)))
            .Validate(
                o => o.MaxActivePerUser >= 0,
                $"Set {Section}:MaxActivePerUser to 1 or more, or to 0 for no limit."
            )
            .Validate(o => o.MemoryBudgetMb >= 1, AtLeastOne(nameof(MemoryBudgetMb)))
            .Validate(o => Enum.IsDefined(o.MemoryLimit), $"Set {Section}:MemoryLimit to Warn or Enforce.")
            .Validate(o => o.DefaultMemoryMb >= 1, AtLeastOne(nameof(DefaultMemoryMb)))
            .Validate(o => o.MaxMemoryMb >= 1, AtLeastOne(nameof(MaxMemoryMb)))
            .Validate(o => o.DefaultTimeoutSeconds >= 1, AtLeastOne(nameof(DefaultTimeoutSeconds)))
            .Validate(o => o.KillGraceSeconds >= 0, $"Set {Section}:KillGraceSeconds to 0 or more.")
            .Validate(o => o.MaxOutputBytes >= 1, AtLeastOne(nameof(MaxOutputBytes)))
            .Validate(
                o => o.MaxStdoutBytes >= 0,
                $"Set {Section}:MaxStdoutBytes to a size, or to 0 for MaxOutputBytes."
            )
            .Validate(
                o => o.MaxStderrBytes >= 0,
                $"Set {Section}:MaxStderrBytes to a size, or to 0 for MaxOutputBytes."
            )
            .Validate(o => o.MaxAttachmentBytes >= 1, AtLeastOne(nameof(MaxAttachmentBytes)))
            .Validate(o => o.MaxTotalAttachmentBytes >= 1, AtLeastOne(nameof(MaxTotalAttachmentBytes)))
            .ValidateOnStart();

    private static string AtLeastOne(string name) => $"Set {Section}:{name} to 1 or more.";
}
