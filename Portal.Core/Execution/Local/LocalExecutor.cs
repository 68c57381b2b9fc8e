using System.ComponentModel;
using Microsoft.Extensions.Options;
using Portal.Core.Execution.Staging;
using Portal.Core.Jobs;
using Portal.Core.Linux;

namespace Portal.Core.Execution.Local;

/// <summary>Launches staged jobs on this machine, each under a detached supervisor, and finds them again after a restart.</summary>
internal sealed class LocalExecutor(DataFolder data, JobDirectories directories, ProcessExits exits, IOptions<JobOptions> options, TimeProvider clock)
{
    private const string Supervisor = "supervisor.sh";

    private readonly string _folder = data.PrivateFolder("control");
    private readonly ControlGroup? _parentGroup = options.Value.UseCgroups ? ControlGroup.FindDelegated() : null;

    /// <summary>Installs the supervisor, and clears away what jobs that have ended left behind in a crash.</summary>
    public void Prepare(IReadOnlySet<Guid> unfinished)
    {
        foreach (var key in Directory.GetFileSystemEntries(_folder).Select(ControlFiles.KeyOf).OfType<Guid>().Except(unfinished))
        {
            var control = new ControlFiles(_folder, key);
            control.ReadClaim()?.Group?.Delete();
            control.Delete();
        }

        // By rename, since running supervisors are still reading the old file.
        var path = Path.Combine(_folder, Supervisor);
        File.WriteAllText($"{path}.new", EmbeddedFiles.Read(Supervisor));
        File.Move($"{path}.new", path, overwrite: true);
    }

    public LocalRun Launch(Job job)
    {
        var control = new ControlFiles(_folder, job.Key);
        var group = _parentGroup?.TryCreateChild($"portal-job-{job.Key:N}");
        var environment = CleanEnvironment.Create(options.Value.PassEnvironment);
        environment[ProcessTree.MarkerVariable] = ProcessTree.MarkerOf(job.Key);
        string[] command =
        [
            "bash", Path.Combine(_folder, Supervisor), control.ClaimFile, control.ExitFile, ProcessIdentity.BootId, group?.Folder ?? "",
            "bash", Path.Combine(directories.PathOf(job), JobDirectories.RunScript),
        ];

        try
        {
            var at = clock.GetUtcNow();
            var id = DetachedProcess.Start(command, environment);

            // The child stays in /proc until it is reaped, however soon it ends.
            var supervisor = ProcessStatus.Of(id)?.Identity ?? new ProcessIdentity(id, 0);
            return Follow(job, new Claim(ProcessIdentity.BootId, supervisor, group, at), control, ownsSession: true);
        }
        catch (Win32Exception error)
        {
            group?.Delete();
            throw new StagingException($"The job could not be launched with bash: {error.Message}. Ask an admin to check the server.", error);
        }
    }

    /// <summary>Finds what an earlier server launched. Null means that it launched nothing, and now never will.</summary>
    /// <exception cref="LostJobException">It was launched, and no trace of how is left.</exception>
    public async Task<LocalRun?> RecoverAsync(Job job, CancellationToken cancellation)
    {
        var control = new ControlFiles(_folder, job.Key);
        if (control.TryVoidClaim()) return job.Started is null ? null : throw new LostJobException("the record of its launch is gone");

        // A supervisor creates its claim and then writes it. Only one that died in between keeps it empty for long.
        for (var tries = 0; tries < 100; tries++)
        {
            if (control.ReadClaim() is { } claim) return Follow(job, claim, control, ownsSession: claim.Supervisor.IsAlive);
            await Task.Delay(TimeSpan.FromMilliseconds(50), clock, cancellation);
        }

        throw new LostJobException("its supervisor died while launching it");
    }

    private LocalRun Follow(Job job, Claim claim, ControlFiles control, bool ownsSession) => claim.BootId == ProcessIdentity.BootId
        ? new LocalRun(claim, exits.WaitAsync(claim.Supervisor), new ProcessTree(claim.Supervisor, ownsSession, job.Key, claim.Group), control, clock)
        : new LocalRun(claim, Task.CompletedTask, tree: null, control, clock);
}
