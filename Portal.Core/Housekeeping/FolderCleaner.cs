using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Portal.Core.Archives;
using Portal.Core.FollowUps;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Waits;
using Portal.Core.Persistence;

namespace Portal.Core.Housekeeping;

/// <summary>
/// Deletes the folders of old jobs that ran on this node, each only once its archive is safe. Every node runs this.
/// </summary>
internal sealed class FolderCleaner(
    OldJobs oldJobs,
    JobDirectories directories,
    ArchiveStore archives,
    JobArchiver archiver,
    JobStore jobStore,
    Database database,
    ThisNode node,
    IOptions<CleanupOptions> options
)
{
    /// <returns>How many folders were deleted.</returns>
    public async Task<int> CleanAsync(CancellationToken cancellation)
    {
        var count = 0;

        await foreach (var batch in oldJobs.BatchesAsync(options.Value.FolderDays, WithFolderToDelete))
        {
            var safe = await oldJobs.ForEachAsync(batch, job => RepairArchiveAsync(job, cancellation), cancellation);
            await DedicatedThread.RunAsync(() => ArchiveStore.Sync(safe.Where(job => job.IsArchived)));
            var deleted = await oldJobs.ForEachAsync(
                safe,
                job => DedicatedThread.RunAsync(() => directories.Delete(job)),
                cancellation
            );
            var numbers = deleted.ConvertAll(job => job.Number);
            count += await database.WriteAsync(db =>
                db.Set<Job>()
                    .Where(job => numbers.Contains(job.Number))
                    .ExecuteUpdateAsync(row => row.SetProperty(job => job.HasFolder, false))
            );
        }

        return count;
    }

    private IQueryable<Job> WithFolderToDelete(PortalDb db)
    {
        var unarchived = db.Set<FollowUp>().Where(followUp => followUp.Kind == JobArchiver.KindName);
        return db.Set<Job>()
            .Where(job => job.NodeId == node.Id && job.HasFolder)
            .WhereNotNeeded(db)
            .Where(job => !unarchived.Any(followUp => followUp.JobNumber == job.Number));
    }

    private async Task RepairArchiveAsync(Job job, CancellationToken cancellation)
    {
        if (job.IsArchived && !await archives.IsWholeAsync(job, cancellation))
            await archiver.HandleAsync(await jobStore.LoadAsync(job.Number), cancellation);
    }
}
