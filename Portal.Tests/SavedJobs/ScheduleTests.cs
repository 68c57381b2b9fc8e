using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Auth;
using Portal.Core.Jobs;
using Portal.Core.SavedJobs;
using Portal.Core.SavedJobs.Runs;
using Portal.Core.SavedJobs.Schedules;
using Portal.Testing;
using Portal.Tests.Sequencing;
using static Portal.Tests.SavedJobs.TestSavedJobs;
using static Portal.Tests.Support.TestPeople;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.SavedJobs;

/// <summary>Schedules on a real server, whose clock the test sets.</summary>
public sealed class ScheduleTests
{
    [Theory]
    [InlineData("2027-03-27 23:05", "30 2 * * *", "03-28 01:00")]
    [InlineData("2027-03-27 23:05", "30 * * * *", "03-27 23:30, 03-28 00:30, 03-28 01:00, 03-28 01:30, 03-28 02:30")]
    [InlineData("2027-10-30 23:05", "30 2 * * *", "10-31 00:30")]
    [InlineData("2027-10-30 23:05", "30 * * * *", "10-30 23:30, 10-31 00:30, 10-31 01:30, 10-31 02:30")]
    public async Task Daylight_saving_neither_loses_nor_repeats_a_run(string start, string cron, string times)
    {
        await using var portal = await StartAtAsync(start);
        await portal.SaveAsync("nightly", Script("true").At(cron, "Europe/Vienna"));

        for (var quarter = 1; quarter <= 15; quarter++)
            await portal.MoveToAsync(Utc(start).AddMinutes(15 * quarter));

        var expected = times.Split(", ").Select(time => $"{time} Succeeded").ToList();
        Assert.Equal(expected, (await portal.EndedRunsAsync("nightly", expected.Count)).Lines());
    }

    [Fact]
    public async Task A_clock_that_is_set_back_repeats_nothing_even_if_the_schedule_is_saved_anew()
    {
        await using var portal = await StartAtAsync("2027-05-01 09:30");
        var hourly = Script($"echo $PORTAL_LOGICAL_TIME >> {portal.Temp.PathOf("ran")}")
            .At("0 * * * *", overlap: Schedule.Queue);
        await portal.SaveAsync("hourly", hourly);
        await portal.MoveToAsync("2027-05-01 11:00");
        await portal.EndedRunsAsync("hourly", 2);

        await portal.BeDownUntilAsync("2027-05-01 09:40");
        await portal.MoveToAsync("2027-05-01 10:00");
        await portal.SaveAsync("hourly", hourly.At("@hourly", overlap: Schedule.Queue));
        await portal.MoveToAsync("2027-05-01 11:00");
        await portal.MoveToAsync("2027-05-01 12:00");

        await portal.EndedRunsAsync("hourly", 3);
        Assert.Equal(
            ["2027-05-01T10:00:00Z", "2027-05-01T11:00:00Z", "2027-05-01T12:00:00Z"],
            File.ReadAllLines(portal.Temp.PathOf("ran"))
        );
    }

    [Theory]
    [InlineData(Schedule.All, Schedule.Allow, 4, null)]
    [InlineData(Schedule.All, Schedule.Queue, 4, null)]
    [InlineData(Schedule.All, Schedule.Skip, 4, null)]
    [InlineData(Schedule.Latest, Schedule.Allow, 1, "Its rule is to run only the latest.")]
    [InlineData(Schedule.Latest, Schedule.Skip, 1, "Its rule is to run only the latest.")]
    [InlineData(Schedule.None, Schedule.Queue, 0, "Its rule is to run no missed one.")]
    public async Task After_a_day_of_downtime_each_occurrence_has_run_or_says_why_not(
        string missed,
        string overlap,
        int ran,
        string? reason
    )
    {
        await using var portal = await StartAtAsync("2027-05-01 00:30");
        await portal.SaveAsync("report", Script("true").At("0 */6 * * *", overlap: overlap, missed: missed));

        await portal.BeDownUntilAsync("2027-05-02 00:30");

        var runs = await portal.EndedRunsAsync("report", 4);
        Assert.Equal(
            ["05-01 06:00", "05-01 12:00", "05-01 18:00", "05-02 00:00"],
            runs.Select(view => Short(view.Run.LogicalTime))
        );
        Assert.All(runs[^ran..], view => Assert.Equal(JobState.Succeeded, view.Job!.State));
        Assert.All(runs[..^ran], view =>
            Assert.Equal(
                (JobState.Skipped, $"It was missed, since no server could start it on time. {reason}"),
                (view.State, view.Message)
            )
        );
        Assert.Equal(Utc("2027-05-02 06:00"), (await portal.SavedAsync("report")).NextRun);
    }

    [Fact]
    public async Task Catching_up_is_bounded_and_says_what_it_left_out()
    {
        await using var portal = await StartAtAsync("2027-05-01 00:00:30");
        await portal.SaveAsync("often", Script(Gate).At("* * * * *", overlap: Schedule.Queue));

        await portal.BeDownUntilAsync("2028-05-01 00:00:01");
        await portal.Get<SavedJobControl>().PauseAsync(Admin, "often");

        var runs = await portal.RunsAsync("often");
        Assert.Equal(RunBook.MaxListed + 1, runs.Count);
        Assert.Equal(Utc("2027-05-01 00:01"), runs[0].Run.LogicalTime);
        Assert.StartsWith("Neither this occurrence ran, nor any other before 2028-04-29 14:41", runs[0].Message);
        Assert.All(runs[1..^100], view => Assert.EndsWith("Only the last 100 catch up.", view.Message));
        Assert.All(runs[^100..], view => Assert.NotEqual(JobState.Skipped, view.State));
    }

    [Theory]
    [InlineData(Schedule.Skip, JobState.Skipped, JobState.Skipped)]
    [InlineData(Schedule.Queue, JobState.Held, JobState.Succeeded)]
    [InlineData(Schedule.Allow, JobState.Running, JobState.Succeeded)]
    public async Task The_overlap_rule_decides_while_an_earlier_run_goes_on(
        string overlap,
        JobState meanwhile,
        JobState end
    )
    {
        await using var portal = await StartAtAsync("2027-05-01 09:30");
        await portal.SaveAsync("slow", Script(portal.Until("go")).At("@hourly", overlap: overlap));
        await portal.MoveToAsync("2027-05-01 10:00");

        await portal.MoveToAsync("2027-05-01 11:00");

        await Eventually.Get(
            () => portal.RunsAsync("slow"),
            runs => runs[0].State == JobState.Running && runs[1].State == meanwhile
        );
        File.WriteAllText(portal.Temp.PathOf("go"), "");
        Assert.Equal(["05-01 10:00 Succeeded", $"05-01 11:00 {end}"], (await portal.EndedRunsAsync("slow", 2)).Lines());
    }

    [Fact]
    public async Task The_occurrences_of_a_pause_are_listed_as_skipped()
    {
        await using var portal = await StartAtAsync("2027-05-01 09:30");
        await portal.SaveAsync("hourly", Script("true").At("@hourly"));
        await portal.Get<SavedJobControl>().PauseAsync(Admin, "hourly");
        Assert.Null((await portal.SavedAsync("hourly")).NextRun);

        await portal.MoveToAsync("2027-05-01 11:30");
        await portal.Get<SavedJobControl>().ResumeAsync(Admin, "hourly");
        await portal.MoveToAsync("2027-05-01 12:00");

        var runs = await portal.EndedRunsAsync("hourly", 3);
        Assert.Equal(["05-01 10:00 Skipped", "05-01 11:00 Skipped", "05-01 12:00 Succeeded"], runs.Lines());
        Assert.Equal("It was paused. admin paused it.", runs[0].Message);
    }

    [Theory]
    [InlineData(true, "Its owner, ana, no longer has access to Portal.")]
    [InlineData(false, "Its owner, ana, is no longer an analyst.")]
    public async Task It_pauses_when_its_owner_is_lost_and_the_admins_are_mailed(bool isRemoved, string reason)
    {
        using var mail = await MailServer.StartAsync();
        await using var portal = await StartAtAsync(
            "2027-05-01 09:30",
            [.. mail.Settings, "Portal:Mail:Security=None"]
        );
        await portal.Get<Accounts>().RecordPersonAsync("oidc:issuer|root", "root", Role.Admin, [], "root@example.com");
        var ana = await portal.SignInAsync("ana");
        var ben = await portal.SignInAsync("ben");
        await portal.SaveAsync("hourly", Script("true").At("@hourly"), ana);

        await (isRemoved ? portal.Get<Accounts>().RemoveAsync(Admin, ana.Key) : portal.SignInAsync("ana", Role.Runner));

        await Eventually.True(() => mail.Received.Count == 1);
        Assert.Equal(["root@example.com"], mail.Received[0].To);
        Assert.Contains("Subject: Report is paused", mail.Received[0].Text);
        Assert.Equal(reason, (await portal.SavedAsync("hourly")).Saved.PausedFor);
        Assert.Equal(["hourly"], await portal.Get<SavedJobQueries>().ListNeedingAdminAsync(Admin));
        var control = portal.Get<SavedJobControl>();
        Assert.Equal(reason, await RefusalAsync(Refusal.Forbidden, () => control.ResumeAsync(Admin, "hourly")));

        Assert.True(await control.HandOverAsync(Admin, "hourly", "ben"));
        await control.ResumeAsync(ben, "hourly");
        await portal.MoveToAsync("2027-05-01 10:00");
        var job = Assert.Single(await portal.EndedRunsAsync("hourly", 1)).Job!;
        Assert.Equal((JobState.Succeeded, "ben"), (job.State, job.User));
    }

    [Fact]
    public async Task A_run_that_is_refused_is_a_failed_job_that_says_why()
    {
        await using var portal = await StartAtAsync("2027-05-01 09:30");
        await portal.SaveAsync(
            "hourly",
            Script("true").At("@hourly") with
            {
                Request = Bash("true").WithSecrets("GONE"),
            }
        );

        await portal.MoveToAsync("2027-05-01 10:00");

        var job = Assert.Single(await portal.EndedRunsAsync("hourly", 1)).Job!;
        Assert.True(job.IsFailure);
        Assert.Contains("`GONE`", job.Message);
    }
}
