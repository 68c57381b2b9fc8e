using System.Text.Json.Nodes;
using Portal.E2E.Nodes;
using Portal.E2E.Support;
using Portal.Testing;
using static Portal.E2E.SavedJobs.SavedJobApi;

namespace Portal.E2E.Faults;

/// <summary>Servers are killed at random under schedules of every second. Each launch writes to one log.</summary>
public sealed class ScheduleFaultTests
{
    private static readonly (string Id, string Overlap, string Missed)[] Schedules =
    [
        ("all", "allow", "all"),
        ("latest", "skip", "latest"),
        ("none", "queue", "none"),
    ];

    [Fact]
    public async Task On_one_node_every_occurrence_is_listed_once_and_ran_once_or_says_why_not()
    {
        await using var server = await PortalProcess.StartAsync();
        await RunAsync(server);
    }

    [Theory]
    [OnASharedDatabase]
    public async Task On_two_nodes_every_occurrence_is_listed_once_and_ran_once_or_says_why_not(string provider)
    {
        await using var nodes = await TwoNodes.StartAsync([
            .. await SharedDatabases.CreateAsync(provider),
            "--Portal:Nodes:SilenceSeconds=120",
        ]);
        await RunAsync(nodes.A, nodes.B);
    }

    private static async Task RunAsync(params PortalProcess[] nodes)
    {
        var log = nodes[0].Temp.Write("launches", "");

        // The pipeline is there before its first occurrence.
        await SaveAsync("latest", new { });
        await SaveAsync("next", new { after = (string[])["latest"] });
        foreach (var (id, overlap, missed) in Schedules)
        {
            await SaveAsync(
                id,
                new
                {
                    schedule = new
                    {
                        cron = "* * * * * *",
                        overlap,
                        missed,
                    },
                }
            );
        }

        var random = new Random(FaultSizes.Seed);
        for (var kill = 0; kill < FaultSizes.Kills; kill++)
        {
            var launches = File.ReadLines(log).Count() + random.Next(1, 5);
            await Eventually.True(() => File.ReadLines(log).Count() >= launches);
            await Task.Delay(random.Next(1000));
            await nodes[random.Next(nodes.Length)].StartAgainAsync();
        }

        var restarted = DateTimeOffset.UtcNow;
        var runs = new Dictionary<string, List<JsonNode>>();
        foreach (var (id, _, _) in Schedules)
        {
            await Eventually.Get(() => nodes[0].Api.RunsAsync(id), all => TimeOf(all[^1]) > restarted);
            await SaveAsync(id, new { });
        }

        foreach (var id in Schedules.Select(schedule => schedule.Id).Append("next"))
        {
            runs[id] = await Eventually.Get(
                () => nodes[0].Api.RunsAsync(id),
                all => all.TrueForAll(HasEnded),
                $"{id} ends"
            );
        }

        Check(runs, File.ReadAllLines(log));

        Task SaveAsync(string id, object more) =>
            nodes[0].Api.SaveAsync(id, Definition(id, $"echo {id} $PORTAL_LOGICAL_TIME >> {log}", more));
    }

    private static void Check(Dictionary<string, List<JsonNode>> runs, string[] launches)
    {
        foreach (var all in runs.Values)
        {
            Assert.Equal(all.Select((_, second) => TimeOf(all[0]).AddSeconds(second)), all.Select(TimeOf));
            Assert.All(all.Where(run => !HasSucceeded(run)), run =>
                Assert.Matches(
                    "^skipped (It was missed|An earlier run|It runs after|Its schedule was changed)",
                    $"{run["state"]} {run["message"]}"
                )
            );
        }

        var ran =
            from saved in runs
            from run in saved.Value
            where HasSucceeded(run)
            select $"{saved.Key} {TimeOf(run).UtcDateTime:s}Z";
        Assert.Equal(ran.Order(), launches.Order());
        Assert.Equal(
            runs["latest"].Where(HasSucceeded).Select(TimeOf),
            runs["next"].Where(HasSucceeded).Select(TimeOf)
        );
        Assert.DoesNotContain(runs["all"], run => $"{run["message"]}".Contains("missed", StringComparison.Ordinal));
    }

    private static DateTimeOffset TimeOf(JsonNode run) => (DateTimeOffset)run["logicalTime"]!;

    private static bool HasSucceeded(JsonNode run) => (string?)run["state"] == "succeeded";

    private static bool HasEnded(JsonNode run) => (string?)run["state"] is "succeeded" or "skipped" or "failed";
}
