using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Persistence;

namespace Portal.Core.Jobs;

/// <summary>The rights behind a job that starts with nobody present, as they are now.</summary>
internal static class PresentRights
{
    /// <summary>The submission that the job's actor could make now.</summary>
    /// <exception cref="PortalException">They could make none.</exception>
    public static async Task<Submission> ResubmitAsync(this PortalDb db, Job job)
    {
        var owner = new Identity(job.OwnerKey, job.User);
        var asker = job.Details.Actor ?? owner;
        var actor = await db.FindCallerAsync(asker, job.Details.ActorRole ?? Role.Analyst) ?? throw Gone(asker);

        // An admin may submit for somebody who has no account.
        var hadAccount = owner.Key != asker.Key && owner != Identity.Named(owner.Name);
        if (hadAccount && await db.FindCallerAsync(owner, Role.Runner) is null)
            throw Gone(owner);

        return Submission.OfHeld(actor, job);
    }

    /// <summary>With whose rights a job waits for other jobs, and takes their files.</summary>
    public static async Task<Caller> ReaderForAsync(this PortalDb db, Submission submission, Identity owner)
    {
        if (submission.Trust == Trust.Admin || owner.Key == submission.Actor.Key)
            return submission.ActorRights;

        return await db.FindCallerAsync(owner, Role.Analyst) ?? new Caller(owner.Key, owner.Name, Role.Runner);
    }

    /// <summary>Null for somebody who was removed, or whose last sign-in was refused.</summary>
    public static async Task<Caller?> FindCallerAsync(this PortalDb db, Identity who, Role most)
    {
        var caller =
            who.Key == Caller.BuiltInAdmin.Key
                ? Caller.BuiltInAdmin with
                {
                    Role = most,
                }
                : (await db.Set<Account>().AsNoTracking().SingleOrDefaultAsync(account => account.Key == who.Key))?.As(
                    most
                );
        return caller is null or { IsAdmin: true } ? caller : caller with { Teams = await db.TeamsOfAsync(who.Key) };
    }

    private static PortalException Gone(Identity who) =>
        new(Refusal.Forbidden, $"It was not started, since {who.Name} no longer has access to Portal.");
}
