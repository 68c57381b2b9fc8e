using Portal.Core.Persistence;
using Portal.Core.Routing;

namespace Portal.Core.Jobs;

/// <param name="Refusal">Why the job cannot have the secrets that it needs.</param>
internal sealed record ResolvedSecrets(IReadOnlyList<SecretReference> Secrets, JobRefusal? Refusal = null);

/// <summary>Lets planning ask the secrets, which build on jobs, which of them a request gets.</summary>
internal interface ISecretResolver
{
    Task<ResolvedSecrets> ResolveAsync(PortalDb db, Submission submission, JobPlan plan, Placement placement);
}
