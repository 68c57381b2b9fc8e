using Microsoft.Extensions.Options;
using Portal.Core.Execution.Accounts;
using Portal.Core.Execution.Staging;
using Portal.Core.Jobs;
using Portal.Core.Linux;
using Portal.Core.Registry;
using Portal.Core.Registry.Executors;
using static Portal.Core.Jobs.Arguments.ShellText;

namespace Portal.Core.Execution;

/// <summary>
/// Killing a client, such as <c>spark-submit</c>, does not stop its work on the cluster. A command can say how to do
/// that, and a workflow's run records it for each container and Hadoop job.
/// </summary>
internal sealed class CancelCommand(
    JobDirectories directories,
    JobAccounts accounts,
    LaunchSecrets secrets,
    ExecutorCatalog executors,
    IOptions<JobOptions> options
)
{
    public const string Log = "genie/logs/cancel.log";

    /// <summary>The run script saves its variables here, as the setup files left them.</summary>
    public const string SavedVariables = "genie/variables.sh";

    private const int TimeoutSeconds = 60;

    private const string CancelOutsideWork = $"""
        for work in {JobDirectories.OutsideWork}/*; do
          bash "$work" && rm "$work" &
        done
        wait
        """;

    /// <summary>Cancels what an ended job started outside its processes. Returns what may be left.</summary>
    public async Task<JobWarning?> RunAsync(Job job, bool wasKilled, CancellationToken shutdown)
    {
        var failure =
            wasKilled && PortalMetadata.CancelCommandOf(job.Details.Placement!.Command) is { } cancel
                ? await RunAsJobAsync(job, cancel, shutdown)
                : null;
        var left = job.IsWorkflowRun ? await EndOutsideWorkAsync(job, shutdown) : null;
        return failure is null && left is null
            ? null
            : new JobWarning($"{failure} {left}".Trim(), NamesRunningWork: left is not null);
    }

    private async Task<string?> EndOutsideWorkAsync(Job job, CancellationToken shutdown)
    {
        List<string> FindLeft() =>
            [.. (directories.Open(job).List(JobDirectories.OutsideWork) ?? []).Select(script => script.Name)];

        // This machine's Docker would not find a compute node's container, and so call it gone.
        var ranOnThisMachine = executors.Get(job.Executor).UsesNodeMemory;
        if (ranOnThisMachine && FindLeft().Count > 0)
            await RunAsJobAsync(job, CancelOutsideWork, shutdown);

        return FindLeft() is [_, ..] left
            ? $"{Wording.SomeValues(left)} may still be running: ask an admin to check, and to end it."
            : null;
    }

    /// <summary>
    /// Runs shell text as the job's account, in the job's folder and with the job's variables. Returns what went wrong,
    /// if anything did.
    /// </summary>
    private async Task<string?> RunAsJobAsync(Job job, string cancel, CancellationToken shutdown)
    {
        // Without the saved variables the command never started, and there is nothing to cancel.
        if (directories.Open(job).Find(SavedVariables) is not { Size: > 0 })
            return null;

        var work = $"source {SavedVariables}\n{cancel}";
        if (job.Details.Secrets is not null)
            work = $"{RunScript.ExecFilter(graceSeconds: 0)} bash -c {Quote(work)}";

        var script = $"""
            cd {Quote(directories.PathOf(job))} || exit
            exec >>{Log} 2>&1
            {work}
            """;
        try
        {
            var account = await accounts.FindAsync(job, shutdown);
            var environment = CleanEnvironment
                .Create(options.Value.PassEnvironment)
                .With(await secrets.ForCancelAsync(job, shutdown));
            var result = await ExternalProgram.RunAsync(
                account.Wrap(environment.Keys, "timeout", "--kill-after=5", $"{TimeoutSeconds}", "bash", "-c", script),
                environment,
                shutdown,
                TimeSpan.FromSeconds(TimeoutSeconds + 10)
            );
            return result.Succeeded
                ? null
                : Failure(
                    result.ExitCode == ProgramResult.TimedOut
                        ? $"took over {TimeoutSeconds} seconds"
                        : $"failed with exit code {result.ExitCode}",
                    $"See {Log}."
                );
        }
        catch (StagingException error)
        {
            return Failure("could not be run", error.Message);
        }
    }

    private static string Failure(string what, string remedy) =>
        $"Its cancel command {what}, so its work on the cluster may still run. {remedy}";
}
