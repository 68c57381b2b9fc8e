using Portal.Core;
using Portal.Core.Jobs;
using Portal.Core.SavedJobs;
using Portal.Core.SavedJobs.Parameters;
using Portal.Core.SavedJobs.Runs;
using Portal.Testing;
using Portal.Tests.Sequencing;
using static Portal.Tests.SavedJobs.TestSavedJobs;
using static Portal.Tests.Support.TestPeople;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.SavedJobs;

public sealed class BackfillTests
{
    private static readonly Parameter Day = new()
    {
        Name = "day",
        Type = Parameter.Date,
        Default = "yesterday",
    };

    [Fact]
    public async Task It_runs_each_day_of_the_zone_with_that_days_dates_and_keeps_to_its_cap()
    {
        await using var portal = await StartAtAsync("2027-05-10 03:00");
        await portal.SaveAsync(
            "daily",
            Script($"echo $day; {portal.Until("go")}").Asking(Day).At("0 1 * * *", "Asia/Tokyo")
        );
        var request = new BackfillRequest("2027-05-01", "2027-05-04", Parallel: 2);

        var plan = await portal.Get<Backfills>().PreviewAsync(Admin, "daily", request);
        Assert.Equal(["04-30 16:00", "05-01 16:00", "05-02 16:00", "05-03 16:00"], plan.Times.Select(Short));
        Assert.Empty(await portal.RunsAsync("daily"));

        await portal.Get<Backfills>().StartAsync(Admin, "daily", request);
        var meanwhile = await Eventually.Get(
            () => portal.RunsAsync("daily"),
            runs => runs[..2].All(view => view.State == JobState.Running)
        );
        Assert.All(meanwhile[2..], view => Assert.Equal((null, RunBook.WaitsForRoom), (view.Job, view.Message)));

        File.WriteAllText(portal.Temp.PathOf("go"), "");
        var ended = await portal.EndedRunsAsync("daily", 4);
        Assert.Equal(
            ["2027-04-30\n", "2027-05-01\n", "2027-05-02\n", "2027-05-03\n"],
            ended.Select(view => portal.Read(view.Job!))
        );

        var wider = request with { To = "2027-05-05" };
        Assert.EndsWith(
            "4 that succeeded before are left out.",
            (await portal.Get<Backfills>().PreviewAsync(Admin, "daily", wider)).Summary
        );
        Assert.Equal(
            5,
            (await portal.Get<Backfills>().PreviewAsync(Admin, "daily", wider with { Again = true })).Times.Count
        );
    }

    [Fact]
    public async Task Started_twice_at_once_it_runs_once_and_a_cancel_skips_what_has_not_begun()
    {
        await using var portal = await StartAtAsync("2027-05-10 03:00");
        await portal.SaveAsync("daily", Script(portal.Until("go")).At("@daily"));
        var backfills = portal.Get<Backfills>();
        var request = new BackfillRequest("2027-05-01", "2027-05-03");

        var plans = await Task.WhenAll(
            backfills.StartAsync(Admin, "daily", request),
            backfills.StartAsync(Admin, "daily", request)
        );
        Assert.Equal([0, 3], plans.Select(plan => plan.Times.Count).Order());
        await Eventually.Get(() => portal.RunsAsync("daily"), runs => runs[0].State == JobState.Running);

        Assert.Equal(2, await backfills.CancelAsync(Admin, "daily"));
        File.WriteAllText(portal.Temp.PathOf("go"), "");
        var ended = await portal.EndedRunsAsync("daily", 3);
        Assert.Equal(["05-01 00:00 Succeeded", "05-02 00:00 Skipped", "05-03 00:00 Skipped"], ended.Lines());
        Assert.Equal("admin cancelled the backfill.", ended[1].Message);
    }

    [Fact]
    public async Task A_range_that_cannot_be_run_is_refused()
    {
        await using var portal = await StartAtAsync("2027-05-10 03:00");
        await portal.SaveAsync("hourly", Script("true").At("@hourly"));
        await portal.SaveAsync("by-hand", Script("true"));

        Assert.Contains(
            "`from`: This is still to come",
            await RefusedAsync(Refusal.Invalid, "hourly", "tomorrow", "tomorrow")
        );
        Assert.Contains(
            "`to`: This is before the first day.",
            await RefusedAsync(Refusal.Invalid, "hourly", "today", "yesterday")
        );
        Assert.Contains(
            "more than 1,000 occurrences",
            await RefusedAsync(Refusal.TooLarge, "hourly", "1970-01-01", "today")
        );
        Assert.Contains("has no schedule", await RefusedAsync(Refusal.Invalid, "by-hand", "yesterday", "today"));
        await portal.Get<SavedJobControl>().PauseAsync(Admin, "hourly");
        Assert.Contains("is paused", await RefusedAsync(Refusal.Conflict, "hourly", "today", "today"));

        Task<string> RefusedAsync(Refusal kind, string id, string from, string to) =>
            RefusalAsync(kind, () => portal.Get<Backfills>().StartAsync(Admin, id, new BackfillRequest(from, to)));
    }
}
