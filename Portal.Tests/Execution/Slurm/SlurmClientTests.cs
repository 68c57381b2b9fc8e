using System.Collections.Concurrent;
using Microsoft.Extensions.Options;
using Portal.Core.Execution;
using Portal.Core.Execution.Accounts;
using Portal.Core.Execution.Slurm;
using Portal.Core.Jobs;
using Portal.Testing;

namespace Portal.Tests.Execution.Slurm;

/// <summary>What the tests' real Slurm cannot show. A script answers for Slurm's commands.</summary>
public sealed class SlurmClientTests : IDisposable
{
    private readonly TempFolder _temp = new();
    private readonly SlurmClient _slurm;

    // With an empty slurm.conf, a command that gets past the script fails, and reaches no cluster of this machine's.
    public SlurmClientTests() =>
        _slurm = new(
            Options.Create(new SlurmOptions { ConfigFile = _temp.Write("slurm.conf", "") }),
            Options.Create(new JobOptions())
        );

    public void Dispose()
    {
        _slurm.Dispose();
        _temp.Dispose();
    }

    [Fact]
    public async Task Only_eight_commands_run_at_once_and_the_rest_get_their_turn()
    {
        var hold = _temp.Write("hold", "");
        var account = new ScriptedAccount($"while [ -e '{hold}' ]; do sleep 0.05; done; echo 7");

        // A command that has a turn is started before its call returns.
        var calls = Enumerable
            .Range(0, 4)
            .SelectMany(id =>
                new Task[]
                {
                    _slurm.SubmitAsync(account, [], CancellationToken.None),
                    _slurm.HasForgottenAsync(new SlurmJob(id, "portal-job", account), CancellationToken.None),
                    _slurm.TryCancelAsync(
                        account,
                        "portal-job",
                        new ControlFiles(_temp.Path, Guid.Empty),
                        CancellationToken.None
                    ),
                }
            )
            .ToList();
        var atOnce = account.Commands.Count;
        File.Delete(hold);
        await Task.WhenAll(calls).WaitAsync(Eventually.Timeout, TestContext.Current.CancellationToken);

        Assert.Equal((8, 12), (atOnce, account.Commands.Count));
    }

    [Fact]
    public async Task Slurm_is_asked_about_a_job_as_its_account_since_it_may_hide_the_job_from_others()
    {
        var account = new ScriptedAccount("echo JobId=7 JobName=portal-job");

        Assert.False(await _slurm.HasForgottenAsync(new SlurmJob(7, "portal-job", account), CancellationToken.None));
        Assert.Equal(["scontrol --oneliner show job 7"], account.Commands);
    }

    [Theory]
    [InlineData("echo 'Maintenance on Friday; plan ahead'; echo 42")]
    [InlineData("echo 2026; echo '42;cluster'")]
    [InlineData("echo 42; echo 'Your quota is nearly used up'")]
    public async Task A_notice_beside_the_job_id_is_passed_over(string sbatch) =>
        Assert.Equal(42, await _slurm.SubmitAsync(new ScriptedAccount(sbatch), [], CancellationToken.None));

    [Theory]
    [InlineData("FAILED", "768", 3)]
    [InlineData("FAILED", "9", 137)]
    [InlineData("FAILED", "3:0", 3)]
    [InlineData("FAILED", "0:9", 137)]
    [InlineData("FAILED", "0", null)]
    [InlineData("FAILED", "0:0", null)]
    [InlineData("FAILED", "N/A", null)]
    [InlineData("FAILED", "-2", null)]
    [InlineData("COMPLETED", "0:0", 0)]
    [InlineData("COMPLETED", "N/A", 0)]
    public void Both_forms_of_an_exit_code_are_read_and_a_failure_is_never_0(string state, string code, int? read) =>
        Assert.Equal(read, SlurmStatus.Parse($"7|portal-a|{state}|{code}|None|x")!.ExitCode);

    private sealed class ScriptedAccount(string script) : IJobAccount
    {
        public ConcurrentQueue<string> Commands { get; } = new();

        public IReadOnlyList<string> Wrap(IEnumerable<string> variables, params IReadOnlyList<string> command)
        {
            Commands.Enqueue(string.Join(' ', command));
            return ["sh", "-c", script];
        }

        public Task HandOverAsync(string folder, CancellationToken cancellation) => Task.CompletedTask;
    }
}
