using Portal.Core.Access;
using Portal.Core.Audit;

namespace Portal.Core.Jobs;

/// <summary>How a change of who may read jobs goes into the audit log.</summary>
internal static class ShareAudit
{
    public static AuditEvent OfJob(Job job, IReadOnlyList<Identity> before, IReadOnlyList<Identity> after) =>
        new(after.Count > 0 ? "shared" : "unshared", "job", job.Id)
        {
            Note = $"{job.Name}, owned by {job.User}",
            Before = new { SharedWith = before.Select(Grantees.Label) },
            After = new { SharedWith = after.Select(Grantees.Label) },
        };

    public static AuditEvent OfDefault(
        Account account,
        IReadOnlyList<Identity> before,
        IReadOnlyList<Identity> after
    ) =>
        new("changed", "account", account.Name)
        {
            Before = new { SharesNewJobsWith = before.Select(Grantees.Label) },
            After = new { SharesNewJobsWith = after.Select(Grantees.Label) },
        };
}
