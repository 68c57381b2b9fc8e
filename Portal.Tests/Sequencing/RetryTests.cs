using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Auth;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Search;
using Portal.Core.Registry;
using Portal.Core.Sequencing;
using Portal.Testing;
using Portal.Tests.Archives;
using Portal.Tests.Support;
using static Portal.Core.Jobs.JobState;
using static Portal.Tests.Support.TestPeople;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Sequencing;

public sealed class RetryTests
{
    [Fact]
    public async Task Each_attempt_is_a_job_with_its_number_its_log_and_the_attachments_and_the_list_shows_the_last()
    {
        await using var portal = await StartAsync();

        var job = await portal.SubmitAsync(
            Bash("cat in; echo $PORTAL_ATTEMPT; rm in; ((PORTAL_ATTEMPT == 3))").Retried(5),
            ("in", "try ")
        );
        var attempts = await portal.SettleAsync(job);

        Assert.Equal([Failed, Failed, Succeeded], attempts.Select(attempt => attempt.State));
        Assert.Equal(["try 1\n", "try 2\n", "try 3\n"], attempts.Select(attempt => portal.Read(attempt)));
        foreach (var filter in (JobFilter[])[new(), new() { Text = "test" }, new() { States = JobStates.Final }])
        {
            Assert.Equal([attempts[2].Id], await ListAsync(portal, filter with { IsFolded = true }));
            Assert.Equal(3, (await ListAsync(portal, filter)).Count);
        }
    }

    [Theory]
    [InlineData("exit 3", "", null, 2)]
    [InlineData("exit 75", "", 75, 2)]
    [InlineData("exit 3", "", 75, 1)]
    [InlineData("exit 3", "timeout", null, 1)]
    [InlineData("sleep 600", "", null, 1)]
    [InlineData("sleep 600", "timeout", null, 2)]
    public async Task Only_the_endings_that_the_request_names_count(
        string script,
        string on,
        int? exitCode,
        int expected
    )
    {
        await using var portal = await StartAsync();
        var policy = new RetryPolicy
        {
            Attempts = 2,
            DelaySeconds = 0,
            On = on == "" ? null : [on],
            ExitCodes = exitCode is { } code ? [code] : null,
        };

        var job = await portal.SubmitAsync(
            Bash(script).Retried(policy) with
            {
                TimeoutSeconds = script == "sleep 600" ? 1 : null,
            }
        );

        Assert.Equal(expected, (await portal.SettleAsync(job)).Count);
    }

    [Theory]
    [InlineData("failed", 1)]
    [InlineData("lost", 2)]
    public async Task A_lost_job_is_retried_only_if_the_request_says_so(string on, int expected)
    {
        await using var portal = await StartAsync();
        var job = await portal.WaitForAsync(
            await portal.SubmitAsync(Bash("((PORTAL_ATTEMPT == 2)) || sleep 600").Retried(2, 0, on)),
            Running
        );

        await Tool.SignalAsync(job.ProcessId!.Value, "KILL");

        var attempts = await portal.SettleAsync(job);
        Assert.Equal((JobMessages.LostExitCode, expected), (attempts[0].ExitCode, attempts.Count));
    }

    [Fact]
    public void The_delay_doubles_up_to_its_cap()
    {
        var policy = new RetryPolicy
        {
            Attempts = 100,
            DelaySeconds = 30,
            MaxDelaySeconds = 200,
        };

        Assert.Equal(
            [30, 60, 120, 200, 200],
            ((int[])[1, 2, 3, 4, 99]).Select(failures => policy.DelayAfter(failures).TotalSeconds)
        );
    }

    [Fact]
    public async Task A_delayed_attempt_outlasts_a_restart_can_be_hurried_and_falls_back_to_another_cluster()
    {
        await using var portal = await StartAsync();
        await portal.EditRegistryAsync(registry =>
            registry.Add(registry.Get<Cluster>("local") with { Id = "spare", Name = "spare", Tags = ["type:spare"] })
        );
        var request = Bash("[ $GENIE_CLUSTER_ID = spare ]").Retried(3, delaySeconds: 600) with
        {
            ClusterCriteria =
            [
                ["type:local"],
                ["type:spare"],
            ],
        };
        var first = await portal.RunAsync(request);

        await portal.StartAgainAsync();
        var second = (await portal.AttemptsAsync(first))[^1];
        Assert.Equal((Held, first.Updated.AddSeconds(600)), (second.State, second.ReviewAt));

        await portal.EditRegistryAsync(registry =>
            registry.Change<Cluster>("local", local => local with { Status = ClusterStatus.OutOfService })
        );
        await portal.Get<AttemptControl>().RetryNowAsync(Admin, first.Id);

        Assert.Equal(
            [(Failed, "local"), (Succeeded, "spare")],
            (await portal.SettleAsync(first)).Select(job => (job.State, job.ClusterId))
        );
        await RefusalAsync(Refusal.Conflict, () => portal.Get<AttemptControl>().RetryNowAsync(Admin, first.Id));
    }

    [Fact]
    public async Task A_kill_by_any_attempts_id_ends_the_series_and_stopping_lets_a_running_attempt_finish()
    {
        await using var portal = await StartAsync();
        var killed = await portal.RunAsync(
            Bash("((PORTAL_ATTEMPT > 1)) && sleep 600").Retried(5, 0, "failed", "timeout", "lost")
        );
        var delayed = await portal.RunAsync(Bash("false").Retried(5, delaySeconds: 600));
        var running = await portal.WaitForAsync(await portal.SubmitAsync(Bash($"{Gate}; exit 3").Retried(5)), Running);

        await portal.KillAsync(killed);
        await portal.Get<AttemptControl>().StopRetryingAsync(Admin, delayed.Id);
        await portal.Get<AttemptControl>().StopRetryingAsync(Admin, running.Id);
        portal.OpenGate(running);

        Assert.Equal([Failed, Killed], await portal.StatesAsync(killed));
        Assert.Equal([Failed, Killed], await portal.StatesAsync(delayed));
        Assert.Equal(3, Assert.Single(await portal.SettleAsync(running)).ExitCode);
    }

    [Theory]
    [InlineData("runner", "no longer an analyst")]
    [InlineData("none", "no longer has access")]
    public async Task An_attempt_does_not_run_once_its_owners_rights_are_gone(string role, string reason)
    {
        await using var portal = await StartAsync();
        var bob = await portal.SignInAsync("bob");
        var first = await portal.EndOfAsync(await portal.SubmitAsync(bob, Bash("false").Retried(5, delaySeconds: 600)));

        await portal.Get<Accounts>().RecordPersonAsync(bob.Key, bob.Name, Roles.Parse(role));
        await portal.Get<AttemptControl>().RetryNowAsync(Admin, first.Id);

        var attempts = await portal.SettleAsync(first);
        Assert.Equal((2, null), (attempts.Count, attempts[1].Started));
        Assert.Contains(reason, attempts[1].Message);
    }

    [Fact]
    public async Task Mail_goes_once_for_all_attempts_and_once_for_a_batch()
    {
        using var mail = await MailServer.StartAsync();
        await using var portal = await StartAsync(mail.Settings);
        var request = Bash("((PORTAL_ATTEMPT == 2))").Retried(3) with { Email = "ann@example.com" };

        var job = (await portal.SettleAsync(await portal.SubmitAsync(request)))[^1];
        var batch = await portal.RunAsync(request.Each(3));
        foreach (var ended in (Job[])[job, batch])
            await Eventually.Get(() => portal.DueAsync(ended, "mail"), due => due is null);

        await Eventually.True(() => mail.Received.Count >= 2);
        Assert.Equal(2, mail.Received.Count);
        Assert.All(mail.Received, received => Assert.Contains("Job SUCCEEDED", received.Text));
    }

    [Fact]
    public async Task Sharing_holds_for_all_attempts_and_rows_also_for_those_to_come()
    {
        await using var portal = await StartAsync();
        var rita = await portal.SignInAsync("rita", Role.Runner);
        var batch = await portal.SubmitAsync(
            Bash($"((PORTAL_ATTEMPT == 2)) && {portal.Until("go")}").Retried(2).Each(2, parallel: 1)
        );
        await Eventually.Get(
            () => portal.RowsAsync(batch),
            rows => rows.Exists(row => row.Job is { Attempt: 2, State: Running })
        );

        await portal.ShareAsync(Admin, batch, "user:rita");
        portal.Temp.Write("go", "");
        await portal.EndOfAsync(batch);
        Assert.Equal(4, (await ListAsync(portal, new(), rita)).Count);

        var row = (await portal.RowsAsync(batch))[0].Job!;
        await portal.Get<JobQueries>().OpenAsync(rita, row.Id);
        await portal.ShareAsync(Admin, row);
        Assert.Empty(await ListAsync(portal, new(), rita));
        await RefusalAsync(Refusal.NotFound, () => portal.Get<JobQueries>().OpenAsync(rita, row.Id));
    }

    private static async Task<List<string>> ListAsync(TestPortal portal, JobFilter filter, Caller? caller = null) =>
        [
            .. (
                await portal
                    .Get<JobSearch>()
                    .SearchAsync(caller ?? Admin, filter, JobOrder.NewestFirst, new JobSlice(0, 50))
            ).Jobs.Select(job => job.Id),
        ];
}
