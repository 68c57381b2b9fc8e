using System.Collections.Concurrent;
using System.Net;
using System.Net.Http.Json;
using Portal.E2E.Support;
using Portal.Testing;
using static Portal.E2E.Faults.PatientClient;

namespace Portal.E2E.Faults;

public sealed class ServerKillTests
{
    private const int Lines = 200;

    [Fact]
    public async Task Through_sigkills_at_random_moments_every_accepted_job_runs_once_and_ends_truly()
    {
        await using var server = await PortalProcess.StartAsync("--Portal:Jobs:MaxRunning=4");
        using var api = new ApiClient(server.Url, server.Token);
        var launches = Directory.CreateDirectory(server.Temp.PathOf("launches")).FullName;
        var random = new Random(FaultSizes.Seed);
        var planned = Enumerable
            .Range(0, FaultSizes.Jobs)
            .Select(n => new PlannedJob($"job-{n}", random.Next(100), random.Next(300), Killed: random.Next(12) == 0))
            .ToList();
        var moments = Enumerable
            .Range(0, FaultSizes.Kills)
            .Select(_ => (After: random.Next(1, planned.Count), Milliseconds: random.Next(40)))
            .Order()
            .ToList();
        var done = new ConcurrentBag<PlannedJob>();

        // Each client waits for a job's launch before its next, so that the jobs keep pace with the kills.
        var clients = Parallel.ForEachAsync(
            planned,
            new ParallelOptions { MaxDegreeOfParallelism = 8 },
            async (job, _) =>
            {
                await SubmitAsync(api, job, launches);
                await Eventually.True(() => File.Exists(Path.Combine(launches, job.Id)));
                if (job.Killed)
                    await UntilAnsweredAsync(() => api.DeleteAsync($"api/v3/jobs/{job.Id}"), HttpStatusCode.Accepted);

                done.Add(job);
            }
        );
        foreach (var (after, milliseconds) in moments)
        {
            await Eventually.True(() => done.Count >= after || clients.IsCompleted);
            await Task.Delay(milliseconds);
            await server.StartAgainAsync();
        }

        await clients;
        foreach (var job in planned)
        {
            var status = await server.Api.EndOfAsync(job.Id);
            var code = (int?)(await server.Api.GetJsonAsync($"api/v3/jobs/{job.Id}/execution"))["exitCode"];
            Assert.Equal(
                (
                    job.Id,
                    job.Killed ? "KILLED"
                    : job.ExitCode == 0 ? "SUCCEEDED"
                    : "FAILED",
                    job.Killed ? 999 : job.ExitCode
                ),
                (job.Id, status, code)
            );
            var process = Assert.Single(Processes.IdsIn(File.ReadAllText(Path.Combine(launches, job.Id))));
            Assert.False(Processes.IsAliveIn(process, server.PathOf(job.Id)), $"{job.Id} left process {process}.");
            if (!job.Killed)
                Assert.Equal(Enumerable.Range(1, Lines), Processes.IdsIn(await server.Api.OutputAsync(job.Id)));
        }
    }

    [Fact]
    public async Task A_kill_under_way_at_a_sigkill_still_ends_with_no_process_left()
    {
        await using var server = await PortalProcess.StartAsync("--Portal:Jobs:KillGraceSeconds=600");
        var id = await server.Api.SubmitAsync(
            ApiClient.Bash("trap '' TERM; setsid sleep 600 & echo $!; echo $$; exec sleep 600")
        );
        await server.Api.WaitForAsync(id, "RUNNING");
        var processes = Processes.IdsIn(
            await Eventually.Get(() => server.Api.OutputAsync(id), output => output.Count('\n') == 2)
        );
        await server.Api.KillAsync(id);

        await server.KillAsync();
        Assert.All(processes, process => Assert.True(Processes.IsAliveIn(process, server.PathOf(id))));
        await server.StartAgainAsync("--Portal:Jobs:KillGraceSeconds=0");

        Assert.Equal("KILLED", await server.Api.EndOfAsync(id));
        Assert.DoesNotContain(processes, Processes.IsAlive);
    }

    [Fact]
    public async Task A_job_that_dies_with_the_server_as_in_a_reboot_is_lost_and_frees_its_slot()
    {
        await using var server = await PortalProcess.StartAsync("--Portal:Jobs:MaxRunning=1");
        var id = await server.Api.SubmitAsync(ApiClient.Bash("echo $$; exec sleep 600"));
        var next = await server.Api.SubmitAsync(ApiClient.Bash("true"));
        await server.Api.WaitForAsync(id, "RUNNING");
        var job = Processes.IdsIn(await Eventually.Get(() => server.Api.OutputAsync(id), output => output.Length > 0))[
            0
        ];
        var supervisor = (int)(await server.Api.GetJsonAsync($"api/v3/jobs/{id}/execution"))["processId"]!;

        await server.KillAsync();
        await Tool.SignalAsync(supervisor, "KILL");
        await Tool.SignalAsync(job, "KILL");
        var claim = Assert.Single(Directory.GetFiles(Path.Combine(server.DataFolder, "control"), "*.claim0"));
        File.WriteAllText(claim, "an-earlier-boot " + File.ReadAllText(claim).Split(' ', 2)[1]);
        await server.StartAgainAsync();

        Assert.Equal(("FAILED", "SUCCEEDED"), (await server.Api.EndOfAsync(id), await server.Api.EndOfAsync(next)));
        Assert.Equal(666, (int)(await server.Api.GetJsonAsync($"api/v3/jobs/{id}/execution"))["exitCode"]!);
        Assert.Equal($"{job}\n", await server.Api.OutputAsync(id));
    }

    /// <summary>A conflict means that an earlier try was recorded, though its answer was lost.</summary>
    private static Task SubmitAsync(ApiClient api, PlannedJob job, string launches)
    {
        var request = ApiClient.Bash("exec bash script");
        request["id"] = job.Id;
        var script = $"""
            trap '' TERM
            echo $$ >> {launches}/{job.Id}
            seq 1 {Lines / 2}
            {(job.Killed ? "exec sleep 600" : $"sleep 0.{job.Milliseconds:000}")}
            seq {(Lines / 2) + 1} {Lines}
            exit {job.ExitCode}
            """;
        return UntilAnsweredAsync(
            () =>
                api.PostAsync(
                    "api/v3/jobs",
                    new MultipartFormDataContent
                    {
                        { JsonContent.Create(request), "request" },
                        { new StringContent(script), "attachment", "script" },
                    }
                ),
            HttpStatusCode.Accepted,
            HttpStatusCode.Conflict
        );
    }

    private sealed record PlannedJob(string Id, int ExitCode, int Milliseconds, bool Killed);
}
