using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Alerts;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Jobs.Sql;
using Portal.Core.Persistence;
using Portal.Core.SavedJobs.Runs;
using Portal.Core.SavedJobs.Schedules;

namespace Portal.Core.SavedJobs;

/// <param name="Change">"created", "changed" or "unchanged".</param>
internal sealed record SaveResult(SavedJob Saved, string Change);

/// <summary>Creates, revises and deletes saved jobs.</summary>
internal sealed class SavedJobStore(
    SavedJobWriter writer,
    SavedJobAccess access,
    SavedJobRules rules,
    SavedJobLinks links,
    IAlertTargets alertTargets,
    JobPlanner planner,
    TimeProvider clock
)
{
    public const string Created = "created";
    public const string Changed = "changed";
    public const string Unchanged = "unchanged";

    public static void RequireRevision(SavedJob saved, int? basedOn)
    {
        if (basedOn is null || basedOn == saved.Revision)
            return;

        var message =
            basedOn == 0
                ? IdIsTaken(saved.Id)
                : $"`{saved.Id}` was changed meanwhile, and is now at revision {saved.Revision}, not {basedOn}. Nothing was saved: read it again, and make your change there.";
        throw new PortalException(Refusal.Conflict, message);
    }

    /// <param name="id">Null makes one up from the name, for a new saved job.</param>
    public async Task<SaveResult> SaveAsync(Caller caller, string? id, SavedJobDraft draft)
    {
        caller.Require(Role.Analyst, "save a job");
        if (id is not null && !SavedJobIds.IsValid(id))
            throw new PortalException(Refusal.Invalid, SavedJobIds.Malformed(id));

        if (FieldRules.MistakeInText(draft.Note ?? "", Limits.Uri) is { } mistake)
            throw FieldRules.Refuse([new Problem("note", mistake)]);

        var definition = await rules.AcceptAsync(caller, draft.Definition);
        return await writer.WriteAsync(caller, async db =>
        {
            var existing = id is null ? null : await FindToChangeAsync(db, caller, id, draft.BasedOn);
            var saved = existing
                ?? await AddAsync(db, caller, id ?? await SavedJobIds.MakeUpAsync(db, definition.Name));
            var before = await SavedJobShares.DefinitionOfAsync(db, saved);

            await CheckNewAlertsAsync(db, saved, definition);
            await links.ReplaceAsync(db, caller, saved, definition.After);
            await SavedJobShares.ReplaceAsync(db, saved, definition.Share);
            var after = definition with
            {
                Files = await StoreFilesAsync(db, saved, definition.Files, draft),
                Share = await SavedJobShares.ReadAsync(db, saved),
            };
            if (JsonColumns.Serialize(before) == JsonColumns.Serialize(after))
                return new SaveResult(saved, Unchanged);

            await CheckSqlAsync(db, saved, after, draft);
            await RescheduleAsync(db, saved, after.Schedule);
            saved.LimitTrust(caller.IsAdmin ? draft.Trust : Trust.Analyst);
            db.Add(saved.Revise(after, caller.Name, draft.Note, clock.GetUtcNow()));
            await RunBook.ReviewAllAsync(db, saved);

            var change = existing is null ? Created : Changed;
            writer.Audit(db, caller, saved, change, $"Revision {saved.Revision}{SharesIfChanged(before, after)}");
            return new SaveResult(saved, change);
        });
    }

    /// <summary>Its jobs stay, and those that run go on.</summary>
    public Task DeleteAsync(Caller caller, string id) =>
        writer.ControlAsync(caller, id, "delete it", async (db, saved) =>
        {
            if (await db.After(saved.Number).ToListAsync() is [var next, ..] needing)
            {
                var more = needing.Count > 1 ? $", and {needing.Count - 1} more" : "";
                var message =
                    $"`{id}` must succeed before `{next.Id}`, which belongs to {next.OwnerName}{more}. Its owner or an admin must take it out of `after` there first.";
                throw new PortalException(Refusal.Conflict, message);
            }

            writer.Audit(db, caller, saved, "deleted", $"{saved.Definition.Name}, owned by {saved.OwnerName}");
            return db.Remove(saved);
        });

    private static string IdIsTaken(string id) => $"The id `{id}` is taken by another saved job: choose another.";

    private static string SharesIfChanged(SavedJobDefinition before, SavedJobDefinition after) =>
        before.Share.SequenceEqual(after.Share)
            ? ""
            : $", shared with {Wording.List([.. after.Share.Select(share => $"{share.With} to {share.May}").DefaultIfEmpty("nobody")])}";

    private static async Task<SavedJob> AddAsync(PortalDb db, Caller caller, string id)
    {
        var saved = new SavedJob { Id = id };
        saved.GiveTo(Identity.Of(caller));
        db.Add(saved);

        // Now, since its other rows need its number.
        await db.SaveChangesAsync();
        return saved;
    }

    /// <returns>The files, with the sizes of what is stored.</returns>
    private static async Task<List<SavedFile>> StoreFilesAsync(
        PortalDb db,
        SavedJob saved,
        IReadOnlyList<SavedFile> files,
        SavedJobDraft draft
    )
    {
        var hashes = files.Select(file => file.Sha256).ToList();
        var sizes = await db.Set<SavedJobContent>()
            .Where(content => content.SavedJobNumber == saved.Number && EF.Parameter(hashes).Contains(content.Sha256))
            .GroupBy(content => content.Sha256)
            .Select(parts => new { Sha256 = parts.Key, Length = parts.Sum(part => part.Bytes.Length) })
            .ToDictionaryAsync(content => content.Sha256, content => content.Length);
        foreach (var file in files.Where(file => !sizes.ContainsKey(file.Sha256)))
        {
            var bytes = draft.Contents.GetValueOrDefault(file.Sha256)
                ?? throw new PortalException(
                    Refusal.Invalid,
                    $"The saved job has no file with the `sha256` given for `{file.Name}`: send its content."
                );
            foreach (var (number, part) in bytes.Chunk(SavedJobContent.MaxBytes).DefaultIfEmpty([]).Index())
                db.Add(new SavedJobContent(saved.Number, file.Sha256, number, part));

            sizes[file.Sha256] = bytes.Length;
        }

        List<SavedFile> stored = [.. files.Select(file => file with { Size = sizes[file.Sha256] })];
        return stored.Sum(file => file.Size) <= SavedJobDraft.MaxFileBytes ? stored : throw SavedJobDraft.TooLarge();
    }

    private async Task<SavedJob?> FindToChangeAsync(PortalDb db, Caller caller, string id, int? basedOn)
    {
        if (await access.FindAsync(db, caller, id) is { } opened)
        {
            RequireRevision(opened.ToControl("change it"), basedOn);
            return opened.Saved;
        }

        if (await db.Set<SavedJob>().AnyAsync(other => other.Id == id))
            throw new PortalException(Refusal.Forbidden, IdIsTaken(id));

        return basedOn > 0
            ? throw new PortalException(
                Refusal.Conflict,
                $"`{id}` was deleted meanwhile, so there is no revision {basedOn} to change."
            )
            : null;
    }

    /// <summary>Refuses a misplaced placeholder. One that still lacks its parameter is left to the forecast.</summary>
    private async Task CheckSqlAsync(PortalDb db, SavedJob saved, SavedJobDefinition definition, SavedJobDraft draft)
    {
        if (definition.Workflow is not null || definition.Files.Count == 0)
            return;

        var files = definition.Files.Select(file => new AttachedFile(file.Name, file.Size, async () =>
            draft.Contents.GetValueOrDefault(file.Sha256) ?? await db.ReadAsync(saved, file)
        ));
        await SqlScripts.ReadAsync(planner.FindCommand(definition.Request), files).CountAsync();
    }

    /// <summary>A target that has stopped working does not stand in the way of another change. The forecast names it.</summary>
    private async Task CheckNewAlertsAsync(PortalDb db, SavedJob saved, SavedJobDefinition definition)
    {
        var hasNewTarget = definition.Alerts.Any(rule => saved.Definition.Alerts.All(earlier => earlier.To != rule.To));
        if (hasNewTarget)
            (await alertTargets.CheckAsync(db, definition.Alerts, saved.Owner)).ThrowIfAny();
    }

    private async Task RescheduleAsync(PortalDb db, SavedJob saved, Schedule? schedule)
    {
        var earlier = saved.Definition.Schedule;
        if ((earlier?.Cron, earlier?.Zone) == (schedule?.Cron, schedule?.Zone))
            return;

        var now = clock.GetUtcNow();
        await new RunBook(db, saved, now).SkipOccurrencesAsync(
            saved.PausedFor ?? "Its schedule was changed before it could start."
        );
        saved.NextTime = schedule?.ToTimetable().NextAfter(now);
    }
}
