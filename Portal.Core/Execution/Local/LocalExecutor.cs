using System.ComponentModel;
using System.Globalization;
using Microsoft.Extensions.Options;
using Portal.Core.Execution.Accounts;
using Portal.Core.Execution.Staging;
using Portal.Core.Jobs;
using Portal.Core.Linux;
using Portal.Core.Registry.Executors;

namespace Portal.Core.Execution.Local;

/// <summary>
/// Launches staged jobs on this machine, each under a detached supervisor, and finds them again after a restart.
/// </summary>
internal sealed class LocalExecutor(
    DataFolder data,
    JobDirectories directories,
    LaunchFinder finder,
    ProcessExits exits,
    IOptions<JobOptions> options,
    TimeProvider clock
) : IJobExecutor
{
    private readonly string _folder = data.PrivateFolder("control");
    private bool _hasRehearsed;

    public ExecutorDescriptor Descriptor { get; } =
        new()
        {
            Name = "local",
            DisplayName = "Local",
            Summary = "on Portal's machine",
            HandleLabel = "Process id",
            Slots = options.Value.MaxRunning,
            UsesNodeMemory = true,
            SupportsAdoption = false,
        };

    public string ControlFolder => _folder;

    public IEnumerable<Guid> FindRunning() => LaunchFinder.KeysSupervisedFrom(_folder);

    /// <summary>Installs the supervisor.</summary>
    public IEnumerable<Guid> Initialize()
    {
        // Replace the file by renaming, since running supervisors are still reading the old one.
        var path = Path.Combine(_folder, Supervisor.Script);
        var script = EmbeddedFiles.Read(Supervisor.Script);
        if (!File.Exists(path) || File.ReadAllText(path) != script)
        {
            File.WriteAllText($"{path}.new", script);
            File.Move($"{path}.new", path, overwrite: true);
        }

        return Directory.GetFileSystemEntries(_folder).Select(ControlFiles.KeyOf).OfType<Guid>().ToHashSet();
    }

    /// <summary>A job that another node marked as lost may still be running, and is stopped first.</summary>
    public async Task CleanUpAsync(Guid key, CancellationToken cancellation)
    {
        var control = new ControlFiles(_folder, key);
        if (finder.Find(key, Claim.Parse(control.ReadClaim()), control) is not { } tree)
        {
            control.Delete();
            return;
        }

        using var run = Follow(tree, control, new RunProgress());
        await run.StopAsync(TimeSpan.FromSeconds(options.Value.KillGraceSeconds), cancellation);
        run.Forget();
    }

    public async Task<IJobRun> LaunchAsync(
        Job job,
        IJobAccount account,
        IReadOnlyDictionary<string, string> variables,
        CancellationToken stop
    )
    {
        if (!Interlocked.Exchange(ref _hasRehearsed, true))
            await RehearseKillAsync(stop);

        var control = new ControlFiles(_folder, job.Key);
        var group = finder.GroupOf(job.Key) is { } wanted && wanted.TryCreate() ? wanted : null;
        if (job.EnforcesMemory(options.Value) && job.MemoryMb is { } memoryMb)
            group?.TryLimitMemory((long)memoryMb << 20);

        var environment = CleanEnvironment.Create(options.Value.PassEnvironment).With(variables);
        environment[JobMarker.Variable] = JobMarker.ValueOf(job.Key);
        string[] command =
        [
            "bash",
            Path.Combine(_folder, Supervisor.Script),
            control.ClaimFile,
            control.ExitFile,
            ProcessIdentity.BootId,
            group?.Folder ?? "",
            .. account.Wrap(environment.Keys, "bash", Path.Combine(directories.PathOf(job), JobDirectories.RunScript)),
        ];

        try
        {
            var at = clock.GetUtcNow();
            var id = DetachedProcess.Start(command, environment);

            // The child stays in /proc until it is reaped, however soon it ends.
            var supervisor = ProcessStatus.Of(id)?.Identity ?? new ProcessIdentity(id, 0);
            var progress = new RunProgress { Started = at, Handle = $"{id}" };
            return Follow(finder.TreeOf(job.Key, supervisor, group), control, progress);
        }
        catch (Win32Exception error)
        {
            group?.Delete();
            throw new StagingException(
                $"The job could not be launched with bash: {error.Message}. Ask an admin to check the server.",
                error
            );
        }
    }

    public async Task<IJobRun?> RecoverAsync(Job job, CancellationToken cancellation)
    {
        var control = new ControlFiles(_folder, job.Key);
        if (FindRun(job, control) is { } run)
            return run;
        if (control.TryVoidClaim())
            return job.Started is null ? null : throw new LostJobException("the record of its launch is gone");

        // A supervisor may have made its claim just now.
        await control.AwaitClaimAsync(clock, cancellation);
        return FindRun(job, control) ?? throw new LostJobException("the record of its launch is damaged");
    }

    /// <summary>
    /// Stops a job that does not exist. Compiling that code during the first real kill would let a job pass its output
    /// limit by tens of megabytes.
    /// </summary>
    private async Task RehearseKillAsync(CancellationToken stop)
    {
        var key = Guid.NewGuid();
        var tree = finder.TreeOf(key, supervisor: null, finder.GroupOf(key));
        using var run = Follow(tree, new ControlFiles(_folder, key), new RunProgress());
        await run.StopAsync(TimeSpan.Zero, stop);
        await ProcessTree.SignalAsync([], Libc.Terminate, stop);
    }

    /// <summary>Null when no claim, process or exit record shows that the job was launched.</summary>
    private LocalRun? FindRun(Job job, ControlFiles control)
    {
        var claim = Claim.Parse(control.ReadClaim());
        var tree = finder.Find(job.Key, claim, control)
            ?? throw new LostJobException(
                "it belongs to the server that this data folder was copied from, and runs on there"
            );

        // The exit record is read last, since the supervisor may end during the search.
        if (claim is null && tree.Supervisor is null && tree.Find().Count == 0 && !File.Exists(control.ExitFile))
            return null;

        var progress = new RunProgress
        {
            Started = claim?.At ?? job.Started ?? job.Updated,
            Handle = (tree.Supervisor ?? claim?.Supervisor)?.Id.ToString(CultureInfo.InvariantCulture),
        };
        return Follow(tree, control, progress);
    }

    private LocalRun Follow(ProcessTree tree, ControlFiles control, RunProgress progress)
    {
        var ended = tree.Supervisor is { } supervisor ? exits.WaitAsync(supervisor) : Task.CompletedTask;
        return new LocalRun(progress, ended, tree, control, clock);
    }
}
