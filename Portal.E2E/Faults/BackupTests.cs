using System.Net;
using System.Net.Http.Json;
using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.E2E.Faults;

public sealed class BackupTests(SharedServices services)
{
    [Fact]
    public async Task A_backup_of_a_busy_server_is_restored_with_its_queue_paused()
    {
        await using var live = await PortalProcess.StartAsync();
        var before = await live.Api.SubmitAsync(ApiClient.Bash("exit 3", "before the backup"));
        await live.Api.EndOfAsync(before);

        // Whether the backup catches one of the short jobs waiting is luck. This retry always waits.
        var retried = ApiClient.BashWith(new { retry = new { attempts = 2, delaySeconds = 600 } }, "false");
        await live.Api.EndOfAsync(await live.Api.SubmitAsync(retried));
        await using var restored = PortalProcess.Prepare();
        var copy = Path.Combine(Directory.CreateDirectory(restored.DataFolder).FullName, "portal.db");

        var backup = Processes.RunAsync(PortalProcess.Command("backup", copy, "--data", live.DataFolder));
        while (!backup.IsCompleted)
            await live.Api.EndOfAsync(await live.Api.SubmitAsync(ApiClient.Bash("true")));

        Assert.Equal(0, (await backup).ExitCode);
        await restored.StartAgainAsync();

        Assert.Equal("before the backup", (string?)(await restored.Api.GetJsonAsync($"api/v3/jobs/{before}"))["name"]);
        Assert.Equal(3, (int)(await restored.Api.GetJsonAsync($"api/v3/jobs/{before}/execution"))["exitCode"]!);

        var after = await restored.Api.SubmitAsync(ApiClient.Bash("true"));
        Assert.NotNull((await restored.Api.GetJsonAsync("api/portal/queue"))["pause"]);
        await restored.Api.ExpectAsync(HttpStatusCode.NoContent, HttpMethod.Delete, "api/portal/queue/pause");
        Assert.Equal("SUCCEEDED", await restored.Api.EndOfAsync(after));
    }

    [Fact]
    public async Task A_backup_overwrites_nothing_and_says_what_is_missing()
    {
        var server = await services.ServerAsync();
        using var temp = new TempFolder();
        var taken = temp.Write("taken", "mine");

        var overwriting = await Processes.RunAsync(PortalProcess.Command("backup", taken, "--data", server.DataFolder));
        var elsewhere = await Processes.RunAsync(
            PortalProcess.Command("backup", temp.PathOf("new"), "--data", temp.Path)
        );

        Assert.Equal((1, 1, "mine"), (overwriting.ExitCode, elsewhere.ExitCode, File.ReadAllText(taken)));
        Assert.Contains("exists already", overwriting.Error);
        Assert.Contains("There is no database", elsewhere.Error);
    }

    [Fact]
    public async Task A_full_backup_holds_a_retried_jobs_attachment_once_and_misses_nothing()
    {
        await using var server = await PortalProcess.StartAsync();
        var request = ApiClient.BashWith(new { retry = new { attempts = 2, delaySeconds = 600 } }, "false");
        using var form = new MultipartFormDataContent
        {
            { JsonContent.Create(request), "request" },
            { new StringContent("x"), "attachment", "input" },
        };
        var id = await server.Api.SubmitAsync(form);
        await server.Api.EndOfAsync(id);
        var retry = (string)(await server.Api.GetJsonAsync($"api/portal/jobs/{id}"))["attempts"]![1]!["id"]!;

        var (exitCode, output, error) = await Processes.RunAsync(
            PortalProcess.Command("backup", server.Temp.PathOf("all.tar"), "--full", "--data", server.DataFolder)
        );

        Assert.Equal(0, exitCode);
        Assert.Contains("1 attachment", output + error);
        Assert.DoesNotContain(retry, output + error);
    }
}
