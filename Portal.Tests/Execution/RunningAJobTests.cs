using Portal.Core;
using Portal.Core.Jobs;
using Portal.Core.Registry;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Execution;

public sealed class RunningAJobTests
{
    [Theory]
    [InlineData("echo out; echo err >&2", JobState.Succeeded, 0, "Job finished successfully.")]
    [InlineData("echo out; echo err >&2; exit 7", JobState.Failed, 7, "Job failed.")]
    [InlineData("echo out; echo err >&2; exec 2>&-; kill 0", JobState.Failed, 143, "Job failed.")]
    public async Task A_job_ends_with_its_own_exit_code_and_a_complete_record(
        string script,
        JobState state,
        int exitCode,
        string message
    )
    {
        await using var portal = await StartAsync();

        var job = await portal.RunAsync(Bash(script));

        Assert.Equal((state, exitCode, message), (job.State, job.ExitCode, job.Message));
        Assert.Equal(("out\n", "err\n", 4L), (portal.Read(job), portal.Read(job, "stderr"), job.StdoutBytes));
        Assert.Equal($$"""{"exitCode": "{{exitCode}}"}""", portal.Read(job, "genie/genie.done").Trim());
        Assert.Equal(
            [JobState.Queued, JobState.Staging, JobState.Running, state],
            job.History.Select(change => change.State)
        );
        Assert.Equal(job.History.OrderBy(change => change.At), job.History);
        Assert.InRange(job.Started!.Value, job.Created, job.Finished!.Value);
    }

    [Fact]
    public async Task A_stored_cluster_with_more_tags_than_linux_can_pass_is_named_at_submission()
    {
        await using var portal = await StartAsync();
        var tags = Enumerable.Range(0, 520).Select(number => $"{number}".PadRight(255, 'x'));
        await portal.EditRegistryAsync(registry =>
            registry.With(registry.Get<Cluster>("local") with { Tags = ["type:local", .. tags] })
        );

        var refusal = await Assert.ThrowsAsync<PortalException>(() => portal.SubmitAsync(Bash("true")));

        Assert.Contains("The tags of the cluster `local`", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Names_tags_and_ids_reach_the_job_as_literal_values()
    {
        await using var portal = await StartAsync();
        var request = Bash("""printf '%s\n' "$GENIE_JOB_NAME" "$GENIE_JOB_TAGS" "$GENIE_JOB_ID" "$GENIE_USER" """) with
        {
            Id = "it's $(touch x) *",
            Name = "$(touch x)",
            User = "\"; touch x; \"",
            Tags = ["b\n`touch x`", "a'; touch x; '"],
        };

        var job = await portal.RunAsync(request);

        Assert.Equal($"$(touch x)\na'; touch x; ',b\n`touch x`\n{request.Id}\n{request.User}\n", portal.Read(job));
        Assert.Empty(Directory.GetFiles(portal.Temp.Path, "x", SearchOption.AllDirectories));
    }

    [Fact]
    public async Task A_job_inherits_only_the_listed_variables()
    {
        Environment.SetEnvironmentVariable("RUNNING_A_JOB_PASSED", "yes");
        Environment.SetEnvironmentVariable("RUNNING_A_JOB_SECRET", "no");
        await using var portal = await StartAsync("Portal:Jobs:PassEnvironment:0=RUNNING_A_JOB_PASSED");

        var job = await portal.RunAsync(
            Bash("true") with
            {
                ClusterCriteria =
                [
                    ["z", "y"],
                    ["type:local"],
                ],
            }
        );

        var lines = portal.Read(job, "genie/logs/env.log").Split('\n')[..^1];
        var others = lines
            .Select(line => line.Split('=')[0])
            .Where(name => !name.StartsWith("GENIE_", StringComparison.Ordinal));
        Assert.Equal(
            ["HOME", "LANG", "PATH", "PORTAL_ATTEMPT", "RUNNING_A_JOB_PASSED", "USER"],
            others.Except(["OLDPWD", "PWD", "SHLVL", "TZ"])
        );
        Assert.Contains("GENIE_REQUESTED_CLUSTER_TAGS=[[y,z],[type:local]]", lines);
        Assert.Contains("GENIE_CLUSTER_TAGS=genie.id:local,genie.name:local,type:local", lines);
        Assert.Contains($"GENIE_COMMAND_DIR={portal.PathOf(job, "genie/command/bash")}", lines);
    }

    [Fact]
    public async Task A_job_ignores_no_signal_and_holds_none_of_the_servers_files()
    {
        await using var portal = await StartAsync();

        var job = await portal.RunAsync(
            Bash("yes | head -1; grep SigIgn /proc/self/status; ls -l /proc/$$/fd | grep -cE 'portal.db|lock|control'")
        );

        Assert.Equal(("y\nSigIgn:\t0000000000000000\n0\n", ""), (portal.Read(job), portal.Read(job, "stderr")));
    }

    [Fact]
    public async Task With_shell_arguments_on_the_whole_line_is_shell_text()
    {
        await using var portal = await StartAsync("Portal:Jobs:ShellArguments=true");
        await portal.EditRegistryAsync(registry =>
            registry.Change<Command>("bash", command => command with { Executable = "echo" })
        );

        var job = await portal.RunAsync(Bash("") with { CommandArgs = "a; echo $(echo b) | tr b c" });

        Assert.Equal("a\nc\n", portal.Read(job));
    }

    [Fact]
    public async Task Many_quick_jobs_each_run_once_and_leave_no_control_file()
    {
        await using var portal = await StartAsync("Portal:Jobs:MaxRunning=8");
        var log = portal.Temp.PathOf("log");

        var jobs = await Task.WhenAll(
            Enumerable
                .Range(0, 40)
                .Select(i => portal.RunAsync(Bash($"echo {i} >> {log}") with { User = $"user{i % 3}" }))
        );
        await portal.StopAsync();

        Assert.All(jobs, job => Assert.Equal(JobState.Succeeded, job.State));
        Assert.Equal(Enumerable.Range(0, 40), Testing.Processes.IdsIn(File.ReadAllText(log)).Order());
        Assert.Equal(
            ["supervisor.sh"],
            Directory.GetFileSystemEntries(portal.Temp.PathOf("data/control")).Select(Path.GetFileName)
        );
    }
}
