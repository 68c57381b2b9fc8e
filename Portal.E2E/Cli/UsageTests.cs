using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.E2E.Cli;

public sealed class UsageTests(SharedServices shared) : IDisposable
{
    private readonly TempFolder _home = new();

    [Theory]
    [InlineData(@"^\d+\.\d+\.\d+", "--version")]
    [InlineData(@"(?s)Commands:.*submit.*Examples:\n  portal\n", "--help")]
    [InlineData(@"(?s)--cluster.*Examples:\n  portal submit ", "submit", "--help")]
    [InlineData(@"Examples:\n  portal workflow install ", "workflow", "-h")]
    public async Task Help_needs_no_server(string pattern, params string[] arguments) => Assert.Matches(pattern, await new CommandLine(_home.Path).OutputOfAsync(arguments));

    [Theory]
    [InlineData("There is no option `--folow`.", "submit", "--cluster", "a", "--command", "b", "--folow", "--", "-c", "true")]
    [InlineData("There is no option `--Portal:Jobs:MaxRunning=2`.", "jobs", "--Portal:Jobs:MaxRunning=2")]
    [InlineData("--limit COUNT takes a whole number from 1, not `all`.", "jobs", "--limit", "all")]
    [InlineData("Unrecognized command or argument 'jbos'.", "jbos")]
    public async Task A_mistyped_command_line_is_told_on_stderr_alone(string expected, params string[] arguments)
    {
        var (exitCode, output, error) = await new CommandLine(_home.Path).RunAsync(arguments);

        Assert.Equal((2, ""), (exitCode, output));
        Assert.StartsWith($"{expected}\nSee `portal ", error);
    }

    [Fact]
    public async Task The_list_has_colour_on_a_terminal_only_and_never_a_names_own_codes()
    {
        var server = await shared.ServerAsync();
        var (cli, name) = (new CommandLine(server), $"{Guid.NewGuid()}");
        var (failed, succeeded) = (await server.Api.SubmitAsync(ApiClient.Bash("false", name)), await server.Api.SubmitAsync(ApiClient.Bash("true", $"{name}\e[2J\nx")));
        await Task.WhenAll(server.Api.EndOfAsync(failed), server.Api.EndOfAsync(succeeded));

        var (_, piped, note) = await cli.RunAsync("jobs", "--name", $"{name}%", "--limit", "1");
        var shown = await cli.RunInTerminalAsync("jobs", "--name", $"{name}%");
        var json = await cli.JsonOfAsync("jobs", "--name", $"{name}%", "--status", "failed,killed");

        Assert.Matches($@"^ID +STATUS .* NAME\n{succeeded}  SUCCEEDED  admin  local .* {name}\uFFFD\[2J x\n\z", piped);
        Assert.DoesNotContain('\e', piped);
        Assert.Equal("These are the newest 1 of 2. --limit shows more.\n", note);
        Assert.Contains("\e[32mSUCCEEDED\e[0m", shown, StringComparison.Ordinal);
        Assert.DoesNotContain("\e[2J", shown, StringComparison.Ordinal);
        Assert.Equal(failed, (string?)Assert.Single(json.AsArray())!["id"]);
    }

    public void Dispose() => _home.Dispose();
}
