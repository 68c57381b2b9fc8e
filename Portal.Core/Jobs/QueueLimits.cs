using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Portal.Core.Jobs.Batches;
using Portal.Core.Persistence;

namespace Portal.Core.Jobs;

/// <summary>
/// Refuses a job when the queue, or its owner's share of it, is full. Each row of a batch counts as a job. It is
/// called only under the database's write lock, so it needs no lock of its own.
/// </summary>
internal sealed class QueueLimits(IOptions<JobOptions> options)
{
    /// <summary>
    /// Counting a long queue is slow, so one count admits up to this many jobs if they all fit. Jobs that other nodes
    /// add are not seen until the next count.
    /// </summary>
    private const int MaxAdmittedPerCount = 100;

    private int _admissionsLeft;

    /// <param name="unsaved">The new jobs that are ahead of this one in the same commit.</param>
    public async Task<JobRefusal?> CheckAsync(PortalDb db, Job added, IEnumerable<Job> unsaved, int count = 1)
    {
        var unfinished = unsaved.Where(job => !job.State.IsFinal());
        var queued = unsaved.Where(job => job.State == JobState.Queued);
        return await CheckUserQuotaAsync(db, added, unfinished, count)
            ?? await CheckQueueCapacityAsync(db, queued, count);
    }

    public async Task RequireRoomAsync(PortalDb db, Job added, int count)
    {
        if (await CheckAsync(db, added, [], count) is { } refusal)
            throw new PortalException(refusal.Kind, refusal.Message);
    }

    private static IQueryable<BatchRow> WaitingRows(PortalDb db) =>
        db.Set<BatchRow>().Where(row => row.State == BatchRow.Waiting);

    private async Task<JobRefusal?> CheckUserQuotaAsync(PortalDb db, Job added, IEnumerable<Job> unsaved, int count)
    {
        var limit = options.Value.MaxActivePerUser;
        if (limit == 0)
            return null;

        var own = db.Set<Job>()
            .Where(job => JobStates.Unfinished.Contains(job.State) && job.OwnerKey == added.OwnerKey);
        var batches = own.Where(job => job.IsBatch).Select(job => job.FirstAttemptNumber ?? job.Number);
        var active =
            await own.CountAsync(job => !job.IsBatch)
            + await WaitingRows(db).CountAsync(row => batches.Contains(row.BatchNumber))
            + unsaved.Count(job => job.OwnerKey == added.OwnerKey);
        if (active + count <= limit)
            return null;

        var remedy = count == 1 ? "submit it again when one has ended" : $"{count:N0} more do not fit. Send fewer";
        return new JobRefusal(
            Refusal.TooMany,
            JobState.Failed,
            $"{added.User} has {Wording.Count(active, "unfinished job")}, and one user may have {limit:N0}: {remedy}, or ask an admin to raise Portal:Jobs:MaxActivePerUser."
        );
    }

    private async Task<JobRefusal?> CheckQueueCapacityAsync(PortalDb db, IEnumerable<Job> unsaved, int count)
    {
        if (_admissionsLeft < count)
        {
            var waiting =
                await db.Set<Job>().CountAsync(job => job.State == JobState.Queued)
                + await WaitingRows(db).CountAsync()
                + unsaved.Count();
            var room = Math.Max(0, options.Value.MaxQueued - waiting);
            if (room < count)
            {
                var cause =
                    count == 1
                        ? $"The queue is full, with {Wording.Count(waiting, "job")} waiting: submit it again later"
                        : $"The queue has room for {Wording.Count(room, "more job")}, and this needs {count:N0}: send fewer";
                return new JobRefusal(
                    Refusal.Unavailable,
                    JobState.Failed,
                    $"{cause}, or ask an admin to raise Portal:Jobs:MaxQueued."
                );
            }

            _admissionsLeft = Math.Min(room, Math.Max(count, MaxAdmittedPerCount));
        }

        _admissionsLeft -= count;
        return null;
    }
}
