namespace Portal.Core.Execution.Accounts;

/// <summary>The account that a job runs as, and the server's way of acting as it.</summary>
internal interface IJobAccount
{
    /// <summary>The command line that runs a command as this account.</summary>
    /// <param name="variables">The names of those that the command must get from its environment.</param>
    IReadOnlyList<string> Wrap(IEnumerable<string> variables, params IReadOnlyList<string> command);

    /// <summary>Lets the account work in a folder that only the server has written so far.</summary>
    /// <exception cref="Staging.StagingException">The folder could not be handed over.</exception>
    Task HandOverAsync(string folder, CancellationToken cancellation);
}

/// <summary>The server's own account.</summary>
internal sealed class ServerAccount : IJobAccount
{
    public static ServerAccount Instance { get; } = new();

    public IReadOnlyList<string> Wrap(IEnumerable<string> variables, params IReadOnlyList<string> command) => command;

    public Task HandOverAsync(string folder, CancellationToken cancellation) => Task.CompletedTask;
}
