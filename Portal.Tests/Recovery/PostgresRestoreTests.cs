using Npgsql;
using Portal.Core;
using Portal.Core.Jobs;
using Portal.Core.Nodes;
using Portal.Core.Scheduling;
using Portal.Testing;
using Portal.Tests.Archives;
using static Portal.Tests.Archives.AfterTheJob;
using static Portal.Tests.Recovery.Copies;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Recovery;

public sealed class PostgresRestoreTests
{
    [Fact]
    public async Task A_new_node_on_a_restored_dump_leaves_the_live_nodes_jobs_and_archives_alone()
    {
        var database = await SharedDatabases.CreateAsync(SharedDatabases.Postgres);
        await using var live = await StartAsync([.. database, "Portal:Jobs:MaxRunning=1"]);
        var ended = await live.SettledAsync(await live.SubmitAsync(Bash("true")));
        var running = await live.WaitForAsync(await live.SubmitAsync(Bash(Gate)), JobState.Running);
        var waiting = await live.SubmitAsync(Bash("cat input"), ("input", "attached"));
        var restored = await SharedDatabases.CreateAsync(SharedDatabases.Postgres);
        await DumpAsync(database, live.Temp.PathOf("dump"));
        await RestoreAsync(live.Temp.PathOf("dump"), restored);

        await using var drill = await StartAsync([.. restored, .. CleanAtOnce]);
        await drill.Get<QueueControl>().ResumeAsync(Admin);

        Assert.Equal("attached", await drill.OutputAsync(await drill.SettledAsync(waiting)));
        Assert.True((await drill.Get<NodeDirectory>().FindOtherOwnerAsync(ended))!.IsSilent);
        Assert.Equal(3, await drill.CleanRecordsAsync());
        Assert.True(File.Exists(new Uri(ended.ArchiveLocation!).LocalPath));
        live.OpenGate(running);
        Assert.Equal(JobState.Succeeded, (await live.EndOfAsync(running)).State);
    }

    [Fact]
    public async Task A_node_that_follows_its_database_to_a_restored_dump_sets_aside_what_came_after()
    {
        var database = await SharedDatabases.CreateAsync(SharedDatabases.Postgres);
        await using var portal = await StartAsync(database);
        var running = await portal.WaitForAsync(await portal.SubmitAsync(Bash(Gate)), JobState.Running);
        await DumpAsync(database, portal.Temp.PathOf("dump"));
        await portal.RunAsync(Bash(": > result"));
        var restored = await SharedDatabases.CreateAsync(SharedDatabases.Postgres);
        await RestoreAsync(portal.Temp.PathOf("dump"), restored);

        await portal.StartAgainAsync(restored);
        portal.OpenGate(running);

        Assert.Equal(JobState.Succeeded, (await portal.EndOfAsync(running)).State);
        Assert.Single(SetAsideIn(DataOf(portal), "result"));
    }

    [Fact]
    public async Task A_node_starts_although_its_id_is_held_by_a_session_that_a_power_cut_left()
    {
        var database = await SharedDatabases.CreateAsync(SharedDatabases.Postgres);
        await using var portal = await StartAsync(database);
        var settings = new NpgsqlConnectionStringBuilder(ConnectionOf(database))
        {
            ApplicationName = $"portal-{portal.Get<ThisNode>().Id}",
        };
        await portal.StopAsync();
        using var dead = new Core.Persistence.Postgres.PostgresCoordination(settings);
        await Eventually.True(() => dead.TryHoldNodeIdAsync(TimeSpan.FromSeconds(1), CancellationToken.None));

        await portal.StartAgainAsync();

        Assert.Equal(JobState.Succeeded, (await portal.RunAsync(Bash("true"))).State);
    }

    private static Task<string> DumpAsync(string[] database, string file) =>
        Tool.RunAsync(Requires.Program("pg_dump"), "--format=custom", "--file", file, UrlOf(database));

    private static Task<string> RestoreAsync(string file, string[] database) =>
        Tool.RunAsync(Requires.Program("pg_restore"), "--no-owner", "--dbname", UrlOf(database), file);

    private static string ConnectionOf(string[] database) => database[^1].Split('=', 2)[1];

    private static string UrlOf(string[] database)
    {
        var connection = new NpgsqlConnectionStringBuilder(ConnectionOf(database));
        return $"postgresql://{connection.Username}@{connection.Host}:{connection.Port}/{connection.Database}";
    }
}
