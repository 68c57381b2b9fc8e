using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Sequencing;
using Portal.Testing;
using Portal.Tests.Archives;
using Portal.Tests.Support;
using static Portal.Core.Jobs.JobState;
using static Portal.Tests.Support.TestPeople;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Sequencing;

public sealed class WaitingTests
{
    [Fact]
    public async Task A_job_says_what_it_waits_for_and_starts_after_the_last_attempt_of_each()
    {
        await using var portal = await StartAsync();
        await portal.SubmitAsync(
            Bash($"echo $PORTAL_ATTEMPT > out; {portal.Until("a")}; ((PORTAL_ATTEMPT == 2))").Named("a").Retried(2)
        );
        await portal.SubmitAsync(Bash($"{portal.Until("b")}; false").Named("b"));

        var job = await portal.SubmitAsync(Bash("cat out").Needing("job:a/out").AfterAny("b"));
        Assert.Equal((Held, "Waiting for `a` to succeed, and for `b` to end."), (job.State, job.Message));

        portal.Temp.Write("a", "");
        await Eventually.Get(() => portal.ReloadAsync(job), held => held.Message == "Waiting for `b` to end.");
        await portal.StartAgainAsync();
        portal.Temp.Write("b", "");

        Assert.Equal((Succeeded, "2\n"), ((await portal.EndOfAsync(job)).State, portal.Read(job)));
    }

    [Fact]
    public async Task Skipped_jobs_name_the_one_that_failed_and_all_run_again_from_there()
    {
        await using var portal = await StartAsync();
        var top = await portal.SubmitAsync(Bash("echo top > top").Named("top"));
        var left = await portal.SubmitAsync(
            Bash("cp top left; ((PORTAL_ATTEMPT == 2))").Named("left").Needing("job:top/top")
        );
        var right = await portal.SubmitAsync(Bash("echo right > right").Named("right").After("top"));
        var join = await portal.SubmitAsync(
            Bash("cat left right").Named("join").Needing("job:left/left", "job:right/right")
        );
        var last = await portal.RunAsync(Bash("true").Named("last").After("join"));

        Assert.Equal((Skipped, "left"), (last.State, last.SkippedFor));
        Assert.Equal("It waited for `join`, which was skipped since `left` did not succeed.", last.Message);
        Assert.Equal(5, (await portal.Get<SequenceQueries>().ReadGraphAsync(Admin, "top")).Waits.Count);

        var resumed = await portal.Get<JobResumer>().RunAgainFromAsync(Admin, "last");

        Assert.Equal(["left", "join", "last"], resumed.Started.Select(job => job.Name));
        Assert.Equal([Skipped, Succeeded], await portal.StatesAsync(last));
        Assert.Equal("top\nright\n", portal.Read((await portal.AttemptsAsync(join))[^1]));
        Assert.Equal([Failed, Succeeded], await portal.StatesAsync(left));
        Assert.Equal([Succeeded, Succeeded], [.. await portal.StatesAsync(top), .. await portal.StatesAsync(right)]);
        await RefusalAsync(Refusal.Conflict, () => portal.Get<JobResumer>().RunAgainFromAsync(Admin, "last"));
    }

    [Fact]
    public async Task Files_folders_and_patterns_are_staged_from_the_folder_or_the_archive()
    {
        await using var portal = await StartAsync(AfterTheJob.CleanAtOnce);
        await portal.SettledAsync(
            await portal.SubmitAsync(
                Bash("mkdir -p r/sub d; touch r/a.csv r/b.csv r/c.txt r/sub/x d/y '[1].txt'; echo said").Named("a")
            )
        );
        var request = Bash("find . -type f -not -path './genie/*' | LC_ALL=C sort | xargs; cat a.stdout")
            .Needing("job:a/r/*.csv", "job:a/r/sub", "job:a/d/", "job:a/[1].txt", "job:a/stdout");
        const string Expected = "./[1].txt ./a.csv ./a.stdout ./b.csv ./run ./stderr ./stdout ./sub/x ./y\nsaid\n";

        Assert.Equal(Expected, portal.Read(await portal.SettledAsync(await portal.SubmitAsync(request))));
        Assert.Equal(2, await portal.CleanFoldersAsync());
        Assert.Equal(Expected, portal.Read(await portal.RunAsync(request)));
    }

    [Fact]
    public async Task A_file_that_is_not_there_fails_staging_with_the_nearest_names()
    {
        await using var portal = await StartAsync();
        await portal.RunAsync(Bash("mkdir out; touch out/{result.csv,zzz}; ln -s /etc/passwd out/secret").Named("a"));

        var typo = await portal.RunAsync(Bash("true").Needing("job:a/out/results.csv"));
        var link = await portal.RunAsync(Bash("true").Needing("job:a/out/secret"));

        Assert.Equal((Failed, JobPhase.Staging), (typo.State, typo.FailedIn));
        Assert.EndsWith(
            "has no `out/results.csv`. The nearest that it has: `out/result.csv` and `out/zzz`.",
            typo.Message
        );
        Assert.Equal(JobPhase.Staging, link.FailedIn);
    }

    [Fact]
    public async Task Clean_up_keeps_what_a_waiting_job_or_a_later_attempt_needs_and_then_takes_all()
    {
        await using var portal = await StartAsync(AfterTheJob.CleanAtOnce);
        await portal.SettledAsync(
            await portal.SubmitAsync(Bash("echo kept > out").Named("a") with { DisableLogArchival = true })
        );
        var batch = await portal.RunAsync(Bash("echo $N > n").Named("rows").Each(2) with { DisableLogArchival = true });
        var request = Bash("cat in out */n; ((PORTAL_ATTEMPT == 2))")
            .Needing("job:a/out", "job:rows/n")
            .Retried(2, delaySeconds: 600);
        var first = await portal.SettledAsync(await portal.SubmitAsync(request, ("in", "sent\n")));
        foreach (var row in await portal.RowsAsync(batch))
            await portal.SettledAsync(row.Job!);

        Assert.Equal((1, 0), (await portal.CleanFoldersAsync(), await portal.CleanRecordsAsync()));

        await portal.Get<AttemptControl>().RetryNowAsync(Admin, first.Id);
        var second = await portal.SettledAsync((await portal.SettleAsync(first))[^1]);
        Assert.Equal("sent\nkept\n1\n2\n", portal.Read(second));
        Assert.Equal(6, await portal.CleanRecordsAsync());
    }

    [Fact]
    public async Task Waiting_needs_the_right_to_read_at_the_submission_and_at_the_start()
    {
        await using var portal = await StartAsync("Portal:Auth:AnalystsReadAllJobs=false");
        var (ada, bob) = (await portal.SignInAsync("ada"), await portal.SignInAsync("bob"));
        var adas = await portal.SubmitAsync(ada, Bash($"echo private > out; {portal.Until("go")}").Named("adas"));
        var request = Bash("cat out").Needing("job:adas/out");

        Assert.Contains("ask ada", await RefusalAsync(Refusal.Forbidden, () => portal.SubmitAsync(bob, request)));

        await portal.ShareAsync(ada, adas, "user:bob");
        var bobs = await portal.SubmitAsync(bob, request);
        await portal.ShareAsync(ada, adas);
        portal.Temp.Write("go", "");

        bobs = await portal.EndOfAsync(bobs);
        Assert.Equal((Failed, null), (bobs.State, bobs.Started));
        Assert.Contains("may not read", bobs.Message);
        await RefusalAsync(Refusal.Forbidden, () =>
            portal.Get<JobReruns>().RunAgainAsync(Admin, bobs.Id, JobOrigin.Unknown)
        );
    }

    [Fact]
    public async Task Running_again_leaves_other_peoples_jobs_and_gives_an_admin_none_of_the_owners_secrets()
    {
        await using var portal = await StartAsync();
        var (ada, bob) = (await portal.SignInAsync("ada"), await portal.SignInAsync("bob"));
        await portal.SetSecretAsync(ada, "DB", "the value of ada");
        var adas = await portal.SubmitAsync(
            ada,
            Bash("echo ${#DB}; ((PORTAL_ATTEMPT == 2))").Named("adas").WithSecrets("DB").SharedWith("user:bob")
        );
        var bobs = await portal.EndOfAsync(await portal.SubmitAsync(bob, Bash("true").After("adas")));
        var control = portal.Get<JobResumer>();

        Assert.Contains(
            "belongs to ada",
            await RefusalAsync(Refusal.Forbidden, () => control.RunAgainFromAsync(bob, bobs.Id))
        );
        Assert.Contains("`DB`", await RefusalAsync(Refusal.Forbidden, () => control.RunAgainFromAsync(Admin, "adas")));

        Assert.Equal(1, (await control.RunAgainFromAsync(ada, "adas")).Left);
        Assert.Equal("16\n", portal.Read((await portal.SettleAsync(adas))[^1]));

        await control.RunAgainFromAsync(bob, bobs.Id);
        Assert.Equal([Skipped, Succeeded], await portal.StatesAsync(bobs));
    }

    [Theory]
    [InlineData("job:nobody/out", "no job `nobody`")]
    [InlineData("job:a", "`job:ID/")]
    [InlineData("job:a/../b/out", "inside a job's folder")]
    [InlineData("job:a//etc/passwd", "inside a job's folder")]
    public async Task A_bad_address_is_refused_and_records_nothing(string address, string reason)
    {
        await using var portal = await StartAsync();
        await portal.RunAsync(Bash("true").Named("a"));

        Assert.Contains(
            reason,
            await RefusalAsync(Refusal.Invalid, () => portal.SubmitAsync(Bash("true").Named("b").Needing(address)))
        );
        Assert.False(await portal.Get<JobQueries>().IsTakenAsync(Admin, "b"));
    }

    [Fact]
    public async Task An_owners_further_attempt_does_not_get_the_secret_of_the_admin_who_submitted()
    {
        await using var portal = await StartAsync();
        var (ada, bob) = (await portal.SignInAsync("ada", Role.Admin), await portal.SignInAsync("bob"));
        await portal.SetSecretAsync(ada, "DB", "the value of ada");
        var job = await portal.EndOfAsync(
            await portal.SubmitAsync(ada, Bash("false").WithSecrets("DB") with { User = "bob" })
        );

        Assert.Contains(
            "`DB`",
            await RefusalAsync(Refusal.Invalid, () => portal.Get<JobResumer>().RunAgainFromAsync(bob, job.Id))
        );
    }

    [Fact]
    public async Task After_the_retrying_was_stopped_files_come_from_the_last_attempt_that_ran()
    {
        await using var portal = await StartAsync();
        await portal.RunAsync(Bash("echo half > out; false").Named("a").Retried(2, delaySeconds: 600));

        await portal.Get<AttemptControl>().StopRetryingAsync(Admin, "a");

        Assert.Equal("half\n", portal.Read(await portal.RunAsync(Bash("cat out").AfterAny("a").Needing("job:a/out"))));
    }
}
