using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Persistence;

namespace Portal.Core.SavedJobs;

/// <summary>What one caller may do with one saved job.</summary>
/// <param name="Views">They see its definition and all its runs.</param>
/// <param name="Runs">They see its form, and the runs that they started.</param>
/// <param name="Controls">They change it as it is, which only its owner and admins may.</param>
internal sealed record SavedJobRights(bool Views, bool Runs, bool TakesOver, bool Controls);

/// <summary>A saved job, as a caller has opened it.</summary>
internal sealed record OpenedSavedJob(SavedJob Saved, SavedJobRights Rights)
{
    public SavedJob ToView() =>
        Rights.Views
            ? Saved
            : throw Forbidden($"It is shared with you only to run: ask {Saved.OwnerName} to let you view it.");

    public SavedJob ToRun() =>
        Rights.Runs
            ? Saved
            : throw Forbidden($"It is shared with you only to view: ask {Saved.OwnerName} to let you run it.");

    /// <param name="action">Completes "Only its owner or an admin may ...".</param>
    public SavedJob ToControl(string action) =>
        Rights.Controls
            ? Saved
            : throw Forbidden(
                $"Only its owner or an admin may {action}{(Rights.TakesOver ? ": take it over first, and it runs as you" : "")}."
            );

    public PortalException Forbidden(string rule) =>
        new(Refusal.Forbidden, $"The saved job `{Saved.Id}` belongs to {Saved.OwnerName}. {rule}");
}

/// <summary>The one rule for who may see, run and change a saved job.</summary>
internal sealed class SavedJobAccess(IOptions<AccessOptions> options)
{
    /// <summary>The owner with the rights of now, in no higher role than the saved job is trusted with.</summary>
    /// <exception cref="PortalException">They may no longer run a job of their own.</exception>
    public static async Task<Caller> GetOwnerAsync(PortalDb db, SavedJob saved) =>
        await db.FindCallerAsync(saved.Owner, saved.Trust == Trust.Admin ? Role.Admin : Role.Analyst) switch
        {
            null => throw new PortalException(
                Refusal.Forbidden,
                $"Its owner, {saved.OwnerName}, no longer has access to Portal."
            ),
            { Role: < Role.Analyst } => throw new PortalException(
                Refusal.Forbidden,
                $"Its owner, {saved.OwnerName}, is no longer an analyst."
            ),
            var owner => owner,
        };

    /// <summary>The keys of those who read all its runs.</summary>
    public static List<string> ReadersOf(SavedJob saved) =>
        [.. saved.Grants.Where(grant => grant.May != SavedShare.Run).Select(grant => grant.GranteeKey).Distinct()];

    /// <summary>Those that the caller may view or run, with their grants.</summary>
    public IQueryable<SavedJob> VisibleTo(PortalDb db, Caller caller)
    {
        var all = db.Set<SavedJob>().Include(saved => saved.Grants);
        var keys = caller.ReaderKeys();
        return ViewsAll(caller)
            ? all
            : all.Where(saved =>
                saved.OwnerKey == caller.Key || saved.Grants.Any(grant => keys.Contains(grant.GranteeKey))
            );
    }

    public async Task<OpenedSavedJob?> FindAsync(PortalDb db, Caller caller, string id) =>
        SavedJobIds.IsValid(id)
        && await VisibleTo(db, caller).SingleOrDefaultAsync(found => found.Id == id) is { } saved
            ? Open(caller, saved)
            : null;

    public async Task<OpenedSavedJob> OpenAsync(PortalDb db, Caller caller, string id) =>
        await FindAsync(db, caller, id)
        ?? throw new PortalException(
            Refusal.NotFound,
            $"There is no saved job {Wording.Quote(id)}, or it is not shared with you."
        );

    /// <param name="saved">Loaded with its grants.</param>
    public OpenedSavedJob Open(Caller caller, SavedJob saved)
    {
        var keys = caller.ReaderKeys();
        var granted = saved
            .Grants.Where(grant => keys.Contains(grant.GranteeKey))
            .Select(grant => grant.May)
            .ToHashSet();
        var isOwner = saved.OwnerKey == caller.Key;
        var edits = isOwner || caller.IsAdmin || granted.Contains(SavedShare.Edit);
        var isAnalyst = caller.Role >= Role.Analyst;
        var rights = new SavedJobRights(
            Views: edits || granted.Contains(SavedShare.View) || ViewsAll(caller),
            Runs: edits || granted.Contains(SavedShare.Run),
            TakesOver: edits && isAnalyst && !isOwner,
            Controls: caller.IsAdmin || (isOwner && isAnalyst)
        );
        return new OpenedSavedJob(saved, rights);
    }

    private bool ViewsAll(Caller caller) => caller.ReadableJobs(options.Value) == JobScope.All;
}
