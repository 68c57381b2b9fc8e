using System.Globalization;
using Microsoft.Extensions.DependencyInjection;
using Portal.Core.Access;
using Portal.Core.Alerts;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Alerts;
using Portal.Core.Persistence;
using Portal.Core.SavedJobs;
using Portal.Core.SavedJobs.Parameters;
using Portal.Core.SavedJobs.Runs;
using Portal.Core.SavedJobs.Schedules;
using Portal.Testing;
using Portal.Tests.Support;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.SavedJobs;

/// <summary>Short ways to save, run and watch saved jobs on a <see cref="TestPortal"/>.</summary>
internal static class TestSavedJobs
{
    /// <summary>Starts a portal whose clock reads this time, and goes on from there.</summary>
    public static Task<TestPortal> StartAtAsync(string time, params string[] settings)
    {
        var clock = new AheadClock { Ahead = Utc(time) - DateTimeOffset.UtcNow };
        return TestPortal.StartAsync(services => services.AddSingleton<TimeProvider>(clock), settings);
    }

    public static DateTimeOffset Utc(string time) =>
        DateTimeOffset.Parse(time, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal);

    public static string Short(DateTimeOffset time) =>
        time.UtcDateTime.ToString("MM-dd HH:mm", CultureInfo.InvariantCulture);

    public static SavedJobDefinition Script(string script) => new() { Name = "Report", Request = Bash(script) };

    public static SavedJobDefinition At(
        this SavedJobDefinition definition,
        string cron,
        string zone = "UTC",
        string overlap = Schedule.Allow,
        string missed = Schedule.All
    ) =>
        definition with
        {
            Schedule = new Schedule
            {
                Cron = cron,
                Zone = zone,
                Overlap = overlap,
                Missed = missed,
            },
        };

    public static SavedJobDefinition Following(this SavedJobDefinition definition, params string[] ids) =>
        definition with
        {
            After = ids,
        };

    public static SavedJobDefinition Asking(this SavedJobDefinition definition, params Parameter[] parameters) =>
        definition with
        {
            Parameters = parameters,
        };

    public static SavedJobDefinition Letting(this SavedJobDefinition definition, string grantee, string may) =>
        definition with
        {
            Share = [.. definition.Share, new SavedShare(grantee, may)],
        };

    public static SavedJobDefinition Alerting(
        this SavedJobDefinition definition,
        string target,
        params string[] events
    ) => definition with { Alerts = [.. definition.Alerts, new AlertRule { To = target, On = events }] };

    public static Task<SaveResult> SaveAsync(
        this TestPortal portal,
        string id,
        SavedJobDefinition definition,
        Caller? caller = null
    ) => portal.Get<SavedJobStore>().SaveAsync(caller ?? Admin, id, new SavedJobDraft(definition));

    public static Task<SavedJobSummary> SavedAsync(this TestPortal portal, string id, Caller? caller = null) =>
        portal.Get<SavedJobQueries>().GetAsync(caller ?? Admin, id);

    /// <param name="values">Each as <c>NAME=VALUE</c>.</param>
    public static Task<Job> StartSavedAsync(this TestPortal portal, Caller caller, string id, params string[] values)
    {
        var given = values.Select(value => value.Split('=', 2)).ToDictionary(pair => pair[0], pair => pair[1]);
        return portal.Get<RunStarter>().StartAsync(caller, id, new RunInput(default) { Values = given });
    }

    /// <summary>Starts it by hand, and returns its job once that has ended.</summary>
    public static async Task<Job> RunSavedAsync(this TestPortal portal, string id, params string[] values) =>
        await portal.EndOfAsync(await portal.StartSavedAsync(Admin, id, values));

    /// <summary>Oldest first.</summary>
    public static async Task<List<RunView>> RunsAsync(this TestPortal portal, string id)
    {
        var runs = new List<RunView>();
        while (
            await portal.Get<RunQueries>().ListAsync(Admin, id, runs.LastOrDefault()?.Run.LogicalTime) is [_, ..] page
        )
        {
            runs.AddRange(page);
        }

        runs.Reverse();
        return runs;
    }

    /// <summary>Its runs, once there are so many and all have ended.</summary>
    public static Task<List<RunView>> EndedRunsAsync(this TestPortal portal, string id, int count) =>
        Eventually.Get(
            () => portal.RunsAsync(id),
            runs => runs.Count >= count && runs.All(view => view.Run.Stage == RunStage.Ended),
            $"`{id}` has {count} runs that have ended"
        );

    /// <summary>Each as "03-28 01:00 Succeeded", in UTC.</summary>
    public static IEnumerable<string> Lines(this IEnumerable<RunView> runs) =>
        runs.Select(view => $"{Short(view.Run.LogicalTime)} {view.State}");

    /// <summary>Sets the clock, and returns once every occurrence up to then is accounted for.</summary>
    public static Task MoveToAsync(this TestPortal portal, string time) => portal.MoveToAsync(Utc(time));

    public static async Task MoveToAsync(this TestPortal portal, DateTimeOffset time)
    {
        ((AheadClock)portal.Get<TimeProvider>()).Ahead = time - DateTimeOffset.UtcNow;
        portal.Get<SavedJobLoop>().Hurry();
        portal.Get<AlertSender>().Hurry();
        await Eventually.Get(
            () => portal.Get<Database>().ReadAsync(SavedJobLoop.FindNextTimeAsync),
            next => !(next <= time)
        );
    }

    /// <summary>Stops the server, and starts it again when the clock reads this time.</summary>
    public static async Task BeDownUntilAsync(this TestPortal portal, string time)
    {
        var clock = (AheadClock)portal.Get<TimeProvider>();
        await portal.StopAsync();
        clock.Ahead = Utc(time) - DateTimeOffset.UtcNow;
        await portal.StartAgainAsync();
        await portal.MoveToAsync(time);
    }
}
