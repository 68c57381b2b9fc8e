using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Persistence;
using Portal.Core.SavedJobs.Runs;

namespace Portal.Core.SavedJobs;

/// <summary>Pauses and resumes saved jobs, and changes whose they are.</summary>
internal sealed class SavedJobControl(SavedJobWriter writer, SavedJobAccess access, TimeProvider clock)
{
    /// <summary>Nothing of it starts by itself until it is resumed. It can still be run by hand.</summary>
    public Task PauseAsync(Caller caller, string id) => writer.ControlAsync(caller, id, "pause it", (db, saved) =>
        {
            // An admin's pause also says that they have seen Portal's.
            if (!saved.IsPaused || saved.NeedsAdmin)
            {
                saved.Pause($"{caller.Name} paused it.");
                writer.Audit(db, caller, saved, "paused");
            }

            return Task.FromResult(saved);
        });

    /// <summary>The occurrences of the pause are listed as skipped. A backfill can run them.</summary>
    public Task ResumeAsync(Caller caller, string id) =>
        writer.ControlAsync(caller, id, "resume it", async (db, saved) =>
        {
            if (saved.PausedFor is not { } reason)
                return saved;

            await SavedJobAccess.GetOwnerAsync(db, saved);
            var now = clock.GetUtcNow();
            await new RunBook(db, saved, now).SkipOccurrencesAsync($"It was paused. {reason}");
            saved.NextTime = saved.Definition.Schedule?.ToTimetable().NextAfter(now);
            saved.Resume();
            writer.Audit(db, caller, saved, "resumed");
            return saved;
        });

    /// <param name="revision">The one that the caller has read, since it will run with their secrets. Null for any.</param>
    public Task TakeOverAsync(Caller caller, string id, int? revision) => writer.WriteAsync(caller, async db =>
        {
            caller.Require(Role.Analyst, "take a saved job over");
            var opened = await access.OpenAsync(db, caller, id);
            if (opened.Saved.OwnerKey == caller.Key)
                return opened;

            if (!opened.Rights.TakesOver)
                throw opened.Forbidden("Only somebody who may edit it can take it over.");

            SavedJobStore.RequireRevision(opened.Saved, revision);
            await GiveAsync(db, caller, opened.Saved, caller, "Took it over");
            return opened;
        });

    /// <summary>
    /// An admin gives it to them at once. Its owner can only offer it, since nobody else may choose what runs with another's
    /// secrets: they get the right to edit it, and are asked to take it over.
    /// </summary>
    /// <returns>Whether it is theirs now.</returns>
    public Task<bool> HandOverAsync(Caller caller, string id, string to) =>
        writer.ControlAsync(caller, id, "hand it over", async (db, saved) =>
        {
            var heir = await FindHeirAsync(db, saved, to);
            if (caller.IsAdmin)
            {
                await GiveAsync(db, caller, saved, heir, $"Handed it over to {heir.Name}");
                return true;
            }

            saved.OfferedTo = heir.Key;
            await ReviseAsync(db, caller, saved, Identity.Of(heir), $"Offered it to {heir.Name}");
            return false;
        });

    private static async Task<Caller> FindHeirAsync(PortalDb db, SavedJob saved, string label)
    {
        var named = (await db.ResolveGranteesAsync([label]))[0];
        var heir = named.IsTeam() ? null : await db.FindCallerAsync(named, Role.Admin);
        if (heir is not { Role: >= Role.Analyst })
        {
            throw new PortalException(
                Refusal.Invalid,
                $"Only an analyst or an admin can own a saved job, and {named.Mention()} is neither."
            );
        }

        return heir.Key != saved.OwnerKey
            ? heir
            : throw new PortalException(Refusal.Invalid, $"It belongs to {heir.Name} already.");
    }

    /// <summary>The owner before keeps the right to edit it, and so to take it back.</summary>
    private async Task GiveAsync(PortalDb db, Caller caller, SavedJob saved, Caller owner, string note)
    {
        var earlier = (await db.LoadGranteesAsync([saved.OwnerKey])).SingleOrDefault();
        saved.GiveTo(Identity.Of(owner));
        saved.LimitTrust(owner.IsAdmin ? Trust.Admin : Trust.Analyst);
        if (saved.NeedsAdmin)
            saved.Pause($"It was paused before it went to {owner.Name}.");

        await ReviseAsync(db, caller, saved, earlier, note);
    }

    private async Task ReviseAsync(PortalDb db, Caller caller, SavedJob saved, Identity? editor, string note)
    {
        var shares = await SavedJobShares.ReadAsync(db, saved);
        if (editor is not null)
            shares.Add(new SavedShare(editor.Label(), SavedShare.Edit));

        await SavedJobShares.ReplaceAsync(db, saved, shares);
        db.Add(saved.Revise(await SavedJobShares.DefinitionOfAsync(db, saved), caller.Name, note, clock.GetUtcNow()));
        writer.Audit(db, caller, saved, "changed", note);
    }
}
