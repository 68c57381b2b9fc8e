using Portal.Core;
using Portal.Core.Jobs;
using Portal.Tests.Support;
using static Portal.Tests.Support.TestPeople;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Secrets;

public sealed class VariableTests
{
    [Fact]
    public async Task A_variable_is_literal_and_one_argument_and_a_setup_file_can_read_it()
    {
        const string Value = " it's $(touch ran) `touch ran` * \"north\"\n2 ";
        await using var portal = await StartAsync();
        await portal.SetSecretAsync(Admin, "DB", "a pass * phrase", SecretOwnerKind.Cluster, "local");
        var request = Bash("") with
        {
            CommandArgs = """-c 'printf "[%s]" "$@" "$SEEN"' bash $region $EMPTY $DB""",
            SetupFile = portal.Temp.Write("setup.sh", "export SEEN=${#region}"),
        };

        var job = await portal.RunAsync(request.WithVariable("region", Value).WithVariable("EMPTY", ""));

        Assert.Equal($"[{Value}][][***][{Value.Length}]", portal.Read(job));
        Assert.False(File.Exists(portal.PathOf(job, "ran")));
    }

    [Fact]
    public async Task A_name_that_is_reserved_malformed_or_a_secrets_is_refused()
    {
        await using var portal = await StartAsync();
        await portal.SetSecretAsync(Admin, "DB", "a long value", SecretOwnerKind.Cluster, "local");
        string[] names =
        [
            "PATH",
            "BASH_ENV",
            "LD_PRELOAD",
            "GENIE_JOB_ID",
            "PORTAL_PROGRAM",
            "portal_name",
            "IFS",
            "RANDOM",
            "1A",
            "A B",
            "A=$(id)",
            "",
            "DB",
        ];

        foreach (var name in names)
        {
            Assert.Contains(
                $"`{name}`",
                await RefusalAsync(Refusal.Invalid, () => portal.SubmitAsync(Bash("true").WithVariable(name, "x")))
            );
        }
    }

    [Fact]
    public async Task Every_variable_that_bash_treats_as_more_than_text_is_reserved()
    {
        await using var portal = await StartAsync();

        // Those that are read-only, numbers or arrays. Assigning to a number would run the commands in the value.
        var job = await portal.RunAsync(
            Bash("""declare -p | sed -nE 's/^declare -[A-Za-z]*[irAa][A-Za-z]* (\w+).*/\1/p'""")
        );

        var special = portal.Read(job).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Contains("RANDOM", special);
        Assert.DoesNotContain(special, name => VariableRules.MistakeInName(name) is null);
    }

    [Fact]
    public async Task The_environment_log_hides_what_looks_like_a_password()
    {
        (string Variable, string Logged)[] cases =
        [
            ("PGPASSWORD=hunter2", "PGPASSWORD=***"),
            ("api_token=hunter2", "api_token=***"),
            ("CLIENT_SECRET=hunter2", "CLIENT_SECRET=***"),
            ("AWS_ACCESS_KEY_ID=hunter2", "AWS_ACCESS_KEY_ID=***"),
            ("MYSQL_PWD=hunter2", "MYSQL_PWD=***"),
            ("A=postgres://ann:hun@ter/2@db:5432/sales", "A=postgres://ann:***@db:5432/sales"),
            ("B=redis://:12345@one amqp://u:hunter2@two", "B=redis://:***@one amqp://u:***@two"),
            ("C=jdbc:mysql://db/x?user=ann&password=hunter2&ssl=1", "C=jdbc:mysql://db/x?user=ann&password=***&ssl=1"),
            ("D=https://host:8080/@ann ssh://git@host/repo", "D=https://host:8080/@ann ssh://git@host/repo"),
            ("F=jdbc:oracle:thin:scott/tiger123@db:1521/x", "F=jdbc:oracle:thin:scott/***@db:1521/x"),
            ("G=https://ghp_abcdef@host/x", "G=https://***@host/x"),
            ("H=Server=db; Password=hunter2;Pooling=true", "H=Server=db; Password=***;Pooling=true"),
            ("E=plain & simple", "E=plain & simple"),
        ];
        await using var portal = await StartAsync();
        var exports = string.Concat(cases.Select(entry => $"export '{entry.Variable}'\n"));
        var setup = portal.Temp.Write("setup.sh", $"{exports}set -x\n");

        var job = await portal.RunAsync(Bash("""echo "$PGPASSWORD" """) with { SetupFile = setup });

        var logged = portal.Read(job, JobDirectories.EnvironmentLog).Split('\n');
        Assert.Empty(cases.Select(entry => entry.Logged).Except(logged));
        Assert.Equal("hunter2\n", portal.Read(job));
        Assert.DoesNotContain("hunter2", portal.Read(job, JobDirectories.SetupLog));
        Assert.StartsWith("+ ", portal.Read(job, JobDirectories.Stderr));
    }

    [Fact]
    public async Task A_job_runs_even_if_its_environment_log_cannot_be_written()
    {
        await using var portal = await StartAsync();

        // Every write then fails, as on a full disk.
        var setup = portal.Temp.Write("setup.sh", "trap '' XFSZ; ulimit -f 0");
        var job = await portal.RunAsync(Bash("true") with { SetupFile = setup });

        Assert.Equal((JobState.Succeeded, ""), (job.State, portal.Read(job, JobDirectories.EnvironmentLog)));
    }
}
