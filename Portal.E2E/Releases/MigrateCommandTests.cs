using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Microsoft.Data.Sqlite;
using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.E2E.Releases;

public sealed class MigrateCommandTests
{
    [Theory]
    [OnEachSharedDatabase]
    public async Task The_releases_database_moves_whole_with_its_waiting_and_running_jobs(string provider)
    {
        await using var site = await ReleasedSite.RestoreAsync("0.1.0/sqlite");
        var (server, target) = (site.Server, await SharedDatabases.CreateAsync(provider));
        var source = await File.ReadAllBytesAsync(Path.Combine(server.DataFolder, "portal.db"));

        var said = await MigrateAsync(0, server, [], target);

        Assert.Matches(@"Jobs: (\d+) of \1 rows", said);
        Assert.Equal(source, await File.ReadAllBytesAsync(Path.Combine(server.DataFolder, "portal.db")));
        Assert.Contains("is not empty", await MigrateAsync(1, server, [], target));

        await site.UpgradeAsync(target);
        using var alice = site.ClientOf("alice");
        Assert.Equal("", string.Join('\n', await site.DifferencesAsync()));

        await server.Api.ExpectAsync(HttpStatusCode.NoContent, HttpMethod.Delete, "api/portal/queue/pause");
        server.OpenGate("running-to-end");
        await alice.EndOfAsync("running-to-end");
        Assert.Equal(7, (int?)(await alice.GetJsonAsync("api/v3/jobs/running-to-end/execution"))["exitCode"]);
        Assert.Equal("SUCCEEDED", await alice.EndOfAsync("queued"));
        Assert.Equal("apples\nfigs\npears\nnorth\n", await alice.OutputAsync("queued"));
        Assert.Equal("SUCCEEDED", await alice.EndOfAsync(await alice.SubmitAsync(ApiClient.Bash("true"))));
    }

    [Fact]
    public async Task Secrets_saved_jobs_and_attachments_last_through_every_kind_of_database()
    {
        await using var server = await PortalProcess.StartAsync();
        var request = ApiClient.BashWith(new { secrets = (string[])["WORD"] }, "cat note; echo ${#WORD}");
        var saved = new
        {
            name = "Kept",
            request,
            files = new { note = "größe 🙂\n" },
        };
        await server.Api.PutAsJsonAsync("api/portal/secrets/WORD", new { value = "eleven long" });
        await server.Api.PutAsJsonAsync("api/portal/saved-jobs/kept", saved);
        await server.Api.PutAsJsonAsync("api/portal/saved-jobs/deleted", saved with { name = "Deleted" });
        await server.Api.EndOfAsync(await StartAsync("deleted"));
        await server.Api.DeleteAsync("api/portal/saved-jobs/deleted");
        string[][] databases =
        [
            [],
            await SharedDatabases.CreateAsync(SharedDatabases.MySql),
            await SharedDatabases.CreateAsync(SharedDatabases.Postgres),
            ["--Portal:Database:Provider=Sqlite", "--Portal:Database:ConnectionString=Data Source=back.db"],
        ];
        Assert.Contains("already using the data folder", await MigrateAsync(1, server, databases[0], databases[1]));

        foreach (var (from, to) in databases.Zip(databases[1..]))
        {
            await server.Api.ExpectAsync(HttpStatusCode.NoContent, HttpMethod.Put, "api/portal/queue/pause", new { });
            var waiting = await StartAsync("kept");
            await server.KillAsync();

            await MigrateAsync(0, server, from, to);

            await server.StartAgainAsync(to);
            await server.Api.ExpectAsync(HttpStatusCode.NoContent, HttpMethod.Delete, "api/portal/queue/pause");
            foreach (var id in (string[])[waiting, await StartAsync("kept")])
            {
                Assert.Equal("SUCCEEDED", await server.Api.EndOfAsync(id));
                Assert.Equal("größe 🙂\n11\n", await server.Api.OutputAsync(id));
            }
        }

        // The deleted one's job still has its number, which no new saved job may get.
        await server.Api.PutAsJsonAsync("api/portal/saved-jobs/new", saved with { name = "New" });
        await using var connection = new SqliteConnection($"Data Source={server.DataFolder}/back.db;Pooling=False");
        await connection.OpenAsync();
        await using var inherited = new SqliteCommand(
            "SELECT count(*) FROM Jobs JOIN SavedJobs ON SavedJobs.Number = SavedJobNumber WHERE SavedJobs.Id = 'new'",
            connection
        );
        Assert.Equal(0L, await inherited.ExecuteScalarAsync());

        async Task<string> StartAsync(string savedJob)
        {
            var accepted = await server.Api.ExpectAsync(
                HttpStatusCode.Accepted,
                HttpMethod.Post,
                $"api/portal/saved-jobs/{savedJob}/runs",
                new { }
            );
            return (string)(await accepted.Content.ReadFromJsonAsync<JsonNode>())!["id"]!;
        }
    }

    [Fact]
    public async Task A_target_that_cannot_be_reached_is_named_and_a_folder_without_a_database_too()
    {
        await using var unused = PortalProcess.Prepare();
        unused.Temp.Write("data/portal.db", "");
        await using var empty = PortalProcess.Prepare();
        Directory.CreateDirectory(empty.DataFolder);
        var port = Ports.Reserve();
        foreach (var provider in (string[])[SharedDatabases.MySql, SharedDatabases.Postgres])
        {
            string[] target =
            [
                $"Provider={provider}",
                $"ConnectionString=Host=127.0.0.1;Port={port};Database=new;Username=portal",
            ];

            Assert.Contains(
                $"Cannot use the database `new` on 127.0.0.1:{port}",
                await MigrateAsync(1, unused, [], target)
            );
            Assert.Contains("There is no database at", await MigrateAsync(1, empty, [], target));
        }

        Assert.Empty(Directory.GetFiles(unused.DataFolder, "migrating*"));
    }

    private static async Task<string> MigrateAsync(
        int expectedExitCode,
        PortalProcess server,
        string[] from,
        string[] to
    )
    {
        var command = PortalProcess.Command(["migrate", to[0].Split('=')[1], "--data", server.DataFolder, .. from]);
        command.Environment["PORTAL_MIGRATE_TO"] = SharedDatabases.ConnectionStringOf(to);
        var (exitCode, _, said) = await Processes.RunAsync(command);
        Assert.True(exitCode == expectedExitCode, said);
        return said;
    }
}
