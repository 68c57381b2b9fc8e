using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Portal.Core.Alerts;
using Portal.Core.Archives;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Jobs.Waits;
using Portal.Core.Persistence;
using Portal.Core.SavedJobs.Runs;
using Portal.Core.Usage;

namespace Portal.Core.Housekeeping;

/// <summary>Deletes the records of old jobs, with all that was kept for them. Only the leader runs this.</summary>
internal sealed class RecordCleaner(
    OldJobs oldJobs,
    JobDirectories directories,
    AttachmentStore attachments,
    SharedAttachments sharedAttachments,
    ArchiveStore archives,
    OpenArchives openArchives,
    UsageCounter usage,
    Database database,
    IOptions<CleanupOptions> options,
    TimeProvider clock
)
{
    /// <returns>How many records were deleted.</returns>
    public async Task<int> CleanAsync(CancellationToken cancellation)
    {
        // The usage outlives the records, so a job must be in it before its record goes.
        await usage.CatchUpAsync(cancellation);

        // A job that others go back to goes in the pass after theirs.
        var count = 0;
        while (await DeleteOldAsync(cancellation) is > 0 and var deleted)
            count += deleted;

        await DeleteOldRunsAndAlertsAsync(cancellation);
        if (sharedAttachments.InUse)
            await sharedAttachments.DeleteOrphansAsync(cancellation);
        return count;
    }

    private async Task<int> DeleteOldAsync(CancellationToken cancellation)
    {
        var count = 0;
        await foreach (var batch in oldJobs.BatchesAsync(options.Value.RecordDays, Unneeded))
        {
            // Delete the record last, since it is the only way to find the files. The database deletes the rows that
            // refer to it.
            var cleaned = await oldJobs.ForEachAsync(batch, job => DeleteFilesAsync(job, cancellation), cancellation);
            var numbers = cleaned.ConvertAll(job => job.Number);
            count += await database.WriteAsync(db =>
                db.Set<Job>().Where(job => numbers.Contains(job.Number)).ExecuteDeleteAsync()
            );
        }

        return count;
    }

    /// <summary>A saved job's run stays as long as its job does.</summary>
    private Task<int> DeleteOldRunsAndAlertsAsync(CancellationToken cancellation)
    {
        var before = clock.GetUtcNow().AddDays(-options.Value.RecordDays);
        return database.WriteAsync(async db =>
            await db.Set<SavedRun>()
                .Where(run => run.Stage == RunStage.Ended && run.JobNumber == null && run.Updated <= before)
                .ExecuteDeleteAsync(cancellation)
            + await db.Set<AlertDelivery>()
                .Where(delivery => delivery.Due == null && delivery.Created <= before)
                .ExecuteDeleteAsync(cancellation)
        );
    }

    /// <summary>A job's attempts, and a batch's rows, stay as long as the last attempt does.</summary>
    private IQueryable<Job> Unneeded(PortalDb db)
    {
        var before = clock.GetUtcNow().AddDays(-options.Value.RecordDays);
        var jobs = db.Set<Job>();
        var kept = jobs.Where(job => job.Updated > before || JobStates.Unfinished.Contains(job.State));
        return jobs.Where(job => job.IsUsageCounted)
            .WhereNotNeeded(db)
            .Where(job => !kept.Any(other => other.Number == job.BatchNumber))
            .Where(job =>
                !kept.Any(other =>
                    other.FirstAttemptNumber!.Value == (job.BatchNumber ?? job.FirstAttemptNumber ?? job.Number)
                )
            )
            .Where(job => !jobs.Any(other => other.FirstAttemptNumber == job.Number))
            .Where(job => !jobs.Any(other => other.BatchNumber == job.Number));
    }

    private async Task DeleteFilesAsync(Job job, CancellationToken cancellation)
    {
        if (job.HasFolder)
            await DedicatedThread.RunAsync(() => directories.Delete(job));
        if (job.IsArchived)
            await archives.DeleteAsync(job, cancellation);

        attachments.Delete(job);
        openArchives.Forget(job);
    }
}
