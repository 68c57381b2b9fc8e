using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Alerts;
using Portal.Core.Jobs.Waits;
using Portal.Core.Persistence;
using Portal.Core.SavedJobs.Schedules;

namespace Portal.Core.SavedJobs.Runs;

/// <param name="Refusal">Why its next run would not start. Null if nothing that Portal can see stands in its way.</param>
/// <param name="Route">Such as "`bash` on `local`". Null if it finds none.</param>
/// <param name="Warnings">What would not stop the run, such as an alert that could not be sent.</param>
internal sealed record Forecast(string? Refusal, string? Route, IReadOnlyList<string> Warnings);

/// <summary>Plans a saved job's next run as its start would, by the registry, the secrets and the rights of now.</summary>
internal sealed class RunForecast(
    RunPlanner planner,
    SavedJobAccess access,
    IAlertTargets alertTargets,
    TimeProvider clock
)
{
    /// <summary>How many of a schedule's next times are searched for one that the others have too.</summary>
    private const int TimesAhead = 400;

    /// <param name="saved">Loaded with its grants.</param>
    /// <param name="known">Those made so far, by number, since the members of a pipeline ask for each other's.</param>
    public async Task<Forecast> OfAsync(PortalDb db, SavedJob saved, Dictionary<long, Forecast> known)
    {
        if (!known.TryGetValue(saved.Number, out var forecast))
            known[saved.Number] = forecast = await MakeAsync(db, saved, known);

        return forecast;
    }

    private static PortalException Refuse(string message) => new(Refusal.Invalid, message);

    private static IEnumerable<string> JobsNamedBy(SavedJob saved) =>
        RunComposer.AddressesIn(saved.Definition).Select(address => address.JobId).Distinct();

    private async Task<Forecast> MakeAsync(PortalDb db, SavedJob saved, Dictionary<long, Forecast> known)
    {
        var alerts = await alertTargets.CheckAsync(db, saved.Definition.Alerts, saved.Owner);
        List<string> warnings =
        [
            .. alerts.Found.Select(problem => $"An alert could not be sent. {problem.Message}").Distinct(),
            .. JobsNamedBy(saved)
                .Where(id => SavedRunFacts.StableName(id) != id)
                .Select(id =>
                    $"It takes files from `{id}`, the same run each time. For new ones, run it after `{SavedRunFacts.StableName(id)}`, and put that id in its `job:` address."
                ),
        ];
        try
        {
            var owner = await SavedJobAccess.GetOwnerAsync(db, saved);
            await CheckTimesAsync(db, saved, await FindUpstreamAsync(db, saved, owner, known));
            await CheckAddressesAsync(db, saved, owner);
            var input = new RunInput(saved.NextTime ?? clock.GetUtcNow()) { IsForecast = true };
            var plan = (await planner.PlanAsync(db, saved, owner, input, attachments: null)).Plan;
            var route = plan.Route.Placement is { } place ? $"`{place.Command.Id}` on `{place.Cluster.Id}`" : null;
            var skipped = plan.Awaited.Any(awaited => awaited.HasFailed) ? AwaitedJob.Foretell(plan.Awaited) : null;

            return new Forecast(plan.Refusal?.Message ?? skipped, route, [.. plan.Warnings, .. warnings]);
        }
        catch (PortalException refused)
        {
            return new Forecast(refused.Message, null, warnings);
        }
    }

    private async Task<List<SavedJob>> FindUpstreamAsync(
        PortalDb db,
        SavedJob saved,
        Caller owner,
        Dictionary<long, Forecast> known
    )
    {
        var all = new List<SavedJob>();
        foreach (var id in saved.Definition.After)
        {
            if (await access.FindAsync(db, owner, id) is not { Rights.Views: true, Saved: var before })
                throw Refuse($"It runs after `{id}`, whose runs {owner.Name} may not read: ask its owner to share it.");

            if (before.IsPaused)
                throw Refuse($"It runs after `{id}`, which is paused.");

            if ((await OfAsync(db, before, known)).Refusal is not null)
                throw Refuse($"It runs after `{id}`, whose own next run would not start.");

            all.Add(before);
        }

        return all;
    }

    /// <summary>A run needs one of each saved job before it, for the very same time.</summary>
    private async Task CheckTimesAsync(PortalDb db, SavedJob saved, List<SavedJob> upstream)
    {
        var timetables = new Dictionary<string, Timetable?>();
        foreach (var before in upstream)
            timetables[before.Id] = (await db.FindLeadingScheduleAsync(before))?.ToTimetable();

        if (saved is { Definition.Schedule: not null, NextTime: { } next })
        {
            if (Lacking(next) is { } id)
            {
                throw Refuse(
                    $"It runs after `{id}`, which has no run at {Wording.Utc(next)}: remove its own schedule, or give it the same times."
                );
            }
        }
        else if (
            timetables.Values.OfType<Timetable>().ToList() is [_, ..] scheduled
            && !scheduled
                .SelectMany(timetable => timetable.After(clock.GetUtcNow()).Take(TimesAhead))
                .Any(time => Lacking(time) is null)
        )
        {
            throw Refuse(
                $"It runs after {Wording.SomeValues(timetables.Keys)}, which are not due at the same time: give them one schedule, or run one after the other."
            );
        }

        string? Lacking(DateTimeOffset time) =>
            timetables.FirstOrDefault(before => before.Value?.Between(time, time).Any() != true).Key;
    }

    private async Task CheckAddressesAsync(PortalDb db, SavedJob saved, Caller owner)
    {
        foreach (var id in JobsNamedBy(saved).Except(saved.Definition.After))
        {
            if (await access.FindAsync(db, owner, id) is not null && !await db.Set<Job>().AnyAsync(job => job.Id == id))
            {
                throw Refuse(
                    $"It takes files from `{id}`, which is a saved job: add that to those that it runs after."
                );
            }
        }
    }
}
