using System.Collections.Concurrent;
using System.Net;
using System.Text.Json.Nodes;
using Portal.E2E.Support;
using Portal.Testing;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Releases;

/// <summary>Today's server opens what each release stored. <c>Recorder/scenario.sh</c> says what that is.</summary>
public sealed class UpgradeTests(SharedServices shared)
{
    public static TheoryData<string> Recordings => [.. Recording.Names];

    [Theory]
    [MemberData(nameof(Recordings))]
    public async Task Every_answer_of_the_release_is_still_given(string recording)
    {
        await using var site = await ReleasedSite.RestoreAsync(recording);
        await site.UpgradeAsync();

        var differences = await site.DifferencesAsync();

        Assert.True(differences.Count == 0, string.Join('\n', differences));
    }

    [Theory]
    [MemberData(nameof(Recordings))]
    public async Task The_releases_archives_are_found_in_a_folder_that_was_moved_before_the_upgrade(string recording)
    {
        await using var site = await ReleasedSite.RestoreAsync(recording);
        var moved = site.Server.Temp.PathOf("moved here");
        Directory.Move(site.Server.DataFolder, moved);
        site.Server.DataFolder = moved;

        await site.UpgradeAsync();

        foreach (var id in (string[])["cleaned", "queued"])
        {
            var job = await site.Server.Api.GetJsonAsync($"api/v3/jobs/{id}");
            Assert.Equal(new Uri($"{moved}/archives/{id}.tar.gz").AbsoluteUri, (string?)job["archiveLocation"]);
        }

        Assert.NotEmpty(await site.Server.Api.OutputAsync("cleaned"));
    }

    [Theory]
    [MemberData(nameof(Recordings))]
    public async Task Queued_jobs_and_runs_succeed_once_the_queue_is_resumed(string recording)
    {
        await using var site = await ReleasedSite.RestoreAsync(recording);
        await site.UpgradeAsync();
        using var alice = site.ClientOf("alice");
        using var rita = site.ClientOf("rita");
        var run = site.Recording.QueuedRun;

        await site.Server.Api.ExpectAsync(HttpStatusCode.NoContent, HttpMethod.Delete, "api/portal/queue/pause");

        Assert.Equal("SUCCEEDED", await alice.EndOfAsync("queued"));
        Assert.Equal("apples\nfigs\npears\nnorth\n", await alice.OutputAsync("queued"));

        // An admin submitted this one, with a file that Alice herself may not name.
        Assert.Equal("SUCCEEDED", await alice.EndOfAsync("queued-for-alice"));
        Assert.Equal("for admins only\n", await alice.OutputAsync("queued-for-alice"));

        Assert.Equal("SUCCEEDED", await rita.EndOfAsync(run));
        Assert.Equal("queued 3\n", await rita.OutputAsync(run, "result/count.txt"));

        // This workflow hides no input, so its runner gets all of the metadata.
        var metadata = (await site.Server.Api.GetJsonAsync($"api/v3/jobs/{run}"))["metadata"];
        Assert.NotNull(metadata);
        Assert.True(JsonNode.DeepEquals(metadata, (await rita.GetJsonAsync($"api/v3/jobs/{run}"))["metadata"]));
    }

    [Theory]
    [MemberData(nameof(Recordings))]
    public async Task Jobs_under_the_releases_supervisor_are_adopted_and_end_or_are_killed(string recording)
    {
        await using var site = await ReleasedSite.RestoreAsync(recording);
        await site.UpgradeAsync();
        using var alice = site.ClientOf("alice");
        var processToKill = Processes.IdsIn(await alice.OutputAsync("running-to-kill", "pid")).Single();
        await AssertJobAsync("running-to-end", "RUNNING", exitCode: null, "before\n");
        await AssertJobAsync("running-to-kill", "RUNNING", exitCode: null, "before\n");
        Assert.True(Processes.IsAlive(processToKill));

        site.Server.OpenGate("running-to-end");
        await alice.KillAsync("running-to-kill");
        await alice.EndOfAsync("running-to-end");
        await alice.EndOfAsync("running-to-kill");

        await AssertJobAsync("running-to-end", "FAILED", exitCode: 7, "before\nafter\n");
        await AssertJobAsync("running-to-kill", "KILLED", exitCode: 999, "before\n");
        Assert.False(Processes.IsAlive(processToKill));

        async Task AssertJobAsync(string id, string status, int? exitCode, string output)
        {
            var execution = await alice.GetJsonAsync($"api/v3/jobs/{id}/execution");
            Assert.Equal(status, await alice.StatusAsync(id));
            Assert.Equal(exitCode, (int?)execution["exitCode"]);
            Assert.Equal(site.SupervisorOf(id).Id, (int?)execution["processId"]);
            Assert.Equal(output, await alice.OutputAsync(id));
        }
    }

    [Theory]
    [MemberData(nameof(Recordings))]
    public async Task The_archive_mail_and_webhook_call_that_were_owed_are_made_up_for(string recording)
    {
        using var mail = await MailServer.StartAsync();
        using var receiver = new WebServer();
        var announced = new ConcurrentQueue<string>();
        var webhook = receiver.On("ended", async call =>
        {
            var job = await JsonNode.ParseAsync(call.Request.InputStream);
            announced.Enqueue((string)job!["id"]!);
        });
        await using var site = await ReleasedSite.RestoreAsync(recording);
        await site.MakeJobsRecentAsync();
        var archive = Path.Combine(site.Server.DataFolder, "archives/owed.tar.gz");

        await site.UpgradeAsync([
            .. mail.Settings,
            $"--Portal:Webhook:Url={webhook}",
            "--Portal:Webhook:Secret=sixteen-characters",
        ]);

        await Eventually.True(() => File.Exists(archive));
        await Eventually.True(() => mail.Received.Count > 0);
        await Eventually.True(() => announced.Contains("owed"));
        Assert.Equal(["alice@example.com"], Assert.Single(mail.Received).To);
        Assert.Equal(["owed"], announced);
    }

    [Theory]
    [MemberData(nameof(Recordings))]
    public async Task The_pages_count_and_show_the_releases_jobs(string recording)
    {
        await using var site = await ReleasedSite.RestoreAsync(recording);
        await site.MakeJobsRecentAsync();
        await site.UpgradeAsync();

        await using var visit = await shared.SignInAsync(site.Server, "?period=7d");

        // Running, waiting, succeeded, failed and killed.
        await Expect(visit.Page.Locator(".figures strong")).ToHaveTextAsync(["2", "3", "9", "4", "1"]);

        await visit.Page.GotoAsync("usage?from=2020-01-01");
        await Expect(visit.Page.Locator("[data-figure=jobs] strong")).ToHaveTextAsync("14");

        await visit.Page.GotoAsync("jobs?q=slurm");
        await visit.Link("on-slurm").First.ClickAsync();

        // Slurm's id for the job, which no route tells.
        await Expect(visit.Page.Locator(".job-execution").GetByText("4242", new() { Exact = true })).ToBeVisibleAsync();
        Assert.Empty(visit.Errors);
    }
}
