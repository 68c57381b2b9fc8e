using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Portal.Core.Persistence;

namespace Portal.Core.Jobs;

/// <summary>
/// Runs changes that span several jobs, such as releasing those that waited or starting a batch's rows. Only one runs
/// at a time on all nodes together, so each can count on what it reads.
/// </summary>
internal sealed class JobTransactions(Database database, JobEndings endings, JobFeed feed)
{
    /// <summary>Waits for the turn of the transaction that <paramref name="db"/> is in.</summary>
    public static Task LockAsync(PortalDb db) =>
        db.Set<JobTransactionLock>().ExecuteUpdateAsync(set => set.SetProperty(row => row.Id, row => row.Id));

    /// <param name="work">Runs again if a job that it changes has meanwhile moved on, as by a claim or a kill.</param>
    public async Task<T> RunAsync<T>(Func<JobTransaction, Task<T>> work)
    {
        while (true)
        {
            try
            {
                return await database.WriteAsync(db => CommitAsync(db, work));
            }
            catch (DbUpdateConcurrencyException)
            {
                // Nothing was saved.
            }
        }
    }

    private async Task<T> CommitAsync<T>(PortalDb db, Func<JobTransaction, Task<T>> work)
    {
        await using var scope = await db.Database.BeginTransactionAsync();
        await LockAsync(db);

        var transaction = new JobTransaction(db, endings);
        var result = await work(transaction);
        await transaction.SaveAsync();
        await scope.CommitAsync();

        foreach (var job in transaction.Changed)
            feed.Publish(job);
        return result;
    }
}

/// <summary>One run of <see cref="JobTransactions"/>.</summary>
internal sealed class JobTransaction(PortalDb db, JobEndings endings)
{
    private readonly HashSet<Job> _changed = [];

    public PortalDb Db => db;

    public IQueryable<Job> Jobs => db.Set<Job>();

    public IEnumerable<Job> Changed => _changed.OrderBy(job => job.Number);

    /// <summary>Whether an error lies in the work itself, so that waiting for the database or the disk is no use.</summary>
    public bool WouldRecur(Exception error) =>
        error is DbUpdateException failedSave ? db.IsDuplicate(failedSave) : StorageFaults.Explain(error) is null;

    /// <summary>Makes the changes so far visible to the transaction's queries. A job must be saved before it ends.</summary>
    public async Task SaveAsync()
    {
        foreach (
            var entry in db.ChangeTracker.Entries<Job>().Where(entry => entry.State != EntityState.Unchanged).ToList()
        )
        {
            _changed.Add(entry.Entity);
            var hasJustEnded =
                entry.Entity.State.IsFinal() && !entry.Property(job => job.State).OriginalValue.IsFinal();
            if (hasJustEnded && await endings.AddAsync(db, entry.Entity) is { } next)
                _changed.Add(next);
        }

        await db.SaveChangesAsync();
    }
}

/// <summary>The one row that a transaction updates to take its turn.</summary>
internal sealed record JobTransactionLock(int Id);

internal sealed class JobTransactionLockTable : IEntityTypeConfiguration<JobTransactionLock>
{
    public void Configure(EntityTypeBuilder<JobTransactionLock> builder)
    {
        builder.ToTable("JobTransactionLock").HasData(new JobTransactionLock(1));
        builder.Property(row => row.Id).ValueGeneratedNever();
    }
}
