using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.SavedJobs;
using Portal.Core.SavedJobs.Parameters;
using Portal.Core.SavedJobs.Runs;
using Portal.Testing;
using Portal.Tests.Sequencing;
using Portal.Tests.Support;
using static Portal.Tests.SavedJobs.TestSavedJobs;
using static Portal.Tests.Support.TestPeople;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.SavedJobs;

public sealed class PipelineTests
{
    [Fact]
    public async Task Each_run_waits_for_those_of_its_own_logical_time_and_stages_their_files()
    {
        await using var portal = await StartAtAsync("2027-05-01 09:30");
        await portal.SaveAsync("extract", Script("echo $PORTAL_LOGICAL_TIME").At("@hourly"));
        await portal.SaveAsync("left", Reading("extract", "echo left $(cat extract.stdout)"));
        await portal.SaveAsync("right", Script("echo right > side.txt").Following("extract"));
        var join = Bash("cat left.stdout side.txt").Needing("job:left/stdout", "job:right/side.txt");
        await portal.SaveAsync("join", Script("").Following("left", "right") with { Request = join });

        await portal.MoveToAsync("2027-05-01 11:00");

        var runs = await portal.EndedRunsAsync("join", 2);
        Assert.Equal(
            ["left 2027-05-01T10:00:00Z\nright\n", "left 2027-05-01T11:00:00Z\nright\n"],
            runs.Select(view => portal.Read(view.Job!))
        );
        var graph = await portal.Get<RunQueries>().ReadPipelineAsync(Admin, "left", Utc("2027-05-01 10:00"));
        Assert.Equal(
            ["extract Succeeded", "join Succeeded", "left Succeeded", "right Succeeded"],
            graph.Members.Select(member => $"{member.Saved.Id} {member.Run!.State}")
        );
        Assert.Equal(4, graph.Links.Count);
    }

    [Fact]
    public async Task A_failure_skips_all_after_it_and_they_run_once_that_time_is_mended()
    {
        await using var portal = await StartAtAsync("2027-05-01 09:30");
        await portal.SaveAsync("extract", Script("exit 1").At("@hourly"));
        await portal.SaveAsync("clean", Script("true").Following("extract"));
        await portal.SaveAsync("publish", Script("true").Following("clean"));

        await portal.MoveToAsync("2027-05-01 10:00");
        Assert.Equal(
            "It runs after `clean`, which was skipped.",
            (await portal.EndedRunsAsync("publish", 1))[0].Message
        );
        Assert.Equal("It runs after `extract`, which failed.", (await portal.RunsAsync("clean"))[0].Message);

        await portal.SaveAsync("extract", Script("true").At("@hourly"));
        await portal.Get<Backfills>().RerunAsync(Admin, "extract", Utc("2027-05-01 10:00"));

        await Eventually.Get(() => portal.RunsAsync("publish"), runs => runs is [{ State: JobState.Succeeded }]);
    }

    [Fact]
    public async Task What_comes_after_waits_for_the_last_attempt()
    {
        await using var portal = await StartAtAsync("2027-05-01 09:30");
        var flaky = Bash("echo attempt $PORTAL_ATTEMPT; [ $PORTAL_ATTEMPT = 2 ]").Retried(3);
        await portal.SaveAsync("extract", Script("").At("@hourly") with { Request = flaky });
        await portal.SaveAsync("load", Reading("extract", "cat extract.stdout"));

        await portal.MoveToAsync("2027-05-01 10:00");

        Assert.Equal("attempt 2\n", portal.Read((await portal.EndedRunsAsync("load", 1))[0].Job!));
    }

    [Fact]
    public async Task A_start_by_hand_goes_down_the_pipeline_and_takes_files_from_the_last_success_above()
    {
        await using var portal = await TestPortal.StartAsync();
        await portal.SaveAsync("extract", Script("echo rows"));
        await portal.SaveAsync("load", Reading("extract", "cat extract.stdout"));
        Assert.Contains(
            "has no run that succeeded",
            await RefusalAsync(Refusal.Invalid, () => portal.RunSavedAsync("load"))
        );

        await portal.RunSavedAsync("extract");

        Assert.Equal("rows\n", portal.Read((await portal.EndedRunsAsync("load", 1))[0].Job!));
        Assert.Equal("rows\n", portal.Read(await portal.RunSavedAsync("load")));
    }

    [Fact]
    public async Task A_guests_run_starts_nothing_after_it_and_feeds_nothing()
    {
        await using var portal = await TestPortal.StartAsync();
        var rita = await portal.SignInAsync("rita", Role.Runner);
        await portal.SaveAsync(
            "extract",
            Script("echo $word").Asking(new Parameter { Name = "word" }).Letting("rita", SavedShare.Run)
        );
        await portal.SaveAsync("load", Reading("extract", "cat extract.stdout"));
        await portal.RunSavedAsync("extract", "word=owner");

        await portal.StartSavedAsync(rita, "extract", "word=guest");
        await portal.EndedRunsAsync("extract", 2);
        await portal.RunSavedAsync("load");

        Assert.Equal(
            ["owner\n", "owner\n"],
            (await portal.EndedRunsAsync("load", 2)).Select(view => portal.Read(view.Job!))
        );
    }

    [Fact]
    public async Task A_cycle_is_refused_and_so_is_deleting_what_others_run_after()
    {
        await using var portal = await TestPortal.StartAsync();
        await portal.SaveAsync("a", Script("true"));
        await portal.SaveAsync("b", Script("true").Following("a"));
        await portal.SaveAsync("c", Script("true").Following("b"));

        Assert.EndsWith(
            "`a` would run after `c`, which runs after `b`, which runs after `a`.",
            await RefusalAsync(Refusal.Invalid, () => portal.SaveAsync("a", Script("true").Following("c")))
        );
        Assert.Contains(
            "cycle",
            await RefusalAsync(Refusal.Invalid, () => portal.SaveAsync("a", Script("true").Following("a")))
        );
        Assert.Contains(
            "no saved job `d`",
            await RefusalAsync(Refusal.Invalid, () => portal.SaveAsync("a", Script("true").Following("d")))
        );
        Assert.Contains(
            "before `b`",
            await RefusalAsync(Refusal.Conflict, () => portal.Get<SavedJobStore>().DeleteAsync(Admin, "a"))
        );
        Assert.Equal(1, (await portal.SavedAsync("a")).Saved.Revision);
    }

    private static SavedJobDefinition Reading(string id, string script) =>
        Script("").Following(id) with
        {
            Request = Bash(script).Needing($"job:{id}/stdout"),
        };
}
