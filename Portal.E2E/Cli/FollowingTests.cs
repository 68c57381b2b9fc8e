using System.Diagnostics;
using System.Text.Json.Nodes;
using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.E2E.Cli;

public sealed class FollowingTests(SharedServices shared)
{
    private readonly string _id = $"cli {Guid.NewGuid()}";

    [Fact]
    public async Task Each_stream_stays_apart_and_the_exit_code_is_the_jobs()
    {
        var cli = new CommandLine(await shared.ServerAsync());

        var (exitCode, output, error) = await cli.RunAsync(
            CommandLine.Submit("printf out; echo err >&2; exit 42", "--follow", "--id", _id)
        );

        Assert.Equal((42, "out"), (exitCode, output));
        Assert.EndsWith($"\nerr\nJob {_id} failed with exit code 42.\n", error);
        Assert.Equal((0, "out", "err\n"), await cli.RunAsync("logs", _id));
        Assert.Equal("err\n", await cli.OutputOfAsync("logs", _id, "stderr"));
        Assert.Contains("is a folder", await cli.RefusalAsync("logs", _id, "genie"));
        Assert.Contains("has no file or folder `typo`", await cli.RefusalAsync("logs", "-f", _id, "typo"));
    }

    [Fact]
    public async Task A_job_that_passed_its_memory_gets_a_warning_on_stderr()
    {
        var server = await shared.ServerAsync();
        var cli = new CommandLine(server);
        const string Warning = "more than the 1 MB that it asked for";
        await cli.OutputOfAsync(
            CommandLine.Submit(
                "printf -v held %20000000s; until [ -e gate ]; do sleep 0.05; done",
                "--memory",
                "1",
                "--id",
                _id
            )
        );
        await Eventually.Get(() => cli.RunAsync("jobs", _id), shown => shown.Error.Contains(Warning));
        File.WriteAllText(server.PathOf(_id, "gate"), "");

        var (exitCode, output, error) = await cli.RunAsync("logs", "--follow", _id);

        Assert.Equal((0, ""), (exitCode, output));
        Assert.Contains(Warning, error);
    }

    [Fact]
    public async Task A_log_that_is_gone_is_a_failure_and_not_an_empty_log()
    {
        var server = await shared.ServerAsync();
        var id = await server.Api.SubmitAsync(ApiClient.Bash("echo said"));
        await server.Api.EndOfAsync(id);
        File.Delete(server.PathOf(id, "stdout"));

        Assert.Contains("`stdout`", await new CommandLine(server).RefusalAsync("logs", id));
    }

    [Fact]
    public async Task With_json_stdout_holds_only_the_ended_job()
    {
        var (exitCode, output, error) = await new CommandLine(await shared.ServerAsync()).RunAsync(
            CommandLine.Submit("echo chatter; exit 3", "--follow", "--json")
        );

        var job = JsonNode.Parse(output)!;
        Assert.Equal((3, "FAILED", 3), (exitCode, (string?)job["status"], (int)job["exitCode"]!));
        Assert.Contains("chatter\n", error);
    }

    [Fact]
    public async Task Every_byte_arrives_once_though_the_reader_starts_late()
    {
        var server = await shared.ServerAsync();
        var file = server.PathOf(_id, "stdout");
        var done = server.PathOf(_id, "genie/genie.done");

        var (exitCode, output, error) = await new CommandLine(server).RunInShellAsync(
            $$"""set -o pipefail; "$@" | { until [ -e '{{done}}' ]; do sleep 0.05; done; cmp - '{{file}}'; }""",
            CommandLine.Submit("head -c 60M /dev/urandom", "--follow", "--id", _id)
        );

        Assert.True(exitCode == 0, output + error);
        Assert.Equal(60 << 20, new FileInfo(file).Length);
    }

    [Fact]
    public async Task It_resumes_where_it_was_after_a_crash_of_the_server()
    {
        await using var server = await PortalProcess.StartAsync();
        using var follower = new CommandLine(server).Start(
            CommandLine.Submit($"echo before; {ApiClient.Gate}; echo after; exit 7", "--follow", "--id", _id)
        );
        try
        {
            Assert.Equal("before", await NextLineAsync(follower.StandardOutput));

            await server.KillAsync();
            while (
                await NextLineAsync(follower.StandardError) is var line
                && !line.StartsWith("Lost the connection", StringComparison.Ordinal)
            )
            {
                continue;
            }

            server.OpenGate(_id);
            await server.StartAgainAsync();

            Assert.Equal((7, "after\n"), (await ExitOfAsync(follower), await follower.StandardOutput.ReadToEndAsync()));
        }
        finally
        {
            follower.Kill();
        }
    }

    [Fact]
    public async Task Ctrl_C_and_a_closed_pipe_leave_the_job_running_and_a_kill_ends_it()
    {
        var server = await shared.ServerAsync();
        var cli = new CommandLine(server);
        using var submitter = cli.Start(
            CommandLine.Submit("while :; do echo tick; echo tock >&2; sleep 0.1; done", "--follow", "--id", _id)
        );
        Assert.Equal("tick", await NextLineAsync(submitter.StandardOutput));
        using var watcher = cli.Start("logs", "-f", _id);
        Assert.Equal("tick", await NextLineAsync(watcher.StandardOutput));

        await Tool.SignalAsync(submitter.Id, "INT");

        Assert.Equal(130, await ExitOfAsync(submitter));
        Assert.Contains("The job goes on", await submitter.StandardError.ReadToEndAsync());
        Assert.Equal(
            (141, "tick\n", ""),
            await cli.RunInShellAsync("""set -o pipefail; "$@" 2>/dev/null | head -1""", "logs", "-f", _id)
        );
        Assert.Equal(
            (141, "tock\n", ""),
            await cli.RunInShellAsync("""set -o pipefail; "$@" 2>&1 >/dev/null | head -1""", "logs", "-f", _id)
        );
        Assert.Equal("RUNNING", await server.Api.StatusAsync(_id));

        Assert.Equal(
            (1, $"{_id}  KILLED  Job was killed by user.\n", "There is no job with the id `typo`.\n"),
            await cli.RunAsync("kill", "typo", _id)
        );
        Assert.Equal(137, await ExitOfAsync(watcher));
    }

    [Fact]
    public async Task Ctrl_C_also_stops_the_script_that_follows_a_job()
    {
        var server = await shared.ServerAsync();
        using var script = new CommandLine(server).StartInShell(
            """ "$@"; echo went on""",
            CommandLine.Submit($"echo ready; {ApiClient.Gate}", "--follow", "--id", _id)
        );
        Assert.Equal("ready", await NextLineAsync(script.StandardOutput));

        await Tool.SignalAsync(-script.Id, "INT");

        Assert.Equal((130, ""), (await ExitOfAsync(script), await script.StandardOutput.ReadToEndAsync()));
        server.OpenGate(_id);
    }

    [Fact]
    public async Task A_pipe_that_does_not_block_gets_every_byte()
    {
        var cli = new CommandLine(await shared.ServerAsync());

        // The flag that dd sets stays on the pipe, as it does when Node.js shares one.
        var counted = await cli.RunInShellAsync(
            """{ dd oflag=nonblock count=0 status=none </dev/null; "$@" 2>/dev/null; } | wc -c""",
            CommandLine.Submit("head -c 5000000 /dev/zero", "--follow")
        );

        Assert.Equal((0, "5000000\n", ""), counted);
    }

    private static async Task<string> NextLineAsync(StreamReader output) =>
        await output.ReadLineAsync().WaitAsync(Eventually.Timeout) ?? throw new EndOfStreamException();

    private static async Task<int> ExitOfAsync(Process process)
    {
        await process.WaitForExitAsync().WaitAsync(Eventually.Timeout);
        return process.ExitCode;
    }
}
