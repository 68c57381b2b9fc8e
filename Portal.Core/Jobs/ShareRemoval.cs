using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Jobs.Search;
using Portal.Core.Persistence;

namespace Portal.Core.Jobs;

/// <summary>Takes a reader off many jobs. Call it inside a transaction, and save afterwards.</summary>
internal static class ShareRemoval
{
    /// <summary>Ends what is shared with an account that is removed. A later service of its name gets the same key.</summary>
    public static async Task RemoveReaderAsync(this PortalDb db, string readerKey)
    {
        await db.RemoveReaderAsync(db.Set<Job>(), readerKey);
        await db.Set<Job>()
            .Where(job => job.SavedJobNumber != null && job.StarterKey == readerKey)
            .ExecuteUpdateAsync(set => set.SetProperty(job => job.StarterKey, (string?)null));

        var accounts = await db.Set<Account>().Where(account => account.DefaultShares != null).ToListAsync();
        foreach (var account in accounts.Where(account => account.DefaultShares!.Contains(readerKey)))
            account.DefaultShares = Without(account.DefaultShares, readerKey);
    }

    public static async Task RemoveReaderAsync(this PortalDb db, IQueryable<Job> among, string readerKey)
    {
        var terms = db.Set<JobTerm>().SharedWithAny([readerKey]);
        var jobs = among.Where(job => terms.Select(term => term.JobNumber).Contains(job.Number));

        // There may be very many jobs, but they have few different lists.
        foreach (var readers in await jobs.Select(job => job.SharedWith).Distinct().ToListAsync())
        {
            var rest = Without(readers, readerKey);
            await jobs.Where(job => job.SharedWith == readers)
                .ExecuteUpdateAsync(set => set.SetProperty(job => job.SharedWith, rest));
        }

        await terms.Where(term => among.Any(job => job.Number == term.JobNumber)).ExecuteDeleteAsync();
    }

    private static List<string>? Without(IReadOnlyList<string>? keys, string removed) =>
        keys?.Where(key => key != removed).ToList() is [_, ..] rest ? rest : null;
}
