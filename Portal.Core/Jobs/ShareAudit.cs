using Portal.Core.Access;
using Portal.Core.Audit;

namespace Portal.Core.Jobs;

/// <summary>How a change of who may read jobs goes into the audit log.</summary>
internal static class ShareAudit
{
    public static AuditEvent OfJob(Job job, IReadOnlyList<Identity> before, IReadOnlyList<Identity> after) =>
        new(after.Except(before).Any() ? "shared" : "unshared", "job", job.Id)
        {
            Note = Difference(before, after),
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
            Note = $"Readers of new jobs. {Difference(before, after)}",
            Before = new { SharesNewJobsWith = before.Select(Grantees.Label) },
            After = new { SharesNewJobsWith = after.Select(Grantees.Label) },
        };

    private static string Difference(IReadOnlyList<Identity> before, IReadOnlyList<Identity> after) =>
        string.Join(". ", [.. Sentence("Added", after.Except(before)), .. Sentence("Removed", before.Except(after))]);

    private static string[] Sentence(string verb, IEnumerable<Identity> readers) =>
        readers.Select(Grantees.Mention).ToArray() is [_, ..] names ? [$"{verb} {Wording.List(names)}"] : [];
}
