using System.Globalization;
using Microsoft.Extensions.Options;
using Portal.Core.Execution.Accounts;
using Portal.Core.Execution.Staging;
using Portal.Core.Jobs;
using Portal.Core.Linux;

namespace Portal.Core.Execution.Slurm;

/// <summary>Slurm's own commands.</summary>
internal sealed class SlurmClient(IOptions<SlurmOptions> options, IOptions<JobOptions> jobs) : IDisposable
{
    /// <summary>
    /// Limits concurrent commands, so that many jobs do not flood this machine or Slurm's controller.
    /// </summary>
    private const int MaxConcurrentCommands = 8;

    /// <summary>What the commands say when the controller gave no answer, as opposed to a refusal.</summary>
    private static readonly string[] NoResponseErrors =
    [
        "Unable to contact slurm controller",
        "timed out",
        "Zero Bytes were transmitted",
        "Communication connection failure",
        "temporarily",
        "standby mode",
        "Connection refused",
        "Connection reset",
    ];

    private static readonly string[] Squeue =
    [
        "squeue",
        "--noheader",
        "--all",
        "--states=all",
        $"--Format={SlurmStatus.Format}",
    ];

    private readonly SemaphoreSlim _throttle = new(MaxConcurrentCommands);

    /// <summary>Returns Slurm's id for the job. Null means no answer: Slurm may or may not have taken it.</summary>
    /// <exception cref="StagingException">Slurm refused it.</exception>
    public async Task<long?> SubmitAsync(
        IJobAccount account,
        IEnumerable<string> arguments,
        CancellationToken cancellation,
        IReadOnlyDictionary<string, string>? variables = null
    )
    {
        // Only the wait for the semaphore is cancellable. Cancelling sbatch would leave it unknown whether Slurm has
        // the job.
        var result = await ThrottleAsync(
            () => RunAsync(account, ["sbatch", "--parsable", .. arguments], CancellationToken.None, variables),
            cancellation
        );

        // A site's wrapper may print notices around the id.
        foreach (var line in Enumerable.Reverse(result.Output.Split('\n')))
        {
            if (result.Succeeded && long.TryParse(line.Split(';')[0], CultureInfo.InvariantCulture, out var id))
                return id;
        }

        if (Array.Exists(NoResponseErrors, words => result.Error.Contains(words, StringComparison.OrdinalIgnoreCase)))
            return null;

        throw new StagingException(
            $"Slurm did not take the job: {result.Complaint}. "
                + "Check the job's `cpu`, `memory` and `timeout`, "
                + "or ask an admin to check the cluster's Slurm settings."
        );
    }

    /// <summary>
    /// The jobs that Slurm remembers, which include those that ended in the last few minutes. Null when it gave no
    /// answer.
    /// </summary>
    public async Task<(IReadOnlyList<SlurmStatus>? Jobs, string Complaint)> ListAsync()
    {
        // Not --jobs, with which squeue fails for a job that it has forgotten.
        string[] userFilter = jobs.Value.RunsAsServer ? ["--me"] : [];
        var result = await RunAsync(ServerAccount.Instance, [.. Squeue, .. userFilter], CancellationToken.None);
        return (ParseListing(result), result.Complaint);
    }

    /// <summary>This server's submissions of one job. Null when Slurm gave no answer.</summary>
    public async Task<IReadOnlyList<SlurmStatus>?> FindAsync(
        IJobAccount account,
        string name,
        ControlFiles control,
        CancellationToken cancellation
    )
    {
        var result = await ThrottleAsync(
            () => RunAsync(account, [.. Squeue, $"--name={name}"], cancellation),
            cancellation
        );
        return ParseListing(result)?.Where(status => !status.IsAnotherServers(control)).ToList();
    }

    /// <summary>True only when the controller answers, and says that it knows no such job.</summary>
    public async Task<bool> HasForgottenAsync(SlurmJob job, CancellationToken cancellation)
    {
        // As the job's account: under PrivateData=jobs, Slurm tells anyone else that a running job does not exist.
        var result = await ThrottleAsync(
            () => RunAsync(job.Account, ["scontrol", "--oneliner", "show", "job", $"{job.Id}"], cancellation),
            cancellation
        );
        return result.Succeeded
            ? result.Output.Contains("JobName=", StringComparison.Ordinal)
                && !result.Output.Contains($"JobName={job.Name}", StringComparison.Ordinal)
            : result.Error.Contains("Invalid job id", StringComparison.Ordinal);
    }

    /// <summary>
    /// Finds them by name, since an id can be reused, and a submission's id may never have been received.
    /// </summary>
    public async Task<bool> TryCancelAsync(
        IJobAccount account,
        string name,
        ControlFiles control,
        CancellationToken cancellation
    )
    {
        if (await FindAsync(account, name, control, cancellation) is not { } submissions)
            return false;

        var ids = submissions.Where(status => !status.HasEnded).Select(status => $"{status.Id}").ToList();
        if (ids.Count == 0)
            return true;

        var result = await ThrottleAsync(() => RunAsync(account, ["scancel", .. ids], cancellation), cancellation);
        return result.Succeeded;
    }

    public void Dispose() => _throttle.Dispose();

    private static List<SlurmStatus>? ParseListing(ProgramResult result) =>
        result.Succeeded ? [.. result.Output.Split('\n').Select(SlurmStatus.Parse).OfType<SlurmStatus>()] : null;

    private async Task<ProgramResult> ThrottleAsync(Func<Task<ProgramResult>> run, CancellationToken cancellation)
    {
        await _throttle.WaitAsync(cancellation);
        try
        {
            return await run();
        }
        finally
        {
            _throttle.Release();
        }
    }

    private Task<ProgramResult> RunAsync(
        IJobAccount account,
        IReadOnlyList<string> command,
        CancellationToken cancellation,
        IReadOnlyDictionary<string, string>? variables = null
    )
    {
        // sbatch passes its environment on to the job.
        var environment = CleanEnvironment.Create([.. jobs.Value.PassEnvironment, "SLURM_CONF"]);
        if (options.Value.ConfigFile is { Length: > 0 } file)
            environment["SLURM_CONF"] = file;

        if (variables is not null)
            environment.With(variables);

        return ExternalProgram.RunAsync(account.Wrap(environment.Keys, command), environment, cancellation);
    }
}
