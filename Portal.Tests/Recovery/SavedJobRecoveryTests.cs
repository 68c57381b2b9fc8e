using Portal.Tests.SavedJobs;
using Portal.Tests.Support;
using static Portal.Tests.Recovery.Copies;
using static Portal.Tests.SavedJobs.TestSavedJobs;

namespace Portal.Tests.Recovery;

public sealed class SavedJobRecoveryTests
{
    [Fact]
    public async Task After_a_restore_no_occurrence_runs_a_second_time_and_the_schedule_goes_on()
    {
        await using var portal = await StartAtAsync("2027-05-01 09:30", OnSqlite);
        var launches = portal.Temp.PathOf("launches");
        await portal.SaveAsync("hourly", Script($"echo $PORTAL_LOGICAL_TIME >> {launches}").At("@hourly"));
        await portal.BackUpAsync();
        await portal.MoveToAsync("2027-05-01 10:00");
        await portal.EndedRunsAsync("hourly", 1);

        await portal.RestoreInPlaceAsync();
        await portal.MoveToAsync("2027-05-01 11:00");

        var runs = await portal.EndedRunsAsync("hourly", 2);
        Assert.Contains("cannot tell whether it ran", runs[0].Message);
        Assert.Equal(["2027-05-01T10:00:00Z", "2027-05-01T11:00:00Z"], File.ReadAllLines(launches));
        Assert.Contains("Runs of `hourly` may have happened", await portal.NoticesAsync());
    }

    [Fact]
    public async Task A_copy_pauses_the_schedules_that_its_original_goes_on_with()
    {
        await using var original = await TestPortal.StartAsync(OnSqlite);
        await original.SaveAsync("yearly", Script("true").At("@yearly"));
        await using var copy = await original.CopyAsync();

        await copy.StartAgainAsync();

        Assert.Equal(
            "This server is a copy, and its original runs it.",
            (await copy.SavedAsync("yearly")).Saved.PausedFor
        );
        Assert.NotNull((await original.SavedAsync("yearly")).NextRun);
    }
}
