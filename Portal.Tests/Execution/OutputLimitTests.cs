using Portal.Core.Jobs;
using Portal.Testing;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Execution;

/// <summary>By how much a job can pass the limit depends on speed, so the benchmark `job-output-limit` checks it.</summary>
public sealed class OutputLimitTests
{
    private const string Limit = "Portal:Jobs:MaxOutputBytes=1000";

    [Theory]
    [InlineData("mv stdout x; head -c 1001 /dev/zero", "Std out length exceeded.")]
    [InlineData("rm stdout; head -c 1001 /dev/zero", "Std out length exceeded.")]
    [InlineData("rm stderr; touch stderr; head -c 1001 /dev/zero >&2", "Std err length exceeded.")]
    [InlineData("rm stdout; head -c 1001 /dev/zero > stdout", "Std out length exceeded.")]
    public async Task Moving_or_deleting_the_file_does_not_escape_the_limit(string script, string message)
    {
        await using var portal = await StartAsync(Limit);

        var job = await portal.RunAsync(Bash($"{script}; sleep 600"));

        Assert.Equal((JobState.Killed, message), (job.State, job.Message));
    }

    [Fact]
    public async Task Stdout_and_stderr_can_each_have_a_limit_of_their_own()
    {
        await using var portal = await StartAsync(
            Limit,
            "Portal:Jobs:MaxStdoutBytes=5000",
            "Portal:Jobs:MaxStderrBytes=100"
        );

        var within = await portal.RunAsync(Bash("head -c 5000 /dev/zero; head -c 100 /dev/zero >&2"));
        var output = await portal.RunAsync(Bash("head -c 5001 /dev/zero; sleep 600"));
        var errors = await portal.RunAsync(Bash("head -c 101 /dev/zero >&2; sleep 600"));

        Assert.Equal(JobState.Succeeded, within.State);
        Assert.Contains("Portal:Jobs:MaxStdoutBytes", string.Concat(output.History.Select(change => change.Reason)));
        Assert.Contains("Portal:Jobs:MaxStderrBytes", string.Concat(errors.History.Select(change => change.Reason)));
    }

    [Fact]
    public async Task A_deleted_file_is_still_watched_after_a_restart()
    {
        await using var portal = await StartAsync(Limit);
        var job = await portal.SubmitAsync(Bash($"rm stdout; echo >&2; {Gate}; head -c 1001 /dev/zero; sleep 600"));
        await Eventually.True(() => portal.Read(job, "stderr").Length > 0);

        await portal.StartAgainAsync();
        portal.OpenGate(job);

        Assert.Equal("Std out length exceeded.", (await portal.EndOfAsync(job)).Message);
    }

    [Fact]
    public async Task A_job_that_writes_on_after_term_loses_its_grace_period()
    {
        await using var portal = await StartAsync(Limit, "Portal:Jobs:KillGraceSeconds=600");

        var job = await portal.RunAsync(
            Bash("trap '' TERM; for i in {1..100}; do head -c 1M /dev/zero; sleep 0.02; done; sleep 120")
        );

        Assert.Equal((JobState.Killed, "Std out length exceeded."), (job.State, job.Message));
    }

    [Fact]
    public async Task A_job_that_stops_writing_gets_one_term_and_may_clean_up()
    {
        await using var portal = await StartAsync(Limit, "Portal:Jobs:KillGraceSeconds=600");
        var job = await portal.SubmitAsync(
            Bash($"trap 'echo term >> log' TERM; head -c 1001 /dev/zero; {Gate}; echo clean >> log")
        );

        await portal.WaitForAsync(job, JobState.Stopping);
        await Eventually.True(() => portal.Read(job, "log").Length > 0);
        portal.OpenGate(job);

        Assert.Equal(JobState.Killed, (await portal.EndOfAsync(job)).State);
        Assert.Equal("term\nclean\n", portal.Read(job, "log"));
    }

    [Fact]
    public async Task Output_of_exactly_the_limit_and_larger_files_of_its_own_are_allowed()
    {
        await using var portal = await StartAsync(Limit);
        var job = await portal.SubmitAsync(Bash($"head -c 1000 /dev/zero; exec > own; head -c 5000 /dev/zero; {Gate}"));
        await Eventually.True(() => portal.Read(job, "own").Length == 5000);

        await portal.StartAgainAsync();
        portal.OpenGate(job);

        Assert.Equal(JobState.Succeeded, (await portal.EndOfAsync(job)).State);
    }
}
