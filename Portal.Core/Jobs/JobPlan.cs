using Portal.Core.Access;
using Portal.Core.Registry.Executors;
using Portal.Core.Routing;

namespace Portal.Core.Jobs;

/// <summary>The result of validating and routing a request. A preview shows it, and a submission records it.</summary>
internal sealed record JobPlan(Identity Owner, JobRequest Request, RouteDecision Route)
{
    /// <summary>Null when routing found no cluster, as is <see cref="Executor"/>.</summary>
    public string? CommandLine { get; init; }

    public ExecutorDescriptor? Executor { get; init; }

    /// <summary>The people and teams that it would be shared with.</summary>
    public IReadOnlyList<Identity> Readers { get; init; } = [];

    public IReadOnlyList<SecretReference> Secrets { get; init; } = [];

    /// <summary>Why the job would not be queued.</summary>
    public JobRefusal? Refusal { get; init; }

    /// <summary>For a submission that should leave no failed job behind.</summary>
    public void ThrowIfRefused()
    {
        if (Refusal is { } refusal)
            throw new PortalException(refusal.Kind, refusal.Message);
    }
}

/// <param name="State">The state in which the refused job is recorded.</param>
internal sealed record JobRefusal(Refusal Kind, JobState State, string Message);
