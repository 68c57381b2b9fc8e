using Portal.Core.Access;
using Portal.Core.Jobs.Arguments;
using Portal.Core.Jobs.Waits;
using Portal.Core.Registry.Executors;
using Portal.Core.Routing;

namespace Portal.Core.Jobs;

/// <summary>The result of validating and routing a request. A preview shows it, and a submission records it.</summary>
internal sealed record JobPlan(Identity Owner, JobRequest Request, RouteDecision Route)
{
    public const int RowsPreviewed = 3;

    /// <summary>Null when routing found no cluster, as is <see cref="Executor"/>.</summary>
    public string? CommandLine { get; init; }

    public ExecutorDescriptor? Executor { get; init; }

    /// <summary>The people and teams that it would be shared with.</summary>
    public IReadOnlyList<Identity> Readers { get; init; } = [];

    public IReadOnlyList<SecretReference> Secrets { get; init; } = [];

    public IReadOnlyList<AwaitedJob> Awaited { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Why the job would not be queued.</summary>
    public JobRefusal? Refusal { get; init; }

    /// <summary>For a batch, what its first rows would run, each with its cells in the place of their variables.</summary>
    public List<string> PreviewRows()
    {
        if (Request.Options.Batch is not { } batch || Route.Placement is not { } placement)
            return [];

        var arguments = Request.CommandArgs ?? "";
        var named = ShellWords.VariablesIn(arguments);
        return
        [
            .. batch
                .Rows.Take(RowsPreviewed)
                .Select(row =>
                {
                    var others = row.Where(cell => !named.Contains(cell.Key))
                        .Select(cell => $"{cell.Key}={ShellText.QuoteIfNeeded(cell.Value)}");
                    return string.Join(
                            ' ',
                            [.. others, placement.Command.Executable.Trim(), ShellWords.Substitute(arguments, row)]
                        )
                        .TrimEnd();
                }),
        ];
    }

    /// <summary>For a submission that should leave no failed job behind.</summary>
    public void ThrowIfRefused()
    {
        if (Refusal is { } refusal)
            throw new PortalException(refusal.Kind, refusal.Message);
    }
}

/// <param name="State">The state in which the refused job is recorded.</param>
internal sealed record JobRefusal(Refusal Kind, JobState State, string Message)
{
    public JobOutcome Outcome => new(State, Message) { FailedIn = JobPhase.Submission };
}
