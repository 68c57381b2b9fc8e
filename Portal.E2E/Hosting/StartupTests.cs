using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.E2E.Hosting;

public sealed class StartupTests(SharedServices shared) : IDisposable
{
    private readonly TempFolder _temp = new();

    [Fact]
    public async Task A_port_in_use_is_named()
    {
        using var holder = new TcpListener(IPAddress.Loopback, 0);
        holder.Start();

        var message = await RefusalAsync("--data", _temp.Path, "--urls", $"http://{holder.LocalEndpoint}");

        Assert.Contains($"{holder.LocalEndpoint}: address already in use", message, StringComparison.Ordinal);
        Assert.Contains("--urls", message, StringComparison.Ordinal);
    }

    // A service that is left running crashes only now and then, so this reads the host's own account of the stop.
    [Fact]
    public async Task A_start_that_fails_stops_the_background_services()
    {
        using var holder = new TcpListener(IPAddress.Loopback, 0);
        holder.Start();
        var start = PortalProcess.Command(
            "--data",
            _temp.Path,
            "--urls",
            $"http://{holder.LocalEndpoint}",
            "--Logging:LogLevel:Microsoft.Extensions.Hosting=Debug"
        );

        var (exitCode, output, _) = await Processes.RunAsync(start);

        Assert.Equal(1, exitCode);
        Assert.Contains("Hosting stopped", output, StringComparison.Ordinal);
        Assert.DoesNotContain("crit:", output, StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_unwritable_data_folder_is_named()
    {
        var belowAFile = Path.Combine(_temp.Write("file", ""), "data");

        Assert.Contains(
            $"Cannot write to the data folder {belowAFile}",
            await RefusalAsync("--data", belowAFile),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task A_second_server_on_one_data_folder_is_refused()
    {
        var first = await shared.ServerAsync();

        Assert.Contains(
            "Another Portal server is already using",
            await RefusalAsync("--data", first.DataFolder, "--urls", "http://127.0.0.1:0"),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData(
        "Set Portal:Jobs:MaxRunning to 1 or more. Set Portal:Jobs:KillGraceSeconds to 0",
        "--Portal:Jobs:MaxRunning=0",
        "--Portal:Jobs:KillGraceSeconds",
        "-1"
    )]
    [InlineData("Portal:Jobs:MaxRunning", "--Portal:Jobs:MaxRunning=many")]
    [InlineData("Cannot read the settings in /no/such.json", "--config", "/no/such.json")]
    [InlineData("Cannot listen on \"8080\"", "--urls", "8080")]
    [InlineData("--no-auth would let anyone", "--no-auth", "--urls", "http://0.0.0.0:0")]
    public async Task A_bad_setting_is_named(string expected, params string[] arguments) =>
        Assert.Contains(expected, await RefusalAsync(["--data", _temp.Path, .. arguments]), StringComparison.Ordinal);

    [Fact]
    public async Task A_misspelt_setting_gets_a_warning_and_a_list_takes_a_single_value()
    {
        await using var server = await PortalProcess.StartAsync(
            "--Portal:Jobs:MaxRuning=secret",
            "--portal:jobs:PassEnvironment:0=JAVA_HOME",
            "--Portal:Jobs:RunAs=Server",
            $"--Portal:Files:AllowedRoots={_temp.Path}"
        );
        using var analyst = new ApiClient(
            server.Url,
            (string)
                (await server.Api.PostJsonAsync("api/portal/tokens", new { name = "test", role = "analyst" }))["token"]!
        );
        var job = ApiClient.Bash("cat shared.txt");
        job["dependencies"] = new JsonArray(_temp.Write("shared.txt", ""));

        Assert.Equal("SUCCEEDED", await analyst.EndOfAsync(await analyst.SubmitAsync(job)));
        Assert.Contains(
            "There is no setting Portal:Jobs:MaxRuning,",
            Assert.Single(server.Output.Split('\n'), line => line.Contains("warn:", StringComparison.Ordinal)),
            StringComparison.Ordinal
        );
        Assert.DoesNotContain("secret", server.Output, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Every_setting_may_be_null_for_its_default()
    {
        static JsonNode? Nulled(JsonNode? node) =>
            node is JsonObject { Count: > 0 } section
                ? new JsonObject(section.Select(entry => KeyValuePair.Create(entry.Key, Nulled(entry.Value))))
                : null;
        var settings = Nulled(
            JsonNode.Parse(
                File.ReadAllText(Checkout.PathOf("appsettings.json")),
                documentOptions: new() { CommentHandling = System.Text.Json.JsonCommentHandling.Skip }
            )
        )!;
        settings["Portal"]!["Nodes"]!["Name"] = null;

        await using var server = await PortalProcess.StartAsync(
            "--config",
            _temp.Write("nulls.json", settings.ToJsonString())
        );

        Assert.Equal("SUCCEEDED", await server.Api.EndOfAsync(await server.Api.SubmitAsync(ApiClient.Bash("true"))));
    }

    [Fact]
    public async Task A_PostgreSQL_database_that_is_not_UTF8_is_refused()
    {
        await using var postgres = await PostgresServer.StartAsync();

        Assert.Contains(
            "is in SQL_ASCII, and Portal needs UTF8",
            await RefusalAsync([
                "--data",
                _temp.Path,
                "--urls",
                "http://127.0.0.1:0",
                .. await postgres.CreateDatabaseAsync("SQL_ASCII"),
            ])
        );
    }

    [Fact]
    public async Task Other_accounts_are_refused_where_a_folder_cannot_be_handed_over()
    {
        Requires.Root("to give up the right that NFS squashes");
        var start = PortalProcess.Command(
            "--data",
            _temp.Path,
            "--urls",
            "http://127.0.0.1:0",
            "--Portal:Jobs:RunAs=nobody"
        );

        var (exitCode, _, error) = await Processes.RunAsync(
            new("setpriv", ["--bounding-set=-chown", "dotnet", .. start.ArgumentList])
        );

        Assert.Equal(1, exitCode);
        Assert.Contains("since `chown` does not work there", error);
    }

    [Fact]
    public async Task A_damaged_database_is_named_and_left_as_it_is()
    {
        var text = new string('x', 5000);
        var database = _temp.Write("portal.db", text);

        Assert.Contains(
            $"Cannot open the database {database}",
            await RefusalAsync("--data", _temp.Path),
            StringComparison.Ordinal
        );
        Assert.Equal(text, File.ReadAllText(database));
    }

    [Theory]
    [InlineData("portal.js")]
    [InlineData("portal.css")]
    [InlineData("favicon.svg")]
    [InlineData("_framework/blazor.web.js")]
    [InlineData("_content/MudBlazor/MudBlazor.min.css")]
    public async Task Assets_are_open_to_all_and_not_empty(string path)
    {
        using var stranger = new ApiClient((await shared.ServerAsync()).Url, null);

        Assert.InRange((await stranger.GetByteArrayAsync(path)).Length, 100, int.MaxValue);
    }

    public void Dispose() => _temp.Dispose();

    /// <summary>What the program says when it refuses to start, which is one line and never a stack trace.</summary>
    private static async Task<string> RefusalAsync(params string[] arguments)
    {
        var (exitCode, output, error) = await Processes.RunAsync(PortalProcess.Command(arguments));
        Assert.Equal((1, ""), (exitCode, output));
        return Assert.Single(error.Split('\n', StringSplitOptions.RemoveEmptyEntries));
    }
}
