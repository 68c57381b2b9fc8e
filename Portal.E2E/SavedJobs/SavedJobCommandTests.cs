using System.Net;
using System.Text.Json.Nodes;
using Portal.E2E.Support;
using Portal.Testing;
using static Portal.E2E.SavedJobs.SavedJobApi;

namespace Portal.E2E.SavedJobs;

public sealed class SavedJobCommandTests(SharedServices shared)
{
    private const string Yaml = """
        name: From git
        request:
          commandArgs: run.sh
          clusterCriterias: [{tags: ["type:local"]}]
          commandCriteria: ["type:bash"]
        files: [run.sh, bytes.bin]
        parameters:
          - {name: code, default: "007"}
          - {name: rate, type: number, default: 1.50}
          - {name: answer, type: choice, values: [yes, no], default: no}
        schedule: {cron: "0 0 1 1 *", zone: Europe/Vienna}
        """;

    [Fact]
    public async Task What_is_applied_runs_and_is_exported_so_that_it_applies_unchanged()
    {
        var server = await shared.ServerAsync();
        using var temp = new TempFolder();
        var portal = new CommandLine(server) { WorkingFolder = temp.Path };
        temp.Write("jobs/from-git/saved-job.yaml", Yaml);
        temp.Write("jobs/from-git/run.sh", "echo $code $rate $answer\n");
        File.WriteAllBytes(temp.PathOf("jobs/from-git/bytes.bin"), [0, 255, 13, 10]);

        Assert.Equal("created", (string?)(await portal.JsonOfAsync("saved", "apply", "jobs"))[0]!["change"]);
        Assert.Equal(
            "007 1.50 yes\n",
            await portal.OutputOfAsync("saved", "run", "from-git", "answer=yes", "--follow")
        );

        await portal.OutputOfAsync("saved", "export", "from-git", "--to", "out");
        Assert.Equal([0, 255, 13, 10], File.ReadAllBytes(temp.PathOf("out/from-git/bytes.bin")));
        Assert.Equal("unchanged", (string?)(await portal.JsonOfAsync("saved", "apply", "out"))[0]!["change"]);

        temp.Write("out/from-git/run.sh", "exit 1\n");
        Assert.Contains("+ exit 1", await portal.OutputOfAsync("saved", "apply", "out/from-git"));
        var failed = await server.Api.RunSavedAsync("from-git");
        Assert.Matches(
            @"(?s)File run\.sh.*\+ exit 1.*Variable answer\s+- yes\s+\+ no",
            await portal.OutputOfAsync("diff", failed)
        );

        await server.Api.PostJsonAsync($"{Root}/from-git/revisions/1/restore", new { });
        Assert.Contains(
            "has changed it on the server, in revision 3",
            await portal.RefusalAsync("saved", "apply", "out")
        );
        Assert.Contains("+ exit 1", await portal.OutputOfAsync("saved", "apply", "out", "--force"));

        temp.Write("out/from-git/saved-job.yaml", "shedule: {}\n" + Yaml);
        Assert.Contains("`shedule`", await portal.RefusalAsync("saved", "apply", "out"));
    }

    [Fact]
    public async Task A_schedule_is_listed_shown_backfilled_paused_and_resumed()
    {
        var server = await shared.ServerAsync();
        var portal = new CommandLine(server);
        await server.Api.SaveAsync(
            "new-year",
            Definition("New year", "true", new { schedule = new { cron = "@yearly" } })
        );

        var times = await portal.OutputOfAsync(
            "saved",
            "backfill",
            "new-year",
            "--from",
            "2023-06-01",
            "--to",
            "2024-06-01"
        );
        Assert.Equal("2024-01-01T00:00:00.000Z\n", times);
        await Eventually.Get(
            () => server.Api.RunsAsync("new-year"),
            runs => (string?)runs.Single()["state"] == "succeeded"
        );

        await portal.OutputOfAsync("saved", "pause", "new-year");
        Assert.Matches("(?i)new-year .*paused", await portal.OutputOfAsync("saved", "list"));
        await portal.OutputOfAsync("saved", "resume", "new-year");
        Assert.Contains(
            "At 00:00 on day 1 of the month in January (UTC)",
            await portal.OutputOfAsync("saved", "show", "new-year")
        );
        Assert.Contains("has no parameter `x`", await portal.RefusalAsync("saved", "run", "new-year", "x=1"));
    }

    [Fact]
    public async Task A_plain_job_alerts_a_Slack_channel()
    {
        var server = await shared.ServerAsync();
        using var receiver = new AlertReceiver();
        await server.Api.PutJsonAsync("api/portal/channels/cli", new { kind = "slack", url = receiver.Url });

        await new CommandLine(server).OutputOfAsync(
            CommandLine.Submit("exit 1", "--name", "<!here>", "--alert", "channel:cli")
        );

        Assert.Equal("&lt;!here&gt; failed", (await receiver.WaitForAsync(1))[0]["text"]);
        Assert.DoesNotContain(receiver.Url, await server.Api.GetStringAsync("api/portal/channels"));
    }

    [Fact]
    public async Task What_the_API_reads_can_be_sent_back_and_mistakes_are_named_by_field()
    {
        var api = (await shared.ServerAsync()).Api;
        var sample = (await api.GetJsonAsync($"{Root}/revenue-by-region")).AsObject();
        Assert.Equal("unchanged", (string?)(await api.SaveAsync("revenue-by-region", sample))["change"]);

        sample["schedule"] = new JsonObject { ["cron"] = "H * * * *", ["zone"] = "Mars" };
        var refused = await api.ExpectAsync(
            HttpStatusCode.PreconditionFailed,
            HttpMethod.Put,
            $"{Root}/revenue-by-region",
            sample
        );

        var problems = JsonNode.Parse(await refused.Content.ReadAsStringAsync())!["problems"]!.AsArray();
        Assert.Equal(["schedule.zone", "schedule.cron"], problems.Select(problem => (string?)problem!["field"]));
    }
}
