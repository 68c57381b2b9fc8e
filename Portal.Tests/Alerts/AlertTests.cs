using System.Security.Cryptography;
using System.Text;
using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Alerts;
using Portal.Core.Auth;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Alerts;
using Portal.Core.SavedJobs;
using Portal.Core.SavedJobs.Parameters;
using Portal.Core.SavedJobs.Schedules;
using Portal.Testing;
using Portal.Tests.Sequencing;
using Portal.Tests.Support;
using static Portal.Tests.SavedJobs.TestSavedJobs;
using static Portal.Tests.Support.TestPeople;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Alerts;

/// <summary>What raises an alert. A target's alerts arrive in order, so a last one shows that there was no other.</summary>
public sealed class AlertTests : IAsyncLifetime
{
    private const string Ops = "channel:ops";

    private readonly AlertReceiver _receiver = new();
    private TestPortal _portal = null!;

    public async ValueTask InitializeAsync()
    {
        _portal = await StartAtAsync("2027-05-01 09:30", "Portal:PublicUrl=https://portal.example.com/");
        await SetChannelAsync(includesLog: true);
    }

    public async ValueTask DisposeAsync()
    {
        await _portal.DisposeAsync();
        _receiver.Dispose();
    }

    [Fact]
    public async Task A_failure_alerts_after_its_last_attempt_with_cause_log_link_and_signature()
    {
        await _portal.SetSecretAsync(Admin, "PASSWORD", "correct-horse-battery");
        var request = Bash("echo attempt $PORTAL_ATTEMPT with $PASSWORD >&2; exit 3")
            .WithSecrets("PASSWORD")
            .Retried(2);

        var last = (await _portal.SettleAsync(await _portal.SubmitAsync(Alerting(request, AlertRule.Failure))))[^1];

        Assert.Equal(["test failed"], await TitlesAsync(1));
        var call = _receiver.Calls[0];
        Assert.Equal(("failure", last.Id), (call["event"], call["job"]));
        Assert.Contains("code 3", call["cause"]);
        Assert.Matches(@"^attempt 2 with \*+$", call["log"]);
        Assert.Equal($"https://portal.example.com/jobs/{last.Id}", call["url"]);
        var signed = Encoding.UTF8.GetBytes($"{call.Headers["Portal-Timestamp"]}.{call.Body}");
        var signature = HMACSHA256.HashData(Encoding.UTF8.GetBytes(AlertReceiver.Secret), signed);
        Assert.Equal($"sha256={Convert.ToHexStringLower(signature)}", call.Headers["Portal-Signature"]);
    }

    [Fact]
    public async Task A_recovery_is_the_first_success_after_a_failure()
    {
        var report = Script("exit $code").Asking(new Parameter { Name = "code" });
        await _portal.SaveAsync("report", report.Alerting(Ops, AlertRule.Failure, AlertRule.Recovery));

        foreach (var code in new[] { 0, 1, 1, 0, 0 })
            await _portal.RunSavedAsync("report", $"code={code}");

        Assert.Equal(["Report failed", "Report failed", "Report works again"], await TitlesAsync(3));
    }

    [Fact]
    public async Task A_batch_alerts_once_and_a_job_that_somebody_kills_does_not()
    {
        var killed = await _portal.SubmitAsync(Alerting(Bash(Gate), AlertRule.Failure));
        await _portal.KillAsync(killed);
        await _portal.EndOfAsync(killed);

        var batch = await _portal.RunAsync(Alerting(Bash("exit $N").Each(3).Named("rows"), AlertRule.Failure));

        Assert.Equal(["rows failed"], await TitlesAsync(1));
        Assert.Equal(batch.Id, _receiver.Calls[0]["job"]);
    }

    [Fact]
    public async Task A_job_that_runs_too_long_alerts_once_and_goes_on_also_across_a_restart()
    {
        AlertRule[] rules =
        [
            new()
            {
                To = Ops,
                On = [AlertRule.Slow, AlertRule.Success],
                SlowSeconds = 600,
            },
        ];
        var job = await _portal.SubmitAsync(Bash(Gate) with { Options = new RequestOptions { Alerts = rules } });
        var started = (await _portal.WaitForAsync(job, JobState.Running)).Started!.Value;

        await _portal.MoveToAsync(started.AddMinutes(11));
        await _receiver.WaitForAsync(1);
        await Eventually.Get(
            () => _portal.Get<AlertQueries>().OfJobAsync(Admin, job.Id),
            sent => sent[0].Sent is not null
        );
        await _portal.StartAgainAsync();
        _portal.OpenGate(job);

        Assert.Equal(["test is still running", "test succeeded"], await TitlesAsync(2));
    }

    [Fact]
    public async Task Missed_occurrences_are_one_alert_and_the_end_of_a_pipeline_hears_of_a_failure_before_it()
    {
        await _portal.SaveAsync(
            "extract",
            Script("exit 1").At("@hourly", missed: Schedule.Latest).Alerting(Ops, AlertRule.Missed)
        );
        await _portal.BeDownUntilAsync("2027-05-01 13:30");
        await _portal.EndedRunsAsync("extract", 4);
        await _portal.SaveAsync(
            "load",
            Script("true").Following("extract").Alerting(Ops, AlertRule.Failure) with
            {
                Name = "Load",
            }
        );

        await _portal.MoveToAsync("2027-05-01 14:00");

        Assert.Equal(["Report did not run", "Load did not run"], await TitlesAsync(2));
        Assert.StartsWith("3 occurrences from 2027-05-01 10:00", _receiver.Calls[0]["cause"]);
        Assert.Equal("https://portal.example.com/saved/extract", _receiver.Calls[0]["url"]);
        Assert.Equal("It runs after `extract`, which failed.", _receiver.Calls[1]["cause"]);
    }

    [Fact]
    public async Task A_channel_that_is_down_shows_its_fault_and_gets_the_alert_later_without_the_log_if_so_set()
    {
        await SetChannelAsync(includesLog: false);
        _receiver.Status = 503;
        var job = await _portal.RunAsync(Alerting(Bash("echo private; exit 1"), AlertRule.Failure));

        var waiting = await Eventually.Get(
            () => _portal.Get<AlertQueries>().OfJobAsync(Admin, job.Id),
            all => all is [{ Fault: not null }]
        );
        Assert.Equal("The channel `ops` answered 503.", waiting[0].Fault);
        Assert.Equal(waiting[0].Fault, (await _portal.Get<ChannelStore>().ListAsync(Admin))[0].Fault);
        await _portal.StopAsync();
        _receiver.Status = 200;
        await _portal.StartAgainAsync();
        await _portal.MoveToAsync("2027-05-01 12:00");

        Assert.DoesNotContain("private", (await _receiver.WaitForAsync(1))[0].Body);
        await Eventually.Get(
            () => _portal.Get<AlertQueries>().OfJobAsync(Admin, job.Id),
            all => all is [{ Fault: null, Sent: not null }]
        );
    }

    [Fact]
    public async Task A_test_says_what_the_channel_answered_and_never_its_address()
    {
        var channels = _portal.Get<ChannelStore>();
        await channels.TestAsync(Admin, "OPS", CancellationToken.None);
        Assert.Equal("A test from Portal", Assert.Single(_receiver.Calls)["title"]);

        _receiver.Status = 404;
        Assert.Equal(
            "The channel `ops` answered 404: an admin should check its address.",
            await RefusalAsync(Refusal.Invalid, () => channels.TestAsync(Admin, "ops", CancellationToken.None))
        );

        await _portal.StopAsync();
        var files = Directory.EnumerateFiles(_portal.Temp.PathOf("data"), "*", SearchOption.AllDirectories);
        Assert.All(files, file => Assert.DoesNotContain("T0KEN", File.ReadAllText(file)));
    }

    [Theory]
    [InlineData("channel:absent", "There is no channel `absent`")]
    [InlineData("me", "This server sends no mail")]
    [InlineData("a@example.com\r\nBcc: b@example.com", "An alert cannot go to")]
    public async Task An_alert_that_could_not_arrive_is_refused(string target, string cause)
    {
        Assert.Contains(
            cause,
            await RefusalAsync(Refusal.Invalid, () =>
                _portal.SaveAsync("report", Script("true").Alerting(target, AlertRule.Failure))
            )
        );
        Assert.Contains(
            cause,
            await RefusalAsync(Refusal.Invalid, () =>
                _portal.SubmitAsync(Alerting(Bash("true"), AlertRule.Failure, target))
            )
        );
    }

    [Fact]
    public async Task A_deleted_channel_stops_no_run_and_the_forecast_warns_of_it()
    {
        await _portal.SaveAsync("report", Script("true").Alerting(Ops, AlertRule.Success));
        await _portal.Get<ChannelStore>().DeleteAsync(Admin, "ops");

        Assert.Equal(JobState.Succeeded, (await _portal.RunSavedAsync("report")).State);

        Assert.Contains("no channel `ops`", Assert.Single((await _portal.SavedAsync("report")).Forecast!.Warnings));
        await Eventually.Get(
            () => _portal.Get<SavedJobQueries>().ListAlertsAsync(Admin, "report"),
            all => all is [{ Fault: not null, Due: null }]
        );
    }

    [Fact]
    public async Task Mail_goes_to_the_providers_address_and_only_the_owner_gets_the_log()
    {
        using var mail = await MailServer.StartAsync();
        await _portal.StartAgainAsync([.. mail.Settings, "Portal:Mail:Security=None"]);
        var ana = await _portal.SignInAsync("ana");
        var report = Script("echo private; exit 1")
            .Alerting("me", AlertRule.Failure)
            .Alerting("desk@example.com", AlertRule.Failure);
        Assert.Contains(
            "no e-mail address of ana",
            await RefusalAsync(Refusal.Invalid, () => _portal.SaveAsync("report", report, ana))
        );
        await _portal.Get<Accounts>().RecordPersonAsync(ana.Key, "ana", Role.Analyst, [], "ana@example.com");
        await _portal.SaveAsync("report", report, ana);

        await _portal.RunSavedAsync("report");

        await Eventually.True(() => mail.Received.Count == 2);
        Assert.Equal(
            [("ana@example.com", true), ("desk@example.com", false)],
            mail.Received.Select(sent => (sent.To.Single(), sent.Text.Contains("private", StringComparison.Ordinal)))
                .Order()
        );
    }

    private static JobRequest Alerting(JobRequest request, string on, string target = Ops) =>
        request with
        {
            Options = request.Options with { Alerts = [new AlertRule { To = target, On = [on] }] },
        };

    private Task<AlertChannel> SetChannelAsync(bool includesLog) =>
        _portal
            .Get<ChannelStore>()
            .SetAsync(
                Admin,
                "ops",
                new ChannelSettings(ChannelKind.Webhook, _receiver.Url, AlertReceiver.Secret, includesLog)
            );

    /// <summary>Those of all alerts so far, once there are so many.</summary>
    private async Task<IEnumerable<string?>> TitlesAsync(int count)
    {
        await _receiver.WaitForAsync(count);
        await _portal.RunAsync(Alerting(Bash("true").Named("last"), AlertRule.Success));
        await Eventually.True(() => _receiver.Calls[^1]["job"] == "last");
        return _receiver.Calls.SkipLast(1).Select(call => call["title"]);
    }
}
