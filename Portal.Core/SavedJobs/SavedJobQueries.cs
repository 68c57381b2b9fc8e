using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Alerts;
using Portal.Core.Jobs;
using Portal.Core.Persistence;
using Portal.Core.SavedJobs.Runs;
using Portal.Core.SavedJobs.Schedules;

namespace Portal.Core.SavedJobs;

/// <summary>Which saved jobs to list.</summary>
internal sealed record SavedJobFilter
{
    /// <summary>A part of the name or the id.</summary>
    public string? Text { get; init; }

    public bool IsMine { get; init; }

    /// <summary>Only those that Portal has paused.</summary>
    public bool NeedsAdmin { get; init; }

    /// <summary>From 0.</summary>
    public int Page { get; init; }
}

/// <summary>A saved job as a list shows it.</summary>
/// <param name="Runs">The last few, newest first.</param>
/// <param name="Forecast">Null for a caller who may only run it, since it can name the owner's secrets and files.</param>
internal sealed record SavedJobSummary(
    SavedJob Saved,
    SavedJobRights Rights,
    IReadOnlyList<RunView> Runs,
    Forecast? Forecast
)
{
    /// <summary>Null while it is paused, or has no schedule.</summary>
    public DateTimeOffset? NextRun => Saved.IsPaused ? null : Saved.NextTime;
}

/// <param name="Refusal">Null if it would start.</param>
internal sealed record UpcomingRun(SavedJob Saved, string? Refusal);

/// <summary>Reads saved jobs for a caller.</summary>
internal sealed class SavedJobQueries(
    Database database,
    SavedJobAccess access,
    RunQueries runs,
    RunForecast forecasts,
    TimeProvider clock
)
{
    public const int PageSize = 50;
    public const int RunsInSummary = 12;

    private const int MaxOffered = 500;

    /// <summary>By name.</summary>
    public Task<(List<SavedJobSummary> Page, int Total)> ListAsync(Caller caller, SavedJobFilter filter) =>
        database.ReadAsync(async db =>
        {
            var matches = Filter(access.VisibleTo(db, caller), caller, filter);
            var skip = (int)Math.Clamp((long)filter.Page * PageSize, 0, int.MaxValue);
            var page = new List<SavedJobSummary>();
            var known = new Dictionary<long, Forecast>();
            foreach (
                var saved in await matches
                    .OrderBy(saved => saved.FoldedName)
                    .ThenBy(saved => saved.Number)
                    .Skip(skip)
                    .Take(PageSize)
                    .ToListAsync()
            )
            {
                page.Add(await SummariseAsync(db, caller, access.Open(caller, saved), known));
            }

            return (page, await matches.CountAsync());
        });

    /// <summary>The first few whose name or id holds the text.</summary>
    public Task<List<SavedJob>> FindAsync(Caller caller, string text, int take) =>
        database.ReadAsync(db =>
            Filter(access.VisibleTo(db, caller), caller, new SavedJobFilter { Text = text })
                .OrderBy(saved => saved.FoldedName)
                .Take(take)
                .ToListAsync()
        );

    /// <summary>The caller's own that start by themselves and are not paused, the soonest first, each with what would keep it from starting.</summary>
    public Task<List<UpcomingRun>> ListUpcomingAsync(Caller caller) =>
        database.ReadAsync(async db =>
        {
            var own = await db.Set<SavedJob>()
                .Where(saved => saved.PausedFor == null && saved.IsAutomatic && saved.OwnerKey == caller.Key)
                .OrderBy(saved => saved.NextTime == null)
                .ThenBy(saved => saved.NextTime)
                .Take(PageSize)
                .ToListAsync();
            var known = new Dictionary<long, Forecast>();
            var upcoming = new List<UpcomingRun>();
            foreach (var saved in own)
                upcoming.Add(new UpcomingRun(saved, (await forecasts.OfAsync(db, saved, known)).Refusal));

            return upcoming;
        });

    public Task<SavedJobSummary> GetAsync(Caller caller, string id) =>
        database.ReadAsync(async db => await SummariseAsync(db, caller, await access.OpenAsync(db, caller, id), []));

    /// <summary>Those that somebody has shared with the caller to run, or that the caller has shared so.</summary>
    public Task<List<SavedJob>> ListFormsAsync(Caller caller)
    {
        var keys = caller.ReaderKeys();
        return database.ReadAsync(db =>
            db.Set<SavedJob>()
                .Where(saved =>
                    saved.Grants.Any(grant =>
                        grant.May != SavedShare.View
                        && (
                            keys.Contains(grant.GranteeKey)
                            || (saved.OwnerKey == caller.Key && grant.May == SavedShare.Run)
                        )
                    )
                )
                .OrderBy(saved => saved.FoldedName)
                .Take(MaxOffered)
                .ToListAsync()
        );
    }

    /// <summary>Ids to offer for <c>after</c>.</summary>
    public Task<List<string>> SuggestIdsAsync(Caller caller) =>
        database.ReadAsync(db =>
            access
                .VisibleTo(db, caller)
                .OrderBy(saved => saved.Id)
                .Select(saved => saved.Id)
                .Take(MaxOffered)
                .ToListAsync()
        );

    /// <summary>The ids of those that Portal has paused. Empty for anybody but an admin.</summary>
    public async Task<List<string>> ListNeedingAdminAsync(Caller caller) =>
        caller.IsAdmin
            ? await database.ReadAsync(db =>
                db.Set<SavedJob>()
                    .Where(saved => saved.PausedFor != null && saved.NeedsAdmin)
                    .Select(saved => saved.Id)
                    .ToListAsync()
            )
            : [];

    /// <summary>The date that <c>today</c> stands for in a run that starts now.</summary>
    public Task<DateOnly> FindTodayAsync(SavedJob saved) =>
        database.ReadAsync(async db => (await db.FindZoneAsync(saved)).DateAt(clock.GetUtcNow()));

    /// <summary>The definition with its present shares, and the text of those of its files that are text, by name.</summary>
    public Task<(SavedJob Saved, SavedJobDefinition Definition, Dictionary<string, string> Texts)> ReadDefinitionAsync(
        Caller caller,
        string id
    ) =>
        database.ReadAsync(async db =>
        {
            var saved = (await access.OpenAsync(db, caller, id)).ToView();
            var texts = new Dictionary<string, string>();
            foreach (var file in saved.Definition.Files)
            {
                if (await db.ReadTextAsync(saved, file) is { } text)
                    texts[file.Name] = text;
            }

            return (saved, await SavedJobShares.DefinitionOfAsync(db, saved), texts);
        });

    public Task<byte[]> ReadFileAsync(Caller caller, string id, string name) =>
        database.ReadAsync(async db =>
        {
            var saved = (await access.OpenAsync(db, caller, id)).ToView();
            var file = saved.Definition.Files.FirstOrDefault(found => found.Name == name)
                ?? throw new PortalException(Refusal.NotFound, $"`{id}` has no file {Wording.Quote(name)}.");
            return await db.ReadAsync(saved, file);
        });

    /// <summary>What became of its last alerts, newest first.</summary>
    public Task<List<AlertDelivery>> ListAlertsAsync(Caller caller, string id) =>
        database.ReadAsync(async db =>
        {
            var saved = (await access.OpenAsync(db, caller, id)).ToView();
            return await db.Set<AlertDelivery>()
                .Where(delivery => delivery.SavedJobNumber == saved.Number)
                .OrderByDescending(delivery => delivery.Number)
                .Take(AlertQueries.MaxListed)
                .ToListAsync();
        });

    private static IQueryable<SavedJob> Filter(IQueryable<SavedJob> all, Caller caller, SavedJobFilter filter)
    {
        if (Account.Fold(filter.Text ?? "").Replace('\0', ' ').Trim() is [_, ..] text)
            all = all.Where(saved => saved.FoldedName.Contains(text) || saved.Id.Contains(text));

        if (filter.IsMine)
            all = all.Where(saved => saved.OwnerKey == caller.Key);

        return filter.NeedsAdmin ? all.Where(saved => saved.NeedsAdmin) : all;
    }

    private async Task<SavedJobSummary> SummariseAsync(
        PortalDb db,
        Caller caller,
        OpenedSavedJob opened,
        Dictionary<long, Forecast> known
    ) =>
        new(
            opened.Saved,
            opened.Rights,
            await runs.ListAsync(db, caller, opened, RunsInSummary),
            opened.Rights.Views ? await forecasts.OfAsync(db, opened.Saved, known) : null
        );
}
