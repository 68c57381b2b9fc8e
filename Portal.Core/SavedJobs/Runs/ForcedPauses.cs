using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;
using Portal.Core.Access;
using Portal.Core.Audit;
using Portal.Core.Notifications;
using Portal.Core.Persistence;

namespace Portal.Core.SavedJobs.Runs;

/// <summary>Pauses a saved job that cannot go on, and tells the admins: on their pages, in the audit log and by mail.</summary>
internal sealed partial class ForcedPauses(
    AuditLog audit,
    MailSender mail,
    TimeProvider clock,
    ILogger<ForcedPauses> logger
)
{
    private static readonly Identity Server = new("server:schedules", "Portal");

    /// <summary>The keys of those who own a saved job that starts by itself, and may no longer run one.</summary>
    public static async Task<List<string>> FindLostOwnersAsync(PortalDb db)
    {
        var owners = await Active(db).Select(saved => saved.OwnerKey).Distinct().ToListAsync();
        owners.Remove(Caller.BuiltInAdmin.Key);
        if (owners.Count == 0)
            return owners;

        var able = await db.Set<Account>()
            .Where(account =>
                EF.Parameter(owners).Contains(account.Key)
                && (account.Role == Role.Analyst || account.Role == Role.Admin)
            )
            .Select(account => account.Key)
            .ToListAsync();
        return [.. owners.Except(able)];
    }

    /// <returns>How many it looked at.</returns>
    public async Task<int> PauseThoseOfAsync(PortalDb db, List<string> ownerKeys)
    {
        var all = await Active(db).Where(saved => ownerKeys.Contains(saved.OwnerKey)).ToListAsync();
        foreach (var saved in all)
            await FindOwnerOrPauseAsync(db, saved);

        return all.Count;
    }

    /// <summary>Null if its owner may no longer run it.</summary>
    public async Task<Caller?> FindOwnerOrPauseAsync(PortalDb db, SavedJob saved)
    {
        try
        {
            var owner = await SavedJobAccess.GetOwnerAsync(db, saved);
            saved.GiveTo(Identity.Of(owner));
            return owner;
        }
        catch (PortalException lost)
        {
            await PauseAsync(db, saved, lost.Message);
            return null;
        }
    }

    public async Task PauseAsync(PortalDb db, SavedJob saved, string reason)
    {
        saved.Pause(reason, needsAdmin: true);
        LogPaused(saved.Id, reason);
        audit.Add(db, Server, new AuditEvent("paused", SavedJobWriter.AuditKind, saved.Id) { Note = reason });
        await RunAlerts.PausedAsync(
            db,
            saved,
            mail.IsEnabled ? await db.ListAdminEmailsAsync() : [],
            clock.GetUtcNow()
        );
    }

    private static IQueryable<SavedJob> Active(PortalDb db) =>
        db.Set<SavedJob>().Where(saved => saved.PausedFor == null && saved.IsAutomatic);

    [LoggerMessage(LogLevel.Warning, "The saved job {SavedJobId} is paused: {Reason}")]
    private partial void LogPaused(string savedJobId, string reason);
}
