using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Persistence;

namespace Portal.Core.SavedJobs;

/// <summary>Stores what a saved job runs after.</summary>
internal sealed class SavedJobLinks(SavedJobAccess access)
{
    /// <summary>Call it under the lock of <see cref="Jobs.JobTransactions"/>, so that no two changes make a cycle together.</summary>
    public async Task ReplaceAsync(PortalDb db, Caller caller, SavedJob saved, IReadOnlyList<string> after)
    {
        if (after.SequenceEqual(saved.Definition.After))
            return;

        var before = new List<SavedJob>();
        foreach (var id in after)
            before.Add(await FindAsync(db, caller, saved, id));

        await db.Set<SavedJobLink>().Where(link => link.SavedJobNumber == saved.Number).ExecuteDeleteAsync();
        var links = await db.LoadPipelineAsync([saved.Number, .. before.Select(other => other.Number)]);
        foreach (var other in before)
        {
            if (Pipelines.FindPath(links, other.Number, saved.Number) is { } path)
                throw await CycleAsync(db, saved, path);
        }

        var added = before.ConvertAll(other => new SavedJobLink(saved.Number, other.Number));
        var members = links
            .Concat(added)
            .SelectMany(link => new[] { link.SavedJobNumber, link.AfterNumber })
            .Distinct();
        if (members.Count() > Pipelines.MaxSavedJobs)
            throw Refuse($"A pipeline may have {Pipelines.MaxSavedJobs} saved jobs, and this would make it larger.");

        db.AddRange(added);
    }

    private static async Task<PortalException> CycleAsync(PortalDb db, SavedJob saved, List<long> path)
    {
        var ids = await db.Set<SavedJob>()
            .Where(other => path.Contains(other.Number))
            .ToDictionaryAsync(other => other.Number, other => other.Id);
        var chain = string.Join(", which runs after ", path.Select(number => $"`{ids[number]}`"));
        return Refuse(
            $"That would be a cycle, and nothing in it could ever start: `{saved.Id}` would run after {chain}."
        );
    }

    private static PortalException Refuse(string message) =>
        new(Refusal.Invalid, message) { Problems = [new Problem(SavedJobRules.AfterField, message)] };

    private async Task<SavedJob> FindAsync(PortalDb db, Caller caller, SavedJob saved, string id)
    {
        // One that it names already may stay. The forecast says if its owner can no longer read that one's runs.
        if (saved.Definition.After.Contains(id))
            return await db.Set<SavedJob>().SingleAsync(other => other.Id == id);

        return await access.FindAsync(db, caller, id) is { Rights.Views: true } opened
            ? opened.Saved
            : throw Refuse(
                $"There is no saved job {Wording.Quote(id)} that you may view: check its id, or ask its owner to share it."
            );
    }
}
