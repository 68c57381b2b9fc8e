using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Search;
using Portal.Core.Persistence;

namespace Portal.Core.SavedJobs;

/// <summary>Stores whom a saved job is shared with.</summary>
internal static class SavedJobShares
{
    /// <summary>Under their present names.</summary>
    public static async Task<List<SavedShare>> ReadAsync(PortalDb db, SavedJob saved)
    {
        var grantees = await db.LoadGranteesAsync([.. saved.Grants.Select(grant => grant.GranteeKey)]);
        return
        [
            .. from grantee in grantees
            from right in SavedShare.Rights
            where saved.Grants.Exists(grant => grant.GranteeKey == grantee.Key && grant.May == right)
            select new SavedShare(grantee.Label(), right),
        ];
    }

    /// <summary>The definition, with whom it is shared with now.</summary>
    public static async Task<SavedJobDefinition> DefinitionOfAsync(PortalDb db, SavedJob saved) =>
        saved.Definition with
        {
            Share = await ReadAsync(db, saved),
        };

    /// <summary>Those who may view it now read its earlier runs too, and those who no longer may do not.</summary>
    public static async Task ReplaceAsync(PortalDb db, SavedJob saved, IReadOnlyList<SavedShare> shares)
    {
        // All at once first, so that every unknown name is reported.
        await db.ResolveGranteesAsync([.. shares.Select(share => share.With)]);
        var wanted = new HashSet<(string Key, string May)>();
        foreach (var share in shares)
            wanted.Add(((await db.ResolveGranteesAsync([share.With]))[0].Key, share.May));

        wanted.RemoveWhere(grant => grant.Key == saved.OwnerKey);
        var before = SavedJobAccess.ReadersOf(saved);
        saved.Grants.RemoveAll(grant => !wanted.Remove((grant.GranteeKey, grant.May)));
        saved.Grants.AddRange(wanted.Select(grant => new SavedJobGrant(grant.Key, grant.May)));

        var after = SavedJobAccess.ReadersOf(saved);
        foreach (var key in before.Except(after).Where(key => key != saved.OwnerKey))
            await db.RemoveReaderAsync(RunsOf(db, saved).Where(job => job.StarterKey != key), key);

        foreach (var key in after.Except(before))
            await AddReaderAsync(db, saved, key);
    }

    /// <summary>Without those of an earlier owner, which had that one's secrets, and are not this one's to share.</summary>
    private static IQueryable<Job> RunsOf(PortalDb db, SavedJob saved) =>
        db.Set<Job>().Where(job => job.SavedJobNumber == saved.Number && job.OwnerKey == saved.OwnerKey);

    /// <summary>By SQL, since there may be very many runs. They have few different lists of readers.</summary>
    private static async Task AddReaderAsync(PortalDb db, SavedJob saved, string key)
    {
        var runs = RunsOf(db, saved)
            .Where(job => !job.Terms.Any(term => term.Kind == TermKind.Reader && term.Text == key));
        foreach (var readers in await runs.Select(job => job.SharedWith).Distinct().ToListAsync())
        {
            IReadOnlyList<string> more = [.. readers ?? [], key];
            await runs.Where(job => job.SharedWith == readers)
                .ExecuteUpdateAsync(set => set.SetProperty(job => job.SharedWith, more));
        }

        const string Reader = nameof(TermKind.Reader);
        await db.Database.ExecuteSqlAsync(
            $"""
            INSERT INTO "JobTerms" ("JobNumber", "Kind", "Text", "Created", "Name", "SharedStart")
            SELECT "Number", {Reader}, {key}, "Created", "SortName", 0 FROM "Jobs"
            WHERE "SavedJobNumber" = {saved.Number} AND "OwnerKey" = {saved.OwnerKey} AND NOT EXISTS (
              SELECT 1 FROM "JobTerms" WHERE "JobNumber" = "Number" AND "Kind" = {Reader} AND "Text" = {key})
            """
        );
    }
}
