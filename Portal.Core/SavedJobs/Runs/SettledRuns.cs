using Portal.Core.FollowUps;
using Portal.Core.Jobs;
using Portal.Core.Persistence;

namespace Portal.Core.SavedJobs.Runs;

/// <summary>
/// Notes in the outbox that a saved job's run has settled. These rows have no handler: a <see cref="SavedJobStep"/> takes
/// each in the same transaction as its work.
/// </summary>
internal sealed class SettledRuns : IJobEndingHook
{
    public const string Kind = "saved";

    public static bool MustBeNoted(Job job) => job is { SavedJobNumber: not null, IsSettled: true };

    public static IQueryable<FollowUp> RowsIn(PortalDb db) => db.Set<FollowUp>().Where(row => row.Kind == Kind);

    public void OnEnding(PortalDb db, Job job)
    {
        if (MustBeNoted(job))
            db.Add(FollowUp.For(job, Kind));
    }
}
