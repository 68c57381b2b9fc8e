using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Persistence;
using Portal.Core.Storage;

namespace Portal.Core.Housekeeping;

/// <summary>Frees the disk of uploads that were abandoned, and of files that were deleted. It deletes nothing that has no record.</summary>
internal sealed partial class StorageSweeper(
    Database database,
    StorageRoot root,
    TimeProvider clock,
    ILogger<StorageSweeper> logger
) : BackgroundService
{
    public static readonly TimeSpan UploadLife = TimeSpan.FromDays(3);

    /// <summary>Long enough to undo the removal of a person, who gets the same key at their next sign-in.</summary>
    public static readonly TimeSpan OrphanLife = TimeSpan.FromDays(30);

    private const int SweepsPerSearch = 120;
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(30);

    public async Task DiscardAbandonedAsync()
    {
        var now = clock.GetUtcNow();
        var uploads = await database.ReadAsync(db =>
            db.Set<StoredFile>()
                .Where(file => file.State == StoredState.Uploading && file.Modified < now - UploadLife)
                .ToListAsync()
        );
        var idle = uploads
            .Where(file => File.GetLastWriteTimeUtc(root.PathOf(file)) < now - UploadLife)
            .Select(file => file.Key)
            .ToList();
        await database.ChangeFilesAsync(async db =>
        {
            var owners = db.Set<Account>()
                .Select(account => account.Key)
                .Concat(db.Set<Team>().Select(team => team.Key));
            var files = db.Set<StoredFile>();
            await files
                .Where(file => file.Orphaned != null && owners.Contains(file.AreaKey))
                .ExecuteUpdateAsync(set => set.SetProperty(file => file.Orphaned, (DateTimeOffset?)null));
            await files
                .Where(file =>
                    file.Orphaned == null && file.AreaKey != Caller.BuiltInAdmin.Key && !owners.Contains(file.AreaKey)
                )
                .ExecuteUpdateAsync(set => set.SetProperty(file => file.Orphaned, now));
            return await files
                .Where(file =>
                    file.Orphaned < now - OrphanLife
                    || (file.State == StoredState.Uploading && EF.Parameter(idle).Contains(file.Key))
                )
                .ExecuteUpdateAsync(set => set.SetProperty(file => file.State, StoredState.Discarded));
        });
    }

    public async Task DeleteDiscardedAsync()
    {
        var unneeded = await database.ReadAsync(async db =>
        {
            var discarded = await db.Set<StoredFile>().Where(file => file.State == StoredState.Discarded).ToListAsync();
            var uses = discarded.Count == 0 ? [] : await FileUse.LoadAllAsync(db);
            return discarded.FindAll(file => !uses.Exists(use => use.Holds(file)));
        });
        if (unneeded.Count == 0)
            return;

        unneeded.ForEach(root.Delete);
        var keys = unneeded.ConvertAll(file => file.Key);
        await database.WriteAsync(db =>
            db.Set<StoredFile>().Where(file => EF.Parameter(keys).Contains(file.Key)).ExecuteDeleteAsync()
        );
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Period, clock);
        for (var sweeps = 0; await timer.WaitForNextTickAsync(stoppingToken); sweeps++)
        {
            try
            {
                if (sweeps % SweepsPerSearch == 0)
                    await DiscardAbandonedAsync();

                await DeleteDiscardedAsync();
            }
            catch (Exception error)
            {
                LogFailure(logger, error.GetBaseException().Message);
            }
        }
    }

    [LoggerMessage(
        LogLevel.Warning,
        "Deleted files could not be cleared from the disk, and will be tried again: {Cause}"
    )]
    private static partial void LogFailure(ILogger logger, string cause);
}
