using System.Net;
using System.Net.Http.Json;
using Portal.E2E.Nodes;
using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.E2E.Faults;

public sealed class NodeFaultTests
{
    private const int SilenceSeconds = 8;
    private static readonly string Silence = $"--Portal:Nodes:SilenceSeconds={SilenceSeconds}";

    [Theory]
    [OnEachSharedDatabase]
    public async Task While_the_database_is_down_jobs_go_on_and_afterwards_all_results_are_recorded(string provider)
    {
        await using var database = await IDatabaseServer.StartAsync(provider);
        await using var nodes = await TwoNodes.StartAsync([.. await database.CreateDatabaseAsync(), Silence]);
        var (a, b) = nodes;
        var ending = await nodes.RunOnAsync(a, ApiClient.Bash($"{ApiClient.Gate}; echo done; exit 7"));
        var lasting = new[]
        {
            await nodes.RunOnAsync(a, ApiClient.Bash(ApiClient.Gate)),
            await nodes.RunOnAsync(b, ApiClient.Bash(ApiClient.Gate)),
        };

        await database.StopAsync();

        // Longer than a node may be silent, since this time must not count as that.
        var outage = Task.Delay(new[] { FaultSizes.Outage, TimeSpan.FromSeconds(SilenceSeconds + 2) }.Max());
        a.OpenGate(ending);
        await Eventually.True(() => File.ReadAllText(a.PathOf(ending, "stdout")) == "done\n");
        Assert.Contains(
            "database is not available",
            await b.Api.RefusalAsync(
                HttpStatusCode.ServiceUnavailable,
                HttpMethod.Post,
                "api/v3/jobs",
                ApiClient.Bash("true")
            )
        );
        await outage;
        await database.StartAgainAsync();

        foreach (var node in (PortalProcess[])[a, b])
            await Eventually.True(async () => (await node.Api.GetAsync("api/portal/nodes")).IsSuccessStatusCode);

        await nodes.LeaderAsync();
        Assert.Equal("FAILED", await b.Api.EndOfAsync(ending));
        Assert.Equal(7, await ExitCodeAsync(b, ending));
        Assert.Equal("SUCCEEDED", await a.Api.EndOfAsync(await nodes.RunOnAsync(b, ApiClient.Bash("true"))));
        a.OpenGate(lasting[0]);
        b.OpenGate(lasting[1]);
        Assert.Equal(["SUCCEEDED", "SUCCEEDED"], await Task.WhenAll(lasting.Select(a.Api.EndOfAsync)));
    }

    [Theory]
    [InlineData(false, SharedDatabases.Postgres)]
    [InlineData(true, SharedDatabases.Postgres)]
    [InlineData(true, SharedDatabases.MySql)]
    public async Task When_the_leader_dies_or_freezes_the_other_takes_over_and_the_first_cannot_undo_that(
        bool freezes,
        string provider
    )
    {
        await using var slurm = new SlurmCluster();
        await slurm.StartAsync();
        using var shared = new TempFolder();
        await using var nodes = await TwoNodes.StartAsync([
            .. await SharedDatabases.CreateAsync(provider),
            Silence,
            "--Portal:Jobs:MaxRunning=1",
            $"--Portal:Jobs:Root={shared.Path}",
            $"--Portal:Slurm:ConfigFile={slurm.ConfigFile}",
            "--Portal:Slurm:PollSeconds=0.5",
        ]);
        var leader = await nodes.LeaderAsync();
        var other = nodes.OtherThan(leader);
        await AddSlurmClusterAsync(leader);
        var slurmRequest = ApiClient.Bash($"echo launched; {ApiClient.Gate}; exit 4");
        slurmRequest["clusterCriterias"]![0]!["tags"]![0] = "type:slurm";
        var onSlurm = await nodes.RunOnAsync(leader, slurmRequest);
        var local = await nodes.RunOnAsync(leader, ApiClient.Bash("echo $$; exec sleep 600"));
        await TwoNodes.DrainAsync(other);
        using var form = new MultipartFormDataContent
        {
            { JsonContent.Create(ApiClient.Bash("cat input")), "request" },
            { new StringContent("kept"), "attachment", "input" },
        };
        var queued = await leader.Api.SubmitAsync(form);

        await (freezes ? Tool.SignalAsync(leader.ProcessId, "STOP") : leader.KillAsync());
        try
        {
            await TwoNodes.DrainAsync(other, draining: false);
            Assert.Equal("SUCCEEDED", await other.Api.EndOfAsync(queued));
            Assert.Equal("kept", await other.Api.OutputAsync(queued));
            Assert.Equal("FAILED", await other.Api.EndOfAsync(local));
            Assert.True((bool)(await TwoNodes.DescribeAsync(other, other))["leader"]!);
            Assert.True((bool)(await TwoNodes.DescribeAsync(other, leader))["silent"]!);
        }
        finally
        {
            await (freezes ? Tool.SignalAsync(leader.ProcessId, "CONT") : leader.StartAgainAsync());
        }

        var process = Processes.IdsIn(await other.Api.OutputAsync(local))[0];
        await Eventually.True(() => !Processes.IsAlive(process));
        await Eventually.True(async () => !(bool)(await TwoNodes.DescribeAsync(other, leader))["silent"]!);
        await leader.KillAsync();
        File.WriteAllText(Path.Combine(shared.Path, onSlurm, "gate"), "");
        await other.Api.EndOfAsync(onSlurm);
        Assert.Equal(
            (666, 4, "launched\n"),
            (
                await ExitCodeAsync(other, local),
                await ExitCodeAsync(other, onSlurm),
                await other.Api.OutputAsync(onSlurm)
            )
        );
    }

    private static async Task<int> ExitCodeAsync(PortalProcess node, string id) =>
        (int)(await node.Api.GetJsonAsync($"api/v3/jobs/{id}/execution"))["exitCode"]!;

    private static async Task AddSlurmClusterAsync(PortalProcess node)
    {
        var cluster = new
        {
            id = "slurm",
            name = "slurm",
            user = "admin",
            version = "1",
            status = "UP",
            tags = new[] { "type:slurm" },
            metadata = new { portal = new { executor = "slurm" } },
        };
        await node.Api.ExpectAsync(HttpStatusCode.Created, HttpMethod.Post, "api/v3/clusters", cluster);
        await node.Api.ExpectAsync(
            HttpStatusCode.NoContent,
            HttpMethod.Post,
            "api/v3/clusters/slurm/commands",
            new[] { "bash" }
        );
    }
}
