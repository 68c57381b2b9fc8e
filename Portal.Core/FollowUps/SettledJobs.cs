using Portal.Core.Jobs;
using Portal.Core.Persistence;

namespace Portal.Core.FollowUps;

/// <summary>
/// Notes in the outbox that a job has settled, if another job or a batch must learn of it. These rows have no handler:
/// the sequencer takes each in the same transaction as its work, so that nothing is done twice.
/// </summary>
internal sealed class SettledJobs : IJobEndingHook
{
    public const string Kind = "sequence";

    /// <summary>Each attempt of a row is noted, since it leaves room for another row.</summary>
    public static bool MustBeNoted(Job job) =>
        job.BatchNumber is null ? job.IsSettled && (job.IsAwaited || job.IsBatch) : job.State.IsFinal();

    public static IQueryable<FollowUp> RowsIn(PortalDb db) => db.Set<FollowUp>().Where(row => row.Kind == Kind);

    public void OnEnding(PortalDb db, Job job)
    {
        if (MustBeNoted(job))
            db.Add(FollowUp.For(job, Kind));
    }
}
