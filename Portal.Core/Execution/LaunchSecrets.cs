using System.Collections.Frozen;
using Portal.Core.Execution.Staging;
using Portal.Core.Jobs;
using Portal.Core.Masking;
using Portal.Core.Secrets;

namespace Portal.Core.Execution;

/// <summary>The variables that carry a job's secrets to its filter. A job without secrets costs no query.</summary>
internal sealed class LaunchSecrets(JobSecrets secrets, RetryingJobStore jobStore)
{
    /// <exception cref="StagingException">The job cannot have one of its secrets any more.</exception>
    public async Task<IReadOnlyDictionary<string, string>> ForLaunchAsync(Job job, CancellationToken cancellation)
    {
        if (job.Details.Secrets is null)
            return FrozenDictionary<string, string>.Empty;

        var revealed = await jobStore.RetryAsync(() => secrets.RevealAsync(job), cancellation);
        if (revealed.Faults is [var fault, ..])
            throw new StagingException(fault);

        await jobStore.RetryAsync(() => secrets.RecordUseAsync(job), cancellation);
        return SecretVariables.Pack(revealed.Values);
    }

    /// <summary>Leaves out those that it cannot have, since the cancel command may work without them.</summary>
    public async Task<IReadOnlyDictionary<string, string>> ForCancelAsync(Job job, CancellationToken cancellation)
    {
        if (job.Details.Secrets is null)
            return FrozenDictionary<string, string>.Empty;

        var revealed = await jobStore.RetryAsync(() => secrets.RevealAsync(job), cancellation);
        return SecretVariables.Pack(revealed.Values);
    }
}
