using System.Text.Json;
using Portal.Core.Execution.Accounts;
using Portal.Core.Execution.Slurm;
using Portal.Core.Execution.Staging;
using Portal.Core.Jobs;
using Portal.Core.Registry;
using Portal.Core.Scheduling;
using Portal.Core.Statistics;
using Portal.Testing;
using Portal.Tests.Support;
using Portal.Tests.Workflows.Support;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Execution.Slurm;

public sealed class SlurmTests(SlurmCluster slurm) : IClassFixture<SlurmCluster>
{
    [Fact]
    public async Task A_job_runs_in_slurm_with_its_limits_and_takes_none_of_the_portal_nodes_room()
    {
        await using var portal = await StartOnSlurmAsync(["--comment=two words", "--job-name=mine"], "Portal:Jobs:MaxRunning=1", "Portal:Jobs:MemoryBudgetMb=100");
        var request = Bash($"cat input; echo $SLURM_JOB_ID; {Gate}; exit 7") with { Cpu = 2, MemoryMb = 300, TimeoutSeconds = 601 };
        var jobs = await Task.WhenAll(portal.SubmitAsync(request with { Id = "50%j done" }, ("input", "in\n")), portal.SubmitAsync(request, ("input", "")));
        await portal.WaitForAsync(jobs[1], JobState.Running);
        var job = await portal.WaitForAsync(jobs[0], JobState.Running);

        Assert.Equal("2|300M|11:00|main|two words\n", await slurm.RunAsync("squeue", "--noheader", $"--jobs={job.SlurmJobId}", "--format=%C|%m|%l|%P|%k"));
        Assert.Equal((0, 0), (portal.Get<Scheduler>().Load.Running, portal.Get<Scheduler>().Load.MemoryUsedMb));
        await Eventually.Get(() => portal.Get<StatisticsQueries>().GetAsync(Admin, job.Id), statistics => statistics.Usage is { Series.Count: > 0, PrintedBytes: > 0 });
        portal.OpenGate(job);
        job = await portal.EndOfAsync(job);
        Assert.Equal((JobState.Failed, 7, $"in\n{job.SlurmJobId}\n"), (job.State, job.ExitCode, portal.Read(job)));
        await Eventually.True(() => !Directory.Exists(portal.Temp.PathOf($"data/jobs/.portal/{job.Key:N}")));
    }

    [Fact]
    public async Task A_waiting_job_shows_slurms_reason_and_can_be_killed_before_it_starts()
    {
        await using var portal = await StartOnSlurmAsync(["--hold"]);
        var job = await portal.SubmitAsync(Bash("true"));
        job = await Eventually.Get(() => portal.ReloadAsync(job), current => current.Message.Contains("JobHeld", StringComparison.Ordinal));
        Assert.StartsWith($"Waiting in Slurm's queue as job {job.SlurmJobId}", job.Message);

        await portal.KillAsync(job);

        job = await portal.EndOfAsync(job);
        Assert.Equal((JobState.Killed, null, "CANCELLED"), (job.State, job.ExitCode, await StateOfAsync(job)));
    }

    [Theory]
    [InlineData(false, "Job was killed by user.")]
    [InlineData(true, "cancelled outside Portal")]
    public async Task A_job_shows_as_killed_only_once_slurm_has_ended_it(bool outside, string message)
    {
        await using var portal = await StartOnSlurmAsync([]);
        var job = await RunningAsync(portal, "trap '' TERM; setsid sleep 600 & printf '%s\\n' $! $$; exec env -i sleep 600");

        await (outside ? slurm.RunAsync("scancel", $"{job.SlurmJobId}") : portal.KillAsync(job));

        job = await portal.EndOfAsync(job);
        Assert.Equal((JobState.Killed, 999, "CANCELLED"), (job.State, job.ExitCode, await StateOfAsync(job)));
        Assert.Contains(message, job.Message);
        Assert.DoesNotContain(Processes.IdsIn(portal.Read(job)), Processes.IsAlive);
    }

    [Fact]
    public async Task A_refusal_by_slurm_fails_the_job_in_slurms_words()
    {
        await using var portal = await StartOnSlurmAsync(["--constraint=gold"]);

        var job = await portal.RunAsync(Bash("true"));

        Assert.Equal((JobState.Failed, JobPhase.Staging), (job.State, job.FailedIn));
        Assert.Contains("Invalid feature specification", job.Message);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_crash_between_sbatch_and_saving_its_id_neither_loses_the_job_nor_runs_it_twice(bool startedMeanwhile)
    {
        await using var portal = await StartOnSlurmAsync([]);
        var launches = portal.Temp.PathOf("launches");
        await portal.Get<QueueControl>().PauseAsync(Admin, null);
        var job = await portal.SubmitAsync(Bash($"echo launched >> {launches}; exit 5"));
        if (!startedMeanwhile) await slurm.RunAsync("scontrol", "update", "partition=main", "state=down");

        // All that the runner does up to the crash.
        await portal.Get<JobLedger>().ChangeAsync(job.Number, queued => queued.TryClaim(portal.Get<Core.ThisNode>(), DateTimeOffset.UtcNow));
        await portal.Get<JobStager>().StageAsync(job, again: false, CancellationToken.None);
        (await portal.Get<SlurmExecutor>().LaunchAsync(job, ServerAccount.Instance, CancellationToken.None)).Dispose();
        if (startedMeanwhile) await Eventually.True(() => File.Exists(launches));
        await portal.StartAgainAsync();
        await Eventually.Get(() => portal.ReloadAsync(job), current => current.SlurmJobId is not null);
        await slurm.RunAsync("scontrol", "update", "partition=main", "state=up");

        Assert.Equal(5, (await portal.EndOfAsync(job)).ExitCode);
        await Eventually.Get(() => slurm.RunAsync("squeue", "--noheader"), active => active.Length == 0);
        Assert.Equal("launched\n", File.ReadAllText(launches));
    }

    [Fact]
    public async Task While_the_controller_is_down_no_job_changes_state_wrongly()
    {
        await using var portal = await StartOnSlurmAsync([]);
        var (goesOn, ends, killed) = (await RunningAsync(portal, $"echo; {Gate}"), await RunningAsync(portal, $"echo; {Gate}; exit 3"), await RunningAsync(portal, "echo; sleep 600"));

        await slurm.StopControllerAsync();
        var outage = Task.Delay(FaultSizes.Outage);
        var late = await portal.SubmitAsync(Bash("echo once"));
        portal.OpenGate(ends);
        await portal.KillAsync(killed);
        Assert.Equal(3, (await portal.EndOfAsync(ends)).ExitCode);
        await Eventually.Get(() => portal.ReloadAsync(late), current => current.Message.StartsWith("Slurm does not answer", StringComparison.Ordinal));
        await outage;
        Assert.Equal([JobState.Running, JobState.Stopping, JobState.Staging], (await Task.WhenAll(new[] { goesOn, killed, late }.Select(portal.ReloadAsync))).Select(job => job.State));

        await slurm.StartControllerAsync();
        portal.OpenGate(goesOn);
        Assert.Equal([JobState.Succeeded, JobState.Killed, JobState.Succeeded], (await Task.WhenAll(new[] { goesOn, killed, late }.Select(portal.EndOfAsync))).Select(job => job.State));
        Assert.Equal("once\n", portal.Read(late));
    }

    [Fact]
    public async Task A_job_that_slurm_has_forgotten_is_lost()
    {
        await using var portal = await StartOnSlurmAsync(["--hold"]);
        var job = await portal.SubmitAsync(Bash("true"));
        await Eventually.Get(() => portal.ReloadAsync(job), current => current.SlurmJobId is not null);

        await slurm.StopControllerAsync();
        await slurm.StartControllerAsync("-c");

        job = await portal.EndOfAsync(job);
        Assert.Equal(666, job.ExitCode);
        Assert.Contains("Slurm no longer knows", job.Message);
    }

    [Fact]
    public async Task A_job_whose_node_fails_is_lost()
    {
        await using var portal = await StartOnSlurmAsync([]);
        var job = await RunningAsync(portal, "echo; sleep 600");

        await slurm.FailNodeAsync();

        job = await portal.EndOfAsync(job);
        Assert.Equal((JobState.Failed, 666), (job.State, job.ExitCode));
        Assert.Contains($"the node of Slurm job {job.SlurmJobId} failed", job.Message);
    }

    [Fact]
    public async Task Under_run_as_the_job_is_its_submitters_in_slurm_too()
    {
        await using var accounts = new TestAccounts();
        var ann = await accounts.AddAsync();
        await using var portal = await StartOnSlurmAsync([]);
        TestAccounts.Open(portal.Temp.Path);
        await portal.StartAgainAsync("Portal:Jobs:RunAs=Submitter");

        var job = await portal.RunAsync(Bash("echo $(id -un) $SLURM_JOB_USER") with { User = ann });

        Assert.Equal((JobState.Succeeded, $"{ann} {ann}\n"), (job.State, portal.Read(job)));
    }

    [Fact]
    public async Task A_workflow_runs_its_steps_in_slurm()
    {
        await using var portal = await StartOnSlurmAsync([]);
        await portal.InstallAsync(StagedRun.Manifest("Where", """
            inputs: [{id: text, type: local-file}]
            outputs: [{id: out, type: local-file}]
            steps: [{cmd: '(cat $text; printenv SLURM_JOB_ID) > $out', bash: true}]
            """));

        var job = await portal.RunWorkflowAsync("where", ("text", "@a.txt:in "));

        Assert.Equal($"in {job.SlurmJobId}\n", portal.Read(job, (await portal.StatusOfAsync(job)).Outputs.Single().Files.Single().Path));
    }

    [Theory]
    [InlineData("7   |portal-a  |TIMEOUT  |0  |TimeLimit", JobState.Killed, "Job exceeded timeout.")]
    [InlineData("7|portal-a|OUT_OF_MEMORY|253|OutOfMemory", JobState.Failed, "ran out of memory")]
    [InlineData("7|portal-a|PREEMPTED|0|None", JobState.Failed, "make room")]
    public void Slurms_other_endings_become_results(string line, JobState state, string message)
    {
        var status = SlurmStatus.Parse(line)!;

        Assert.True(status.HasEnded);
        Assert.Equal(state, status.ToOutcome().State);
        Assert.Contains(message, status.ToOutcome().Message);
    }

    [Fact]
    public async Task Without_an_exit_record_the_code_comes_from_slurm()
    {
        await using var portal = await StartOnSlurmAsync([]);

        // The batch script writes no record once it has been sent TERM.
        var job = await portal.RunAsync(Bash("read -ra stat < /proc/$PPID/stat; kill ${stat[3]}; sleep 600"));

        Assert.Equal((JobState.Failed, 143), (job.State, job.ExitCode));
    }

    private static async Task<Job> RunningAsync(TestPortal portal, string script)
    {
        var job = await portal.WaitForAsync(await portal.SubmitAsync(Bash(script)), JobState.Running);
        await Eventually.True(() => portal.Read(job).Length > 0);
        return job;
    }

    private async Task<string> StateOfAsync(Job job) => (await slurm.RunAsync("squeue", "--noheader", "--states=all", $"--jobs={job.SlurmJobId}", "--format=%T")).Trim();

    private async Task<TestPortal> StartOnSlurmAsync(string[] options, params string[] settings)
    {
        await slurm.StartAsync();
        var portal = await StartAsync([$"Portal:Slurm:ConfigFile={slurm.ConfigFile}", "Portal:Slurm:PollSeconds=0.2", .. settings]);
        var metadata = JsonSerializer.Serialize(new { portal = new { executor = "slurm", partition = "main", options } });
        await portal.EditRegistryAsync(registry => registry.Change<Cluster>("local", cluster => cluster with { Metadata = metadata }));
        return portal;
    }
}
