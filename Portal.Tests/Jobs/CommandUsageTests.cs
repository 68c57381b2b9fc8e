using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Outputs;
using Portal.Core.Outputs.Results;
using Portal.Core.Registry;
using Portal.Core.SavedJobs;
using Portal.Core.SavedJobs.Parameters;
using Portal.Testing;
using Portal.Tests.SavedJobs;
using Portal.Tests.Support;
using static Portal.Tests.Support.TestPeople;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Jobs;

/// <summary>What a command says under <c>metadata.portal</c>. The stand-in for an engine prints its script.</summary>
public sealed class CommandUsageTests
{
    private const string Sql =
        """{"script": {"name": "query.sql", "args": "-c 'cat \"$0\"' query.sql", "sql": "ansi"}}""";

    private static JobRequest NoArguments => Bash("") with { CommandArgs = null };

    [Fact]
    public async Task A_script_needs_no_arguments_and_gets_the_jobs_variables_and_a_batchs_cells()
    {
        await using var portal = await StartWithAsync(Sql);

        var job = await portal.RunAsync(NoArguments.WithVariable("who", "O'Hara"), ("query.sql", "select {{who}}"));
        await portal.EndOfAsync(await portal.Get<JobReruns>().RunAgainAsync(Admin, job.Id, JobOrigin.Unknown));
        var rows = new Core.Jobs.Batches.BatchRequest
        {
            Rows = [new Dictionary<string, string> { ["who"] = "a" }, new Dictionary<string, string> { ["who"] = "b" }],
        };
        await portal.RunAsync(NoArguments with { Options = new() { Batch = rows } }, ("my own.SQL", "row {{who}}"));

        Assert.Equal(
            ["row 'a'", "row 'b'", "select 'O''Hara'", "select 'O''Hara'"],
            Directory
                .GetFiles(portal.Temp.PathOf("data/jobs"), "stdout", SearchOption.AllDirectories)
                .Select(File.ReadAllText)
                .Order(StringComparer.Ordinal)
        );
        await portal.SetSecretAsync(Admin, "PASSWORD", "a long password");
        Assert.Contains(
            "has no value",
            await RefusalAsync(Refusal.Invalid, () =>
                portal.SubmitAsync(NoArguments.WithSecrets("PASSWORD"), ("query.sql", "{{PASSWORD}}"))
            )
        );
    }

    [Fact]
    public async Task A_saved_jobs_parameters_keep_their_types_and_its_mistakes_show_before_it_runs()
    {
        await using var portal = await StartWithAsync(Sql);
        Task SaveAsync(string script) =>
            portal
                .Get<SavedJobStore>()
                .SaveAsync(
                    Admin,
                    "report",
                    new SavedJobDraft(
                        new SavedJobDefinition { Name = "Report", Request = NoArguments }.Asking(
                            new Parameter
                            {
                                Name = "n",
                                Type = Parameter.Number,
                                Default = "3",
                            }
                        )
                    ).WithFile("query.sql", System.Text.Encoding.UTF8.GetBytes(script))
                );

        Assert.Contains("inside quotes", await RefusalAsync(Refusal.Invalid, () => SaveAsync("'{{n}}'")));
        await SaveAsync("{{m}}");
        Assert.Contains("has no value", (await portal.SavedAsync("report")).Forecast?.Refusal);
        await SaveAsync("limit {{n}}");
        var run = await portal.RunSavedAsync("report", "n=7");

        Assert.Equal("limit 7", portal.Read(run));
        Assert.Equal(
            "limit 7",
            portal.Read(
                await portal.EndOfAsync(await portal.Get<JobReruns>().RunAgainAsync(Admin, run.Id, JobOrigin.Unknown))
            )
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_check_decides_after_exit_0_and_only_then(bool hasSecret)
    {
        await using var portal = await StartWithAsync("""{"verify": "echo checking; test -e done # or fail"}""");
        await portal.SetSecretAsync(Admin, "PASSWORD", "a long password");
        async Task<string> RunAsync(string script)
        {
            var job = await portal.RunAsync(hasSecret ? Bash(script).WithSecrets("PASSWORD") : Bash(script));
            return $"{job.ExitCode} {job.Message} {portal.Read(job)}|{portal.Read(job, "stderr")}";
        }

        Assert.Equal($"0 {JobMessages.Succeeded} |checking\n", await RunAsync("touch done"));
        Assert.Equal($"1 {JobMessages.NotVerified} |checking\n", await RunAsync("true"));
        Assert.Equal($"3 {JobMessages.Failed} |", await RunAsync("touch done; exit 3"));
    }

    [Fact]
    public async Task A_reader_of_any_role_gets_the_results_and_only_web_addresses_become_links()
    {
        await using var portal = await StartWithAsync(
            """{"result": "csv", "links": [{"name": "Page", "pattern": "at (\\S+)"}]}"""
        );
        var rita = await portal.SignInAsync("rita", Role.Runner);
        var job = await portal.SubmitAsync(
            Bash(
                    $"printf 'at https://a.example/1\\nat javascript:x\\nat https://a.example/1\\nat http://half' >&2; echo n; seq 3000; touch ready; {Gate}; exit 1"
                )
                .SharedWith("user:rita")
        );
        Task<ResultPage> PageAsync() =>
            portal.Get<ResultQueries>().ReadPageAsync(rita, job.Id, 2047, 2, CancellationToken.None);
        await portal.WaitForAsync(job, JobState.Running);
        await Eventually.True(() => File.Exists(portal.PathOf(job, "ready")));

        Assert.Equal(
            [new("Page", "https://a.example/1", "https://a.example/1"), new EngineLink("Page", "javascript:x", null)],
            await portal.Get<EngineLinks>().FindAsync(rita, job.Id)
        );
        await RefusalAsync(Refusal.Conflict, PageAsync);
        portal.OpenGate(job);
        await portal.EndOfAsync(job);
        var page = await PageAsync();
        Assert.Equal(
            [
                ["2048"],
                ["2049"],
            ],
            page.Rows
        );
        Assert.Equal(
            (3000, "The job did not succeed, so rows may be missing."),
            (page.RowCount, Assert.Single(page.Notes))
        );
    }

    [Fact]
    public async Task The_logs_of_a_job_that_waits_are_empty_and_not_missing()
    {
        await using var portal = await StartAsync("Portal:Jobs:MaxRunning=1");
        await portal.WaitForAsync(await portal.SubmitAsync(Bash(Gate)), JobState.Running);
        var waiting = await portal.SubmitAsync(Bash("true"));
        async Task<long> LengthAsync(string path) =>
            (await (await portal.Get<JobFiles>().ResolveAsync(Admin, waiting.Id, path)).ReadAsync()).Length;

        Assert.Equal((0, 0), (await LengthAsync("stdout"), await LengthAsync("stderr")));
        await RefusalAsync(Refusal.NotFound, () => LengthAsync("other"));
    }

    [Theory]
    [InlineData("""{"script": "query.sql"}""", "`metadata.portal.script` must be an object")]
    [InlineData("""{"script": {"name": "../a"}}""", "`metadata.portal.script.name` must be a file's name")]
    [InlineData("""{"script": {"name": "a", "sql": "mysql"}}""", "use one of `ansi`")]
    [InlineData("""{"result": "xml"}""", "`metadata.portal.result` cannot be `xml`")]
    [InlineData("""{"links": [{"name": "a", "pattern": "("}]}""", "give a regular expression")]
    [InlineData("""{"links": ["a"]}""", "without a name or a pattern")]
    public void A_wrong_setting_is_named(string settings, string cause)
    {
        var problems = new Problems();

        CommandUsage.Check(System.Text.Json.Nodes.JsonNode.Parse(settings)!.AsObject(), problems);

        Assert.Contains(cause, Assert.Single(problems.Found).Message);
    }

    private static async Task<TestPortal> StartWithAsync(string settings)
    {
        var portal = await StartAsync();
        await portal.EditRegistryAsync(registry =>
            registry.Change<Command>("bash", command => command with { Metadata = $$"""{"portal": {{settings}}}""" })
        );
        return portal;
    }
}
