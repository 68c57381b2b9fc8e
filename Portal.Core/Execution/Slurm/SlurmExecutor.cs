using System.Globalization;
using Microsoft.Extensions.Options;
using Portal.Core.Execution.Accounts;
using Portal.Core.Execution.Staging;
using Portal.Core.Jobs;
using Portal.Core.Registry.Executors;

namespace Portal.Core.Execution.Slurm;

/// <summary>
/// Submits staged jobs to Slurm. A job may be submitted twice after a crash, but only one submission can claim it, and
/// so run it.
/// </summary>
internal sealed class SlurmExecutor(
    SlurmClient slurm,
    SlurmQueue queue,
    JobDirectories directories,
    JobAccounts accounts,
    RetryingJobStore jobStore,
    IOptions<SlurmOptions> options,
    IOptions<JobOptions> jobs,
    TimeProvider clock
) : IJobExecutor
{
    /// <summary>The file for Slurm's own output about the job.</summary>
    public const string Log = "genie/logs/slurm.log";

    public const string BatchScript = "slurm-job.sh";

    /// <summary>
    /// The batch script must be done killing before Slurm's <c>KillWait</c>, 30 seconds by default, kills the script
    /// itself.
    /// </summary>
    private const int MaxGraceSeconds = 10;

    public ExecutorDescriptor Descriptor { get; } =
        new()
        {
            Name = "slurm",
            DisplayName = "Slurm",
            Summary = "submitted with sbatch",
            HandleLabel = "Slurm job",

            // Slurm has its own slots and memory. This limit only keeps Portal from flooding its queue.
            Slots = jobs.Value.MaxOnSlurm,
            UsesNodeMemory = false,
            SupportsAdoption = true,
            Settings = [SlurmSettings.Partition, SlurmSettings.Account, SlurmSettings.Qos, SlurmSettings.Options],
        };

    /// <summary>Beside the jobs' folders, since Slurm's nodes and other portal nodes must reach it too.</summary>
    public string ControlFolder => Path.Combine(directories.Root, JobDirectories.ReservedName);

    public static string NameOf(Job job) => NameOf(job.Key);

    public async Task CleanUpAsync(Guid key, CancellationToken cancellation)
    {
        if (await slurm.TryCancelAsync(ServerAccount.Instance, NameOf(key), ControlFilesOf(key), cancellation))
            SlurmRun.Delete(ControlFilesOf(key));
    }

    public async Task<IJobRun> LaunchAsync(
        Job job,
        IJobAccount account,
        IReadOnlyDictionary<string, string> variables,
        CancellationToken stop
    )
    {
        var control = ControlFilesOf(job);

        // A node that is cut off from the database is not notified when another adopts the job, so check before
        // submitting.
        await jobStore.RequireOwnAsync(job.Number, stop);
        await PrepareAsync(control, account, stop);
        while (true)
        {
            try
            {
                if (await slurm.SubmitAsync(account, ArgumentsOf(job, control), stop, variables) is { } id)
                    return Follow(job, id, account, control);
            }
            catch (StagingException)
            {
                // Slurm may have taken the job despite the error, for example when sbatch was killed.
                if (await RecoverAsync(job, CancellationToken.None) is { } taken)
                    return taken;

                SlurmRun.Delete(control);
                throw;
            }

            // Without a response, recover as after a crash: the submission may have arrived.
            if (await RecoverAsync(job, CancellationToken.None) is { } arrived)
                return arrived;

            await jobStore.ChangeOwnAsync(
                job.Number,
                current => current.ReportStaging("Slurm does not answer. Portal keeps trying to submit the job."),
                stop
            );
            await Task.Delay(options.Value.PollInterval, clock, stop);
            await jobStore.RequireOwnAsync(job.Number, stop);
        }
    }

    public async Task<IJobRun?> RecoverAsync(Job job, CancellationToken cancellation)
    {
        var control = ControlFilesOf(job);
        var account = await FindAccountAsync(job, cancellation);
        if (long.TryParse(job.Handle, CultureInfo.InvariantCulture, out var saved))
            return Follow(job, saved, account, control);
        if (!Directory.Exists(control.Folder))
            return null;

        if (control.TryVoidClaim())
        {
            // Best effort: a submission whose claim was voided does nothing when Slurm starts it.
            await slurm.TryCancelAsync(account, NameOf(job), control, cancellation);
            return null;
        }

        var claim = await control.AwaitClaimAsync(clock, cancellation);
        if (!long.TryParse(claim?.Text, CultureInfo.InvariantCulture, out var id))
            id = await FindByNameAsync(job, account, control, cancellation);

        return Follow(job, id, account, control);
    }

    /// <summary>For a job whose claim is damaged. It may be running, so this waits until Slurm answers.</summary>
    private async Task<long> FindByNameAsync(
        Job job,
        IJobAccount account,
        ControlFiles control,
        CancellationToken cancellation
    )
    {
        while (true)
        {
            if (await slurm.FindAsync(account, NameOf(job), control, cancellation) is { } submissions)
            {
                return submissions.MinBy(status => (status.HasEnded, status.Id))?.Id
                    ?? throw new LostJobException("the record of its launch is damaged, and Slurm does not know it");
            }

            await Task.Delay(options.Value.PollInterval, clock, cancellation);
        }
    }

    private static string NameOf(Guid key) => $"portal-{key:N}";

    private static async Task PrepareAsync(ControlFiles control, IJobAccount account, CancellationToken stop)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(control.Folder)!, DataFolder.PassThrough);
            Directory.CreateDirectory(control.Folder, DataFolder.OwnerOnly);

            // After a crash the folder may be the account's already, and CreateNew follows no link.
            var script = Path.Combine(control.Folder, BatchScript);
            File.Delete(script);
            await using (var writer = new StreamWriter(new FileStream(script, FileMode.CreateNew)))
                await writer.WriteAsync(EmbeddedFiles.Read(BatchScript));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new StagingException(
                $"The job's batch script could not be written: {error.Message} Ask an admin to check the disk.",
                error
            );
        }

        await account.HandOverAsync(control.Folder, stop);
    }

    private IEnumerable<string> ArgumentsOf(Job job, ControlFiles control)
    {
        var request = job.Details.Request;
        var cluster = job.Details.Placement!.Cluster;
        var folder = directories.PathOf(job);
        (string Flag, object? Value)[] flags =
        [
            ("partition", SlurmSettings.Partition.ValueIn(cluster)),
            ("account", SlurmSettings.Account.ValueIn(cluster)),
            ("qos", SlurmSettings.Qos.ValueIn(cluster)),
            ("cpus-per-task", request.Cpu),
            ("mem", SlurmSettings.SetsMemory(cluster) ? null : $"{job.MemoryMb}M"),
            // Whole minutes. Without a timeout the partition's limit applies: Portal's default could exceed it, and the
            // job would never start.
            ("time", (request.TimeoutSeconds + 59L) / 60),
            ("job-name", NameOf(job)),
            ("chdir", "/"),
            ("export", "ALL"),
            // This one is a pattern, and an id may hold a percent sign.
            ("output", Path.Combine(folder, Log).Replace("%", "%%", StringComparison.Ordinal)),
            ("open-mode", "append"),
        ];

        // The later of two flags wins, so the admin's options cannot undo those that Portal depends on.
        return
        [
            .. SlurmSettings.Options.ValuesIn(cluster),
            .. flags.Where(flag => flag.Value is not null).Select(flag => $"--{flag.Flag}={flag.Value}"),
            "--no-requeue",
            Path.Combine(control.Folder, BatchScript),
            control.ClaimFile,
            control.ExitFile,
            JobMarker.EntryOf(job.Key),
            $"{Math.Min(jobs.Value.KillGraceSeconds, MaxGraceSeconds)}",
            Path.Combine(folder, JobDirectories.RunScript),
        ];
    }

    private async Task<IJobAccount> FindAccountAsync(Job job, CancellationToken cancellation)
    {
        try
        {
            return await accounts.FindAsync(job, cancellation);
        }
        catch (StagingException)
        {
            // The account has gone since the launch. It is needed only for scancel, which root may run for anybody.
            return ServerAccount.Instance;
        }
    }

    private ControlFiles ControlFilesOf(Job job) => ControlFilesOf(job.Key);

    private ControlFiles ControlFilesOf(Guid key) => new(Path.Combine(ControlFolder, key.ToString("N")), key);

    private SlurmRun Follow(Job job, long id, IJobAccount account, ControlFiles control) =>
        new(new SlurmJob(id, NameOf(job), account), job.Started, control, slurm, queue, clock);
}
