using System.Diagnostics;
using System.Text.RegularExpressions;
using Portal.Core;
using Portal.Core.Execution;
using Portal.Core.Execution.Accounts;
using Portal.Core.Execution.Staging;
using Portal.Core.Jobs;
using Portal.Core.Scheduling;
using Portal.Testing;
using Portal.Tests.Support;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Execution;

/// <summary>A job's control files are damaged or deleted while the server is away.</summary>
public sealed class DamagedClaimTests
{
    [Theory]
    [InlineData("gone")]
    [InlineData("empty")]
    [InlineData("garbage")]
    [InlineData("another boot")]
    [InlineData("another process")]
    public async Task A_job_that_runs_on_gets_its_true_result(string damage)
    {
        await using var portal = await StartAsync();
        var job = await RunningAsync(portal, $"echo $$; {Gate}; exit 7");
        var ended = await RunningAsync(portal, $"echo $$; {Gate}; exit 8");
        await portal.StopAsync();
        portal.OpenGate(ended);
        await Eventually.True(() => !Processes.IsAlive(ended.ProcessId!.Value));
        Damage(portal, job, damage);
        Damage(portal, ended, damage);

        await portal.StartAgainAsync();
        ended = await portal.EndOfAsync(ended);
        portal.OpenGate(job);
        job = await portal.EndOfAsync(job);

        Assert.Equal((7, 8), (job.ExitCode, ended.ExitCode));
    }

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(false, false)]
    public async Task No_process_is_left_when_it_is_killed_or_lost(bool useCgroups, bool supervisorLives)
    {
        await using var portal = await StartAsync($"Portal:Jobs:UseCgroups={useCgroups}");
        var job = await RunningAsync(portal, "echo $(setsid sleep 600 >&- & echo $!)$'\\n'$$; exec sleep 600");
        await portal.StopAsync();
        Damage(portal, job, "gone");
        if (!supervisorLives)
            await Tool.SignalAsync(job.ProcessId!.Value, "KILL");

        await portal.StartAgainAsync();
        if (supervisorLives)
            await portal.KillAsync(job);

        job = await portal.EndOfAsync(job);
        Assert.Equal(supervisorLives ? 999 : 666, job.ExitCode);
        Assert.Equal([false, false], Processes.IdsIn(portal.Read(job)).Select(Processes.IsAlive));
    }

    [Fact]
    public async Task A_launch_that_only_its_processes_show_is_not_repeated()
    {
        await using var portal = await StartAsync();
        var launches = portal.Temp.PathOf("launches");
        await portal.Get<QueueControl>().PauseAsync(Admin, null);
        var job = await portal.SubmitAsync(Bash($"echo launched >> {launches}; {Gate}"));
        await portal
            .Get<JobStore>()
            .ChangeAsync(job.Number, queued => queued.TryClaim(portal.Get<ThisNode>(), DateTimeOffset.UtcNow));
        job = await portal.Get<JobStore>().LoadAsync(job.Number);
        await portal.Get<JobStager>().StageAsync(job, resumed: false, CancellationToken.None);
        var local = portal.Get<IEnumerable<IJobExecutor>>().First();
        (
            await local.LaunchAsync(
                job,
                ServerAccount.Instance,
                new Dictionary<string, string>(),
                CancellationToken.None
            )
        ).Dispose();
        await Eventually.True(() => File.Exists(launches));
        Damage(portal, job, "gone");

        await portal.StartAgainAsync();
        await portal.WaitForAsync(job, JobState.Running);
        portal.OpenGate(job);

        Assert.Equal(JobState.Succeeded, (await portal.EndOfAsync(job)).State);
        Assert.Equal("launched\n", File.ReadAllText(launches));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_kill_spares_a_process_that_has_the_jobs_marker_and_another_folder(bool claimIsGone)
    {
        await using var portal = await StartAsync("Portal:Jobs:UseCgroups=false");
        var job = await RunningAsync(portal, "echo $$; exec sleep 600");
        var start = new ProcessStartInfo("sleep", "600");
        start.Environment["GENIE_JOB_MARKER"] = $"{job.Key:N}";
        start.Environment["GENIE_JOB_DIR"] = portal.Temp.PathOf($"original/jobs/{job.Id}");
        using var other = Process.Start(start)!;
        try
        {
            if (claimIsGone)
            {
                Damage(portal, job, "gone");
                await portal.StartAgainAsync();
            }

            await portal.KillAsync(job);
            await portal.EndOfAsync(job);

            Assert.False(Processes.IsAlive(Processes.IdsIn(portal.Read(job))[0]));
            Assert.True(Processes.IsAlive(other.Id));
        }
        finally
        {
            other.Kill();
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_claim_that_was_copied_from_another_server_stops_nothing(bool sharesJobsFolder)
    {
        await using var original = await StartAsync();
        await using var other = await StartAsync();
        var job = await RunningAsync(original, $"echo $$; {Gate}");
        var claim = $"data/control/{job.Key:N}.claim0";
        File.Copy(original.Temp.PathOf(claim), other.Temp.PathOf(claim));

        await other.StartAgainAsync(sharesJobsFolder ? [$"Portal:Jobs:Root={original.Temp.PathOf("data/jobs")}"] : []);

        await Eventually.True(() => !File.Exists(other.Temp.PathOf(claim)));
        original.OpenGate(job);
        Assert.Equal(JobState.Succeeded, (await original.EndOfAsync(job)).State);
    }

    [Theory]
    [InlineData("0\0\0\n")]
    [InlineData("-0\n")]
    [InlineData("256\n")]
    public async Task A_damaged_exit_record_is_no_result(string record)
    {
        await using var portal = await StartAsync();
        var job = await RunningAsync(portal, $"echo $$; {Gate}; exit 7");
        await portal.StopAsync();
        portal.OpenGate(job);
        await Eventually.True(() => !Processes.IsAlive(job.ProcessId!.Value));
        portal.Temp.Write($"data/control/{job.Key:N}.exit", record);

        await portal.StartAgainAsync();

        job = await portal.EndOfAsync(job);
        Assert.Equal((JobState.Failed, 666), (job.State, job.ExitCode));
        Assert.Contains("the record of its exit code is damaged", job.Message, StringComparison.Ordinal);
    }

    private static async Task<Job> RunningAsync(TestPortal portal, string script)
    {
        var job = await portal.WaitForAsync(await portal.SubmitAsync(Bash(script)), JobState.Running);
        await Eventually.True(() => portal.Read(job).Length > 0);
        return job;
    }

    private static void Damage(TestPortal portal, Job job, string damage)
    {
        var path = portal.Temp.PathOf($"data/control/{job.Key:N}.claim0");
        var claim = File.ReadAllText(path);
        File.Delete(path);
        var damaged = damage switch
        {
            "empty" => "",
            "garbage" => "\0\0\0\0\n",
            "another boot" => $"x{claim}",
            "another process" => Regex.Replace(claim, @" \d+ \d+ ", " 1 7777777777 "),
            _ => null,
        };
        if (damaged is not null)
            File.WriteAllText(path, damaged);
    }
}
