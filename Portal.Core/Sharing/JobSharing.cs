using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Portal.Core.Access;
using Portal.Core.Audit;
using Portal.Core.Auth;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Search;
using Portal.Core.Persistence;

namespace Portal.Core.Sharing;

/// <summary>Gets the present readers, as <c>team:data</c>, and returns the new ones. It runs in the transaction.</summary>
internal delegate IEnumerable<string> ShareEdit(IReadOnlyList<string> readers);

/// <summary>Says and changes who may read a job besides its owner.</summary>
internal sealed class JobSharing(
    Database database,
    JobQueries jobs,
    DefaultShares defaults,
    RightsWriter writer,
    AuditLog audit,
    IOptions<AccessOptions> access
)
{
    private const int MaxSuggestions = 500;

    public async Task<List<Identity>> ReadAsync(Caller caller, string jobId)
    {
        var job = await jobs.OpenAsync(caller, jobId);
        return await database.ReadAsync(db => db.LoadGranteesAsync(job.SharedWith));
    }

    /// <summary>Everybody who can open a link to the job, in words.</summary>
    public string DescribeAudience(Caller caller, Job job, IReadOnlyList<Identity> readers)
    {
        var owner = job.OwnerKey == caller.Key ? "you" : job.User;
        string[] roles = access.Value.AnalystsReadAllJobs ? ["all analysts", "admins"] : ["admins"];
        return $"Only {Wording.List([owner, .. readers.Select(Grantees.Mention), .. roles])} can open the link to this job.";
    }

    /// <summary>It holds for all attempts of the job, and for a batch with all of its rows.</summary>
    /// <returns>The readers afterwards.</returns>
    public async Task<List<Identity>> ChangeAsync(Caller caller, string jobId, ShareEdit edit)
    {
        var found = await jobs.GetAsync(caller, jobId);
        caller.RequireControlOf(found, "share it");
        return await writer.WriteAsync(caller, async db =>
        {
            // Two changes on different nodes follow each other, and no attempt or row is added meanwhile.
            await JobTransactions.LockAsync(db);
            await FamilyOf(db, found.RootNumber)
                .ExecuteUpdateAsync(set => set.SetProperty(job => job.OwnerKey, job => job.OwnerKey));

            var row = db.Set<Job>().Where(job => job.Number == found.RootNumber);
            var job = await row.Include(job => job.Terms.Where(term => term.Kind == TermKind.Reader))
                .SingleOrDefaultAsync()
                ?? throw new PortalException(Refusal.NotFound, $"The job `{jobId}` has just been cleaned up.");

            var (before, after) = await EditAsync(db, job.SharedWith, job.OwnerKey, edit);
            job.ShareWith(after.ConvertAll(reader => reader.Key));
            if (job.IsBatch || job.IsRetried)
                await CopyReadersAsync(db, job);
            if (!before.SequenceEqual(after))
                audit.Add(db, caller, ShareAudit.OfJob(job, before, after));

            return after;
        });
    }

    /// <summary>Whom the caller's new jobs are shared with, unless their request says otherwise.</summary>
    public Task<List<Identity>> ReadDefaultAsync(Caller caller) =>
        database.ReadAsync(db => defaults.ReadAsync(db, caller.Key));

    /// <summary>Jobs that exist stay as they are.</summary>
    public Task<List<Identity>> ChangeDefaultAsync(Caller caller, ShareEdit edit) =>
        writer.WriteAsync(caller, async db =>
        {
            var account = await Accounts.GetOwnAsync(db, caller);
            var (before, after) = await EditAsync(db, account.DefaultShares, caller.Key, edit);
            defaults.Set(account, after);
            if (!before.SequenceEqual(after))
                audit.Add(db, caller, ShareAudit.OfDefault(account, before, after));

            return after;
        });

    /// <summary>Names to offer. A runner, who sees no list of other people's jobs, gets only the teams.</summary>
    public Task<List<string>> SuggestAsync(Caller caller) =>
        database.ReadAsync(async db =>
        {
            var teams = await db.Set<Team>().ToIdentitiesAsync();
            var people = await db.Set<Account>()
                .Where(account => caller.SeesAllJobs() && account.Key != caller.Key && account.Role != null)
                .OrderBy(account => account.FoldedName)
                .Take(MaxSuggestions)
                .ToIdentitiesAsync();
            return teams.Concat(people).Select(Grantees.Label).ToList();
        });

    /// <summary>A job with all of its attempts and rows.</summary>
    private static IQueryable<Job> FamilyOf(PortalDb db, long root) =>
        db.Set<Job>().Where(job => job.Number == root || job.FirstAttemptNumber == root || job.BatchNumber == root);

    /// <summary>By SQL, since a batch may have very many rows.</summary>
    private static async Task CopyReadersAsync(PortalDb db, Job root)
    {
        var others = FamilyOf(db, root.Number).Where(job => job.Number != root.Number);
        await others.ExecuteUpdateAsync(set => set.SetProperty(job => job.SharedWith, root.SharedWith));
        await others.SelectMany(job => job.Terms).Where(term => term.Kind == TermKind.Reader).ExecuteDeleteAsync();
        foreach (var key in root.SharedWith ?? [])
        {
            await db.Database.ExecuteSqlAsync(
                $"""
                INSERT INTO "JobTerms" ("JobNumber", "Kind", "Text", "Created", "Name", "SharedStart")
                SELECT "Number", {nameof(TermKind.Reader)}, {key}, "Created", "SortName", 0 FROM "Jobs"
                WHERE "FirstAttemptNumber" = {root.Number} OR "BatchNumber" = {root.Number}
                """
            );
        }
    }

    private static async Task<(List<Identity> Before, List<Identity> After)> EditAsync(
        PortalDb db,
        IReadOnlyList<string>? storedKeys,
        string ownerKey,
        ShareEdit edit
    )
    {
        var before = await db.LoadGranteesAsync(storedKeys);
        var named = await db.ResolveGranteesAsync([.. edit(before.ConvertAll(Grantees.Label))]);
        var keys = named.Select(reader => reader.Key).Where(key => key != ownerKey);
        return (before, await db.LoadGranteesAsync([.. keys]));
    }
}
