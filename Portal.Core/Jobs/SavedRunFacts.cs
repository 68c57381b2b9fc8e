using System.Text.RegularExpressions;
using Portal.Core.Access;

namespace Portal.Core.Jobs;

/// <summary>Which saved job a job is a run of. It is stored, so the names of its properties stay.</summary>
/// <param name="Number">The saved job's. Unlike its id, it is never used again.</param>
/// <param name="Starter">Who started it by hand. Null if nobody did.</param>
internal sealed partial record SavedRunFacts(long Number, string Id, int Revision, Identity? Starter)
{
    /// <summary>The stored files that its starter gave it, which its owner may not otherwise use.</summary>
    public IReadOnlyList<Guid>? LentFiles { get; init; }

    /// <summary>Such as <c>daily-revenue.20261225T013000Z.5f3a9c1e</c>. The end is random, so nobody can take it first.</summary>
    public static string NewJobId(string savedJobId, DateTimeOffset logicalTime) =>
        $"{savedJobId}.{logicalTime.UtcDateTime:yyyyMMdd'T'HHmmss'Z'}.{Random.Shared.Next():x8}";

    /// <summary>The saved job's id for an id that <see cref="NewJobId"/> made, and any other as it is.</summary>
    public static string StableName(string jobId) => RunSuffix().Replace(jobId, "");

    [GeneratedRegex(@"(?<=.)\.[0-9]{8}T[0-9]{6}Z\.[0-9a-f]{8}\z")]
    private static partial Regex RunSuffix();
}
