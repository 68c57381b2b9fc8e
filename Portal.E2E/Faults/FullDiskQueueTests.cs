using System.Net;
using System.Net.Http.Json;
using Portal.E2E.Support;
using Portal.Testing;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Faults;

/// <summary>What a full disk does to the jobs that have not started yet.</summary>
public sealed class FullDiskQueueTests(SharedServices services)
{
    private const string Pause = "api/portal/queue/pause";

    private static int JobCount => FaultSizes.Jobs / 8;

    [Fact]
    public async Task While_the_jobs_disk_is_full_jobs_wait_submissions_are_refused_and_the_pages_say_why()
    {
        await using var disk = await SmallDisk.MountAsync("size=32m");
        await using var server = await StartWithJobsOnAsync(disk);
        var api = server.Api;
        await api.ExpectAsync(HttpStatusCode.NoContent, HttpMethod.Put, Pause, new { });
        var ids = await SubmitManyAsync(api, "echo ran");

        await disk.FillAsync();
        var outage = Task.Delay(FaultSizes.Outage);
        await api.ExpectAsync(HttpStatusCode.NoContent, HttpMethod.Delete, Pause);

        var request = ApiClient.Bash("true");
        var refusal = await api.RefusalAsync(
            HttpStatusCode.ServiceUnavailable,
            HttpMethod.Post,
            "api/v3/jobs",
            request
        );
        Assert.Contains("disk is full", refusal);
        await using var visit = await services.SignInAsync(server);
        var notice = visit.Page.Locator(".notice", new() { HasText = "the disk of the jobs' folders is full" });
        foreach (var page in (string[])[$"jobs/{ids[0]}", "", "admin"])
        {
            await visit.Page.GotoAsync(page);
            await Expect(notice).ToBeVisibleAsync();
        }

        await Expect(visit.Page.GetByText("Disk full", new() { Exact = true })).ToHaveCountAsync(2);
        await outage;
        Assert.Empty(Directory.GetFileSystemEntries(Path.Combine(disk.Path, "jobs")));
        disk.MakeRoom();

        await Expect(notice).ToBeHiddenAsync();
        foreach (var id in ids)
            Assert.Equal(("SUCCEEDED", "ran\n"), (await api.EndOfAsync(id), await api.OutputAsync(id)));
    }

    [Fact]
    public async Task A_job_that_runs_out_of_room_in_staging_waits_again_unless_it_can_never_fit()
    {
        await using var disk = await SmallDisk.MountAsync("size=16m,nr_inodes=200");
        await using var server = await StartWithJobsOnAsync(disk);
        await disk.FillAsync(megabytes: 10);

        var waiting = await SubmitAndRunOutAsync(server.Api);
        var killed = await SubmitAndRunOutAsync(server.Api);
        await server.Api.KillAsync(killed);
        Assert.Equal("KILLED", await server.Api.EndOfAsync(killed));

        var tooLarge = await server.Api.SubmitAsync(WithInput(megabytes: 20));
        Assert.Equal("FAILED", await server.Api.EndOfAsync(tooLarge));
        Assert.Contains("can never fit", await MessageAsync(server.Api, tooLarge));

        // None of them keeps the room that it had taken, or the only slot.
        Assert.Equal("SUCCEEDED", await server.Api.EndOfAsync(await server.Api.SubmitAsync(WithInput(megabytes: 1))));
        Assert.Equal("INIT", await server.Api.StatusAsync(waiting));
        disk.MakeRoom();

        Assert.Equal("SUCCEEDED", await server.Api.EndOfAsync(waiting));
        Assert.Equal($"{8 << 20}\n", await server.Api.OutputAsync(waiting));

        // Like a quota, a lack of inodes does not show in the free bytes.
        await disk.UseUpInodesAsync();
        var first = await SubmitAndRunOutAsync(server.Api, megabytes: 1);
        await server.Api.RefusalAsync(HttpStatusCode.ServiceUnavailable, HttpMethod.Post, "api/v3/jobs", WithInput(1));
        disk.MakeRoom();
        Assert.Equal("SUCCEEDED", await server.Api.EndOfAsync(first));

        static async Task<string> SubmitAndRunOutAsync(ApiClient api, int megabytes = 8)
        {
            var id = await api.SubmitAsync(WithInput(megabytes));
            var message = await Eventually.Get(() => MessageAsync(api, id), text => text.Contains("disk"));
            Assert.StartsWith("Waiting for room", message);
            return id;
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_disk_that_fills_again_and_again_under_load_fails_no_job(bool holdsTheDatabase)
    {
        await using var disk = await SmallDisk.MountAsync("size=64m");
        await using var server = PortalProcess.Prepare("--Portal:Jobs:MaxRunning=4");
        if (holdsTheDatabase)
            Directory.CreateSymbolicLink(server.DataFolder, disk.Path);

        await server.StartAgainAsync(holdsTheDatabase ? [] : [$"--Portal:Jobs:Root={disk.Path}/jobs"]);
        var launches = server.Temp.PathOf("launches");
        await File.WriteAllTextAsync(launches, "");
        await server.Api.ExpectAsync(HttpStatusCode.NoContent, HttpMethod.Put, Pause, new { });
        var ids = await SubmitManyAsync(server.Api, $"echo $GENIE_JOB_ID >> {launches}");
        await server.Api.ExpectAsync(HttpStatusCode.NoContent, HttpMethod.Delete, Pause);

        for (var started = 1; started < ids.Count; started += 10)
        {
            await Eventually.True(() => File.ReadAllLines(launches).Length >= started);
            await disk.FillAsync();
            await Task.Delay(FaultSizes.Outage / 10);
            disk.MakeRoom();
        }

        foreach (var id in ids)
        {
            await server.Api.EndOfAsync(id);
            Assert.Equal("Job finished successfully.", await MessageAsync(server.Api, id));
        }

        Assert.Equal(ids.Order(), File.ReadAllLines(launches).Order());
    }

    /// <summary>Deleting an ended job's dependencies would make room at a moment that no test chose.</summary>
    private static Task<PortalProcess> StartWithJobsOnAsync(SmallDisk disk) =>
        PortalProcess.StartAsync(
            $"--Portal:Jobs:Root={disk.Path}/jobs",
            "--Portal:Jobs:MaxRunning=1",
            "--Portal:Archives:DeleteDependencies=false"
        );

    private static async Task<List<string>> SubmitManyAsync(ApiClient api, string script)
    {
        var ids = new List<string>();
        while (ids.Count < JobCount)
            ids.Add(await api.SubmitAsync(ApiClient.Bash(script)));

        return ids;
    }

    private static MultipartFormDataContent WithInput(int megabytes) =>
        new()
        {
            { JsonContent.Create(ApiClient.Bash("wc -c < input")), "request" },
            { new ByteArrayContent(new byte[megabytes << 20]), "attachment", "input" },
        };

    private static async Task<string> MessageAsync(ApiClient api, string id) =>
        (string)(await api.GetJsonAsync($"api/v3/jobs/{id}"))["statusMsg"]!;
}
