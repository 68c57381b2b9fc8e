using Portal.Core.Execution.Slurm;
using Portal.Core.Jobs;
using Portal.Core.Scheduling;
using Portal.Core.Statistics;
using Portal.Testing;
using Portal.Tests.Workflows.Support;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Execution.Slurm;

public sealed class SlurmTests(SlurmCluster cluster) : SlurmTestBase(cluster)
{
    [Fact]
    public async Task Portal_leaves_the_memory_limit_to_slurm_also_where_it_can_see_the_processes()
    {
        await using var portal = await StartOnSlurmAsync([], "Portal:Jobs:MemoryLimit=Enforce");
        var job = await portal.SubmitAsync(Bash($"printf -v held %40000000s; {Gate}") with { MemoryMb = 16 });

        await Eventually.Get(() => portal.ReloadAsync(job), current => current.MemoryExcess is not null);
        portal.OpenGate(job);

        Assert.Equal(JobState.Succeeded, (await portal.EndOfAsync(job)).State);
    }

    [Fact]
    public async Task A_job_runs_in_slurm_with_its_limits_and_takes_none_of_the_portal_nodes_room()
    {
        await using var portal = await StartOnSlurmAsync(
            ["--comment=two words", "--job-name=mine"],
            "Portal:Jobs:MaxRunning=1",
            "Portal:Jobs:MemoryBudgetMb=100"
        );
        var request = Bash($"cat input; echo $SLURM_JOB_ID; {Gate}; exit 7") with
        {
            Cpu = 2,
            MemoryMb = 300,
            TimeoutSeconds = 601,
        };
        var jobs = await Task.WhenAll(
            portal.SubmitAsync(request with { Id = "50%j done" }, ("input", "in\n")),
            portal.SubmitAsync(request, ("input", ""))
        );
        await portal.WaitForAsync(jobs[1], JobState.Running);
        var job = await portal.WaitForAsync(jobs[0], JobState.Running);

        Assert.Equal(
            "2|300M|11:00|main|two words\n",
            await Slurm.RunAsync("squeue", "--noheader", $"--jobs={job.SlurmJobId}", "--format=%C|%m|%l|%P|%k")
        );
        Assert.Equal((0, 0), (portal.Get<Scheduler>().Load.Running, portal.Get<Scheduler>().Load.MemoryUsedMb));
        await Eventually.Get(
            () => portal.Get<StatisticsQueries>().GetAsync(Admin, job.Id),
            statistics => statistics.Usage is { Series.Count: > 0, PrintedBytes: > 0 }
        );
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
        job = await Eventually.Get(
            () => portal.ReloadAsync(job),
            current => current.Message.Contains("JobHeld", StringComparison.Ordinal)
        );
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
        var job = await RunningAsync(
            portal,
            "trap '' TERM; setsid sleep 600 & printf '%s\\n' $! $$; exec env -i sleep 600"
        );

        await (outside ? Slurm.RunAsync("scancel", $"{job.SlurmJobId}") : portal.KillAsync(job));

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

    [Fact]
    public async Task A_cluster_that_gives_memory_for_each_processor_runs_jobs()
    {
        await using var portal = await StartOnSlurmAsync(["--mem-per-cpu=100M"]);

        Assert.Equal("100\n", portal.Read(await portal.RunAsync(Bash("echo $SLURM_MEM_PER_CPU"))));
    }

    [Fact]
    public async Task A_job_whose_node_fails_is_lost()
    {
        await using var portal = await StartOnSlurmAsync([]);
        var job = await RunningAsync(portal, "echo; sleep 600");

        await Slurm.FailNodeAsync();

        job = await portal.EndOfAsync(job);
        Assert.Equal((JobState.Failed, 666), (job.State, job.ExitCode));
        Assert.Contains($"the node of Slurm job {job.SlurmJobId} failed", job.Message);
    }

    [Fact]
    public async Task A_job_that_is_preempted_is_lost()
    {
        await using var portal = await StartOnSlurmAsync([]);
        var job = await RunningAsync(portal, "echo; sleep 600");

        await Slurm.RunAsync("sbatch", "--partition=urgent", "--cpus-per-task=16", "--output=/dev/null", "--wrap=true");

        job = await portal.EndOfAsync(job);
        Assert.Equal((JobState.Failed, 666, "PREEMPTED"), (job.State, job.ExitCode, await StateOfAsync(job)));
        Assert.Contains("make room", job.Message);
    }

    [Fact]
    public async Task A_job_that_reaches_slurms_time_limit_is_killed()
    {
        await using var portal = await StartOnSlurmAsync([]);
        var job = await RunningAsync(portal, "echo $$; exec sleep 600");

        // The least limit is a minute, but a running job's end can be moved. Slurm looks at it every 30 seconds.
        await Slurm.RunAsync("scontrol", "update", $"job={job.SlurmJobId}", "endtime=now+3");

        job = await portal.EndOfAsync(job);
        Assert.Equal(
            (JobState.Killed, JobMessages.TimedOut, "TIMEOUT"),
            (job.State, job.Message, await StateOfAsync(job))
        );
        Assert.DoesNotContain(Processes.IdsIn(portal.Read(job)), Processes.IsAlive);
    }

    [Theory]
    [InlineData("--array=1-3", "--array")]
    [InlineData("-Mother", "-M")]
    public async Task An_option_that_would_hide_the_job_is_refused_when_it_is_saved(string option, string flag)
    {
        await using var portal = await StartAsync();

        var refusal = await Assert.ThrowsAsync<Core.PortalException>(() =>
            UseSlurmAsync(portal, ["--cluster-constraint=x", option])
        );

        Assert.Contains($"has `{flag}`", refusal.Message);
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
        await portal.InstallAsync(
            StagedRun.Manifest(
                "Where",
                """
                inputs: [{id: text, type: local-file}]
                outputs: [{id: out, type: local-file}]
                steps: [{cmd: '(cat $text; printenv SLURM_JOB_ID) > $out', bash: true}]
                """
            )
        );

        var job = await portal.RunWorkflowAsync("where", ("text", "@a.txt:in "));

        Assert.Equal(
            $"in {job.SlurmJobId}\n",
            portal.Read(job, (await portal.StatusOfAsync(job)).Outputs.Single().Files.Single().Path)
        );
    }

    [Theory]
    [InlineData("7   |portal-a  |DEADLINE  |0  |DeadLine|x", JobState.Killed, "deadline")]
    [InlineData("7|portal-a|OUT_OF_MEMORY|253|OutOfMemory|x", JobState.Failed, "ran out of memory")]
    [InlineData("7|portal-a|BOOT_FAIL|0|None|x", JobState.Failed, "the node of")]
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
}
