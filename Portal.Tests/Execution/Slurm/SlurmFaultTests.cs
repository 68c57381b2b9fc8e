using Portal.Core.Execution.Slurm;
using Portal.Core.Jobs;
using Portal.Testing;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Execution.Slurm;

public sealed class SlurmFaultTests(SlurmCluster cluster) : SlurmTestBase(cluster)
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_crash_between_sbatch_and_saving_its_id_neither_loses_the_job_nor_runs_it_twice(
        bool startedMeanwhile
    )
    {
        await using var portal = await StartOnSlurmAsync([]);
        var launches = portal.Temp.PathOf("launches");
        var job = await StageByHandAsync(portal, $"echo launched >> {launches}; exit 5");
        if (!startedMeanwhile)
            await Slurm.RunAsync("scontrol", "update", "partition=main", "state=down");

        (await LaunchByHandAsync(portal, job)).Dispose();
        if (startedMeanwhile)
            await Eventually.True(() => File.Exists(launches));

        await portal.StartAgainAsync();
        await Eventually.Get(() => portal.ReloadAsync(job), current => current.SlurmJobId is not null);
        await Slurm.RunAsync("scontrol", "update", "partition=main", "state=up");

        Assert.Equal(5, (await portal.EndOfAsync(job)).ExitCode);
        await Eventually.Get(() => Slurm.RunAsync("squeue", "--noheader"), active => active.Length == 0);
        Assert.Equal("launched\n", File.ReadAllText(launches));
    }

    [Fact]
    public async Task While_the_controller_is_down_no_job_changes_state_wrongly()
    {
        await using var portal = await StartOnSlurmAsync([]);
        var goesOn = await RunningAsync(portal, $"echo; {Gate}");
        var ends = await RunningAsync(portal, $"echo; {Gate}; exit 3");
        var killed = await RunningAsync(portal, "echo; sleep 600");

        await Slurm.StopControllerAsync();
        var outage = Task.Delay(FaultSizes.Outage);
        var late = await portal.SubmitAsync(Bash("echo once"));
        portal.OpenGate(ends);
        await portal.KillAsync(killed);
        Assert.Equal(3, (await portal.EndOfAsync(ends)).ExitCode);
        await Eventually.Get(
            () => portal.ReloadAsync(late),
            current => current.Message.StartsWith("Slurm does not answer", StringComparison.Ordinal)
        );
        await Eventually.Get(
            () => portal.ReloadAsync(goesOn),
            current => current.Message.StartsWith("`squeue` has been failing since", StringComparison.Ordinal)
        );
        await outage;
        Assert.Equal(
            [JobState.Running, JobState.Stopping, JobState.Staging],
            (await Task.WhenAll(new[] { goesOn, killed, late }.Select(portal.ReloadAsync))).Select(job => job.State)
        );

        await Slurm.StartControllerAsync();
        await Eventually.Get(() => portal.ReloadAsync(goesOn), current => current.Message == JobMessages.Running);
        portal.OpenGate(goesOn);
        Assert.Equal(
            [JobState.Succeeded, JobState.Killed, JobState.Succeeded],
            (await Task.WhenAll(new[] { goesOn, killed, late }.Select(portal.EndOfAsync))).Select(job => job.State)
        );
        Assert.Equal("once\n", portal.Read(late));
    }

    [Fact]
    public async Task A_job_that_slurm_has_forgotten_is_lost()
    {
        await using var portal = await StartOnSlurmAsync(["--hold"]);
        var job = await portal.SubmitAsync(Bash("true"));
        await Eventually.Get(() => portal.ReloadAsync(job), current => current.SlurmJobId is not null);

        await Slurm.StopControllerAsync();
        await Slurm.StartControllerAsync("-c");

        job = await portal.EndOfAsync(job);
        Assert.Equal(666, job.ExitCode);
        Assert.Contains("Slurm no longer knows", job.Message);
    }

    [Fact]
    public async Task Of_two_submissions_the_one_that_made_the_claim_gives_the_result()
    {
        await using var portal = await StartOnSlurmAsync([]);
        var job = await StageByHandAsync(portal, $"echo $SLURM_JOB_ID; {Gate}; exit 5");
        using var first = await LaunchByHandAsync(portal, job);
        await Eventually.True(() => portal.Read(job).Length > 0);

        // As the node would that adopted the job from a frozen one.
        using var second = await LaunchByHandAsync(portal, job);
        await Eventually.Get(
            () => Slurm.RunAsync("squeue", "--noheader", "--states=failed", $"--name={SlurmExecutor.NameOf(job)}"),
            failed => failed.Length > 0
        );
        await portal.Get<JobStore>().ChangeAsync(job.Number, current => current.Record(second.Progress));
        await portal.StartAgainAsync();
        portal.OpenGate(job);

        job = await portal.EndOfAsync(job);
        Assert.Equal((5, $"{job.SlurmJobId}\n"), (job.ExitCode, portal.Read(job)));
    }

    [Fact]
    public async Task A_node_does_not_submit_a_job_that_another_has_adopted()
    {
        await using var portal = await StartOnSlurmAsync([]);
        var job = await StageByHandAsync(portal, "true");
        await portal.Get<JobStore>().ChangeAsync(job.Number, current => current.AssignTo(new Core.ThisNode("other")));

        await Assert.ThrowsAsync<OperationCanceledException>(() => LaunchByHandAsync(portal, job));

        Assert.Empty(
            await Slurm.RunAsync("squeue", "--noheader", "--states=all", $"--name={SlurmExecutor.NameOf(job)}")
        );
        await portal
            .Get<JobStore>()
            .ChangeAsync(job.Number, current => current.GiveUp("the test is over", DateTimeOffset.UtcNow));
    }

    [Fact]
    public async Task A_job_that_slurm_saw_complete_succeeds_though_its_records_never_show()
    {
        await using var portal = await StartOnSlurmAsync(["--hold"]);
        var job = await portal.SubmitAsync(Bash("true"));
        job = await Eventually.Get(() => portal.ReloadAsync(job), current => current.SlurmJobId is not null);
        await portal.StopAsync();
        await Slurm.RunAsync("scontrol", "release", $"{job.SlurmJobId}");
        await Eventually.Get(() => StateOfAsync(job), state => state == "COMPLETED");

        Directory.Delete(portal.Temp.PathOf($"data/jobs/.portal/{job.Key:N}"), recursive: true);
        await portal.StartAgainAsync();

        job = await portal.EndOfAsync(job);
        Assert.Equal((JobState.Succeeded, 0), (job.State, job.ExitCode));
    }
}
