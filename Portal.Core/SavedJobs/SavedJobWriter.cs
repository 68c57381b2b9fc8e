using Portal.Core.Access;
using Portal.Core.Audit;
using Portal.Core.Auth;
using Portal.Core.Jobs;
using Portal.Core.Persistence;
using Portal.Core.SavedJobs.Runs;

namespace Portal.Core.SavedJobs;

/// <summary>
/// Runs each change of a saved job under the lock that its runs are started under, so a change and a start never cross, on
/// any node.
/// </summary>
internal sealed class SavedJobWriter(RightsWriter writer, SavedJobAccess access, SavedJobLoop loop, AuditLog audit)
{
    public const string AuditKind = "saved job";

    public async Task<T> WriteAsync<T>(Caller caller, Func<PortalDb, Task<T>> change)
    {
        var result = await writer.WriteAsync(caller, async db =>
        {
            await JobTransactions.LockAsync(db);
            return await change(db);
        });
        loop.Hurry();
        return result;
    }

    /// <summary>For a change that only the owner or an admin may make.</summary>
    /// <param name="action">Completes "Only its owner or an admin may ...".</param>
    public Task<T> ControlAsync<T>(Caller caller, string id, string action, Func<PortalDb, SavedJob, Task<T>> change) =>
        WriteAsync(caller, async db => await change(db, (await access.OpenAsync(db, caller, id)).ToControl(action)));

    public void Audit(PortalDb db, Caller caller, SavedJob saved, string action, string? note = null) =>
        audit.Add(db, caller, new AuditEvent(action, AuditKind, saved.Id) { Note = note });
}
