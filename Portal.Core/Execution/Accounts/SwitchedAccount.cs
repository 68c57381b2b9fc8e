namespace Portal.Core.Execution.Accounts;

/// <summary>Another account, for a server that runs as root. The job owns its folder.</summary>
internal sealed class SwitchedAccount(SystemAccount account) : IJobAccount
{
    public IReadOnlyList<string> Wrap(IEnumerable<string> variables, params IReadOnlyList<string> command) =>
        [
            "setpriv",
            $"--reuid={account.UserId}",
            $"--regid={account.GroupId}",
            "--init-groups",
            "--",
            .. account.WithVariables(command),
        ];

    // chown follows no link, and changes a folder after its contents, so the account gets in only when all is done.
    public Task HandOverAsync(string folder, CancellationToken cancellation) =>
        SystemAccounts.RequireAsync(
            ["chown", "-R", "-h", $"+{account.UserId}:+{account.GroupId}", "--", folder],
            $"The job's folder could not be given to the account `{account.Name}`",
            cancellation
        );
}
