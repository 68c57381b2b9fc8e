using Portal.Core.Linux;

namespace Portal.Core.Execution.Accounts;

/// <summary>
/// Another account, for a server that is not root and has a sudo rule. Such a server cannot give files away, so it
/// keeps the job's folder, and an access control list lets the account in.
/// </summary>
/// <param name="isSudoRs">That sudo passes on only the variables that are named. The original would write their values to its log.</param>
internal sealed class SudoAccount(SystemAccount account, bool isSudoRs) : IJobAccount
{
    private static readonly string Server = $"u:{Libc.EffectiveUserId()}:rwX";

    /// <summary>Signals processes that the server may not signal itself, each as its owner.</summary>
    public static async Task SignalAsync(
        IEnumerable<ProcessStatus> processes,
        int signal,
        CancellationToken cancellation
    )
    {
        // Skip root's processes: they are sudo itself, which exits when its child does.
        var byOwner = processes.GroupBy(process => process.OwnerId).Where(owned => owned.Key is not (null or 0));
        foreach (var owned in byOwner)
        {
            await ExternalProgram.RunAsync(
                [
                    "sudo",
                    "--non-interactive",
                    $"--user=#{owned.Key}",
                    "--",
                    "bash",
                    "-c",
                    "kill \"$@\"",
                    "kill",
                    $"-{signal}",
                    .. owned.Select(process => $"{process.Id}"),
                ],
                CleanEnvironment.Create(),
                cancellation
            );
        }
    }

    public IReadOnlyList<string> Wrap(IEnumerable<string> variables, params IReadOnlyList<string> command) =>
        [
            "sudo",
            "--non-interactive",
            isSudoRs
                ? $"--preserve-env={string.Join(',', variables.Except(["PATH", "HOME", "USER"]).Union(["LANG"]))}"
                : "--preserve-env",
            $"--user=#{account.UserId}",
            $"--group=#{account.GroupId}",
            "--",
            .. account.WithVariables(command),
        ];

    public async Task HandOverAsync(string folder, CancellationToken cancellation)
    {
        await SystemAccounts.RequireAsync(
            Wrap([], "true"),
            $"The server's sudo rule does not let it run jobs as `{account.Name}`",
            cancellation
        );
        var user = $"u:{account.UserId}:rwX";
        await SystemAccounts.RequireAsync(
            ["setfacl", "-R", "-P", "-m", $"{user},d:{user},d:{Server}", "--", folder],
            $"The job's folder could not be opened to the account `{account.Name}`",
            cancellation
        );
    }

    /// <summary>
    /// Gives the server access to files that the job made private, so that it can serve, archive and delete them. The
    /// command fails on the server's own files, which is harmless.
    /// </summary>
    public Task RestoreServerAccessAsync(string folder, CancellationToken cancellation) =>
        ExternalProgram.RunAsync(
            Wrap([], "setfacl", "-R", "-P", "-m", Server, "--", folder),
            CleanEnvironment.Create(),
            cancellation
        );
}
