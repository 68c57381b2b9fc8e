using Portal.Core.Jobs;
using Portal.Core.Registry;
using Portal.Tests.Support;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Execution;

public sealed class StagingTests
{
    [Fact]
    public async Task Files_land_in_genies_layout_and_setup_runs_cluster_applications_command_job()
    {
        await using var portal = await StartAsync();
        string Setup(string name) =>
            portal.Temp.Write($"{name}/setup.sh", $"export ORDER=${{ORDER:-}}{name},; echo setting up {name}");
        await portal.EditRegistryAsync(registry =>
            registry
                .Add(
                    TestRegistry.Application("one") with
                    {
                        SetupFile = Setup("one"),
                        Dependencies = [portal.Temp.Write("lib.jar", "jar")],
                    }
                )
                .Add(TestRegistry.Application("two") with { SetupFile = Setup("two") })
                .Change<Command>("bash", command =>
                    command with
                    {
                        SetupFile = Setup("command"),
                        ApplicationIds = ["two", "one"],
                    }
                )
                .Change<Cluster>("local", cluster =>
                    cluster with
                    {
                        SetupFile = Setup("cluster"),
                        Configs = [new Uri(portal.Temp.Write("site one.xml", "site")).AbsoluteUri],
                    }
                )
        );
        var request = Bash("") with
        {
            SetupFile = Setup("job"),
            Dependencies = [portal.Temp.Write("show.sh", "echo $1; shift; cat \"$@\"")],
            CommandArgs =
                "show.sh $ORDER ${GENIE_APPLICATION_DIR}/one/dependencies/*.jar "
                + "\"$GENIE_CLUSTER_DIR/config/site one.xml\" attached",
        };

        var job = await portal.RunAsync(request, ("attached", "!"));

        Assert.Equal("cluster,two,one,command,job,\njarsite!", portal.Read(job));
        Assert.Contains("setting up two", portal.Read(job, "genie/logs/genie.log"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("false\necho later", 1)]
    [InlineData("false | true", 1)]
    [InlineData("echo $NOT_SET", 1)]
    [InlineData("trap 'exit 3' EXIT; cd /; exit 9", 3)]
    [InlineData("exit 0", 0)]
    public async Task A_setup_file_that_ends_the_job_is_named(string setup, int exitCode)
    {
        await using var portal = await StartAsync();

        var job = await portal.RunAsync(Bash("echo ran") with { SetupFile = portal.Temp.Write("env.sh", setup) });

        Assert.Equal(
            (JobState.Failed, JobPhase.Setup, exitCode, ""),
            (job.State, job.FailedIn, job.ExitCode, portal.Read(job))
        );
        Assert.StartsWith("The setup file `env.sh` ended the job", job.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("/no/such/file.jar", "no such file")]
    [InlineData("/dev/zero", "not a regular file")]
    public async Task A_dependency_that_cannot_be_fetched_fails_the_job_with_the_cause(string uri, string cause)
    {
        await using var portal = await StartAsync();

        var job = await portal.RunAsync(Bash("true") with { Dependencies = [uri] });

        Assert.Equal(
            (JobState.Failed, JobPhase.Staging, null, null),
            (job.State, job.FailedIn, job.ExitCode, job.Started)
        );
        Assert.StartsWith($"Cannot fetch the dependency `{uri}` of the job: ", job.Message, StringComparison.Ordinal);
        Assert.Contains(cause, portal.Read(job, "initFailureDetails.txt"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_preview_warns_of_a_missing_file_and_of_two_with_one_name()
    {
        await using var portal = await StartAsync();
        string[] sound = [portal.Temp.Write("a/one", ""), portal.Temp.Write("a/two", "")];
        string[] unsound = [.. sound, portal.Temp.Write("b/one", ""), portal.Temp.PathOf("missing")];

        Assert.Empty(await WarningsAsync(sound));
        Assert.Collection(
            await WarningsAsync(unsound),
            warning => Assert.StartsWith($"There is no `{unsound[^1]}`", warning),
            warning => Assert.StartsWith("Two of the job's files are named `one`", warning)
        );

        async Task<IReadOnlyList<string>> WarningsAsync(string[] files) =>
            (await portal.Get<JobPlanner>().PreviewAsync(Admin, Bash("true") with { Dependencies = files })).Warnings;
    }

    [Theory]
    [InlineData("attached")]
    [InlineData("run")]
    [InlineData("genie")]
    public async Task Two_files_with_one_name_are_an_error_and_not_an_overwrite(string name)
    {
        await using var portal = await StartAsync();

        var job = await portal.RunAsync(
            Bash("true") with
            {
                Dependencies = [portal.Temp.Write(name, "")],
            },
            ("attached", "")
        );

        Assert.StartsWith($"Two files would be named `{name}`", job.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_folder_that_is_not_the_jobs_own_is_left_alone()
    {
        await using var portal = await StartAsync();
        var kept = portal.Temp.Write("data/jobs/old/result", "kept");

        var job = await portal.RunAsync(Bash("true") with { Id = "old" });

        Assert.Equal((JobState.Failed, "kept"), (job.State, File.ReadAllText(kept)));
    }
}
