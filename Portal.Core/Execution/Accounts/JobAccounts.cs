using Microsoft.Extensions.Options;
using Portal.Core.Execution.Staging;
using Portal.Core.Jobs;
using Portal.Core.Linux;
using Portal.Core.Persistence;

namespace Portal.Core.Execution.Accounts;

/// <summary>Carries out <c>Portal:Jobs:RunAs</c>.</summary>
internal sealed class JobAccounts(JobDirectories directories, IOptions<JobOptions> options) : IDisposable
{
    private readonly JobOptions _options = options.Value;
    private readonly SubmitterAccounts _submitters = new(options.Value.CreateAccounts);
    private SystemAccount? _fixed;
    private bool _isSudoRs;

    /// <summary>Fails start-up if the server cannot run jobs as the setting requires.</summary>
    public async Task CheckAsync(CancellationToken cancellation)
    {
        if (_options.RunsAsServer)
            return;

        if (_options.RunAs != JobOptions.RunAsSubmitter)
        {
            _fixed = await FindFixedAsync(cancellation);
            if (_fixed.UserId == 0 || _fixed.UserId == Libc.EffectiveUserId())
                throw Refuse("that account can read the server's files");
        }

        if (!Environment.IsPrivilegedProcess)
            await CheckSudoAsync(cancellation);

        await CheckHandOverAsync(cancellation);
        for (var folder = new DirectoryInfo(directories.Root); folder is not null; folder = folder.Parent)
        {
            if (folder.UnixFileMode.HasFlag(UnixFileMode.OtherExecute))
                continue;

            throw new StartupException(
                $"Other accounts cannot reach the jobs' folders, because {folder.FullName} is closed to them. "
                    + "Run `chmod o+x` on it, or move them with --data or Portal:Jobs:Root."
            );
        }
    }

    /// <exception cref="StagingException">There is no account that the job may run as.</exception>
    public async Task<IJobAccount> FindAsync(Job job, CancellationToken cancellation) =>
        _options.RunsAsServer
            ? ServerAccount.Instance
            : ActAs(_fixed ?? await _submitters.FindAsync(job.User, job.Details.Request.Group, cancellation));

    /// <summary>Gives a staged job's folder to the account that it runs as.</summary>
    public async Task<IJobAccount> HandOverAsync(Job job, CancellationToken cancellation)
    {
        var account = await FindAsync(job, cancellation);
        await account.HandOverAsync(directories.PathOf(job), cancellation);
        return account;
    }

    /// <summary>Makes sure that the server can read all that a job has left.</summary>
    public async Task RestoreServerAccessAsync(Job job, CancellationToken cancellation)
    {
        if (Environment.IsPrivilegedProcess)
            return;

        try
        {
            if (await FindAsync(job, cancellation) is SudoAccount account)
                await account.RestoreServerAccessAsync(directories.PathOf(job), cancellation);
        }
        catch (StagingException)
        {
            // The account was deleted after the launch. The job's result must still be saved.
        }
    }

    public void Dispose() => _submitters.Dispose();

    private IJobAccount ActAs(SystemAccount account) =>
        Environment.IsPrivilegedProcess ? new SwitchedAccount(account) : new SudoAccount(account, _isSudoRs);

    private async Task<SystemAccount> FindFixedAsync(CancellationToken cancellation)
    {
        try
        {
            return await SystemAccounts.FindAsync(_options.RunAs, cancellation)
                ?? throw Refuse("this machine has no such account");
        }
        catch (StagingException error)
        {
            throw new StartupException(error.Message, error);
        }
    }

    private async Task CheckSudoAsync(CancellationToken cancellation)
    {
        if (_options.CreateAccounts)
        {
            throw new StartupException(
                "Only a server started as root can make accounts. "
                    + "Start it as root, or leave out Portal:Jobs:CreateAccounts."
            );
        }

        var version = await ExternalProgram.RunAsync(["sudo", "--version"], CleanEnvironment.Create(), cancellation);
        _isSudoRs = (version.Output + version.Error).Contains("sudo-rs", StringComparison.Ordinal);
        var probe = _fixed is null ? ["sudo", "--non-interactive", "--list"] : ActAs(_fixed).Wrap([], "true");
        var sudo = await ExternalProgram.RunAsync(probe, CleanEnvironment.Create(), cancellation);
        if (!sudo.Succeeded)
            throw Refuse($"the server is not root, and has no sudo rule for it ({sudo.Complaint})");

        var setfacl = await ExternalProgram.RunAsync(["setfacl", "--version"], CleanEnvironment.Create(), cancellation);
        if (!setfacl.Succeeded)
        {
            throw new StartupException(
                "A server that runs jobs through sudo needs `setfacl`. Install the package acl."
            );
        }
    }

    /// <summary>NFS may squash root, and its version 4 has no POSIX access control lists. Every job would then fail.</summary>
    private async Task CheckHandOverAsync(CancellationToken cancellation)
    {
        var probe = Path.Combine(directories.Root, $"{JobDirectories.ReservedName}-{Guid.NewGuid():N}");
        var user = _fixed?.UserId ?? 1;
        string[] command = Environment.IsPrivilegedProcess
            ? ["chown", $"+{user}", "--", probe]
            : ["setfacl", "-m", $"u:{user}:rwX", "--", probe];
        try
        {
            Directory.CreateDirectory(probe);
        }
        catch (IOException full) when (StorageFaults.IsDiskFull(full))
        {
            return;
        }

        var result = await ExternalProgram.RunAsync(command, CleanEnvironment.Create(), cancellation);
        Directory.Delete(probe);
        if (!result.Succeeded)
        {
            throw new StartupException(
                $"Jobs cannot run as other accounts in {directories.Root}, since `{command[0]}` does not work there ({result.Complaint}). "
                    + "On NFS, start the server as root and export the folder to it with no_root_squash. Or set Portal:Jobs:Root to another file system."
            );
        }
    }

    private StartupException Refuse(string why) =>
        new($"Jobs cannot run as `{_options.RunAs}`: {why}. {JobOptions.RunAsChoices}");
}
