using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Workflows.Runs;
using Portal.Testing;
using Portal.Tests.Support;
using Portal.Tests.Workflows.Support;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Secrets;

public sealed class WorkflowSecretTests
{
    private const string Steps = """
        steps:
          - name: Talk
            cmd: /bin/bash talk.sh
          - name: Fail
            cmd: /bin/bash fail.sh
        """;

    [Fact]
    public async Task A_step_gets_the_secrets_and_its_messages_and_last_words_hide_them()
    {
        // Longer than a message, and than the longest line that the step runner keeps.
        var value = string.Concat(Enumerable.Range(0, 4000).Select(number => $"k{number:0000}"));
        await using var portal = await StartAsync();
        await portal.SetSecretAsync(Admin, "DB", value, SecretOwnerKind.Command, "workflow");
        await portal.InstallAsync(
            TestWorkflows.Zip(
                ("cloudgene.yaml", StagedRun.Manifest("talker", Steps)),
                ("talk.sh", """echo "::warning::${#DB} is $DB"; echo "::set-value name=password::$DB" """),
                ("fail.sh", """echo "login with $DB failed"; exit 1""")
            )
        );

        var job = await portal.EndOfAsync(await portal.SubmitWorkflowAsync("talker"));

        var messages = (await portal.StatusOfAsync(job)).Steps.SelectMany(step => step.Messages);
        Assert.Equal(
            ["20000 is ***", "It ended with exit code 1. Its last words: login with *** failed"],
            messages.Select(message => message.Text)
        );
        Assert.Empty(SecretHunt.InFiles(portal.PathOf(job), value[..15]));
    }

    [Fact]
    public async Task An_analyst_gives_a_run_variables_and_a_runner_only_readers()
    {
        await using var portal = await StartAsync();
        await portal.SetTeamAsync("data", []);
        await portal.InstallAsync(
            StagedRun.Manifest("printer", "steps:\n  - name: Print\n    cmd: /usr/bin/printenv REGION")
        );
        async Task<Job> RunAsync(Caller caller, JobRequest options)
        {
            var entries = await portal.EnterAsync("printer", attachments: null);
            entries.Options = options.Options;
            return await portal
                .Get<WorkflowSubmitter>()
                .SubmitAsync(caller, entries, null, JobOrigin.Unknown, CancellationToken.None);
        }

        var inNorth = new JobRequest().WithVariable("REGION", "north");
        Assert.Contains("\nnorth\n", portal.Read(await portal.EndOfAsync(await RunAsync(Admin, inNorth))));
        await TestPeople.RefusalAsync(Refusal.Forbidden, () => RunAsync(TestWorkflows.Runner, inNorth));
        Assert.NotNull((await RunAsync(TestWorkflows.Runner, new JobRequest().SharedWith("team:data"))).SharedWith);
    }

    [Fact]
    public void A_container_is_given_the_names_of_the_variables_and_secrets_and_never_a_value()
    {
        using var run = new StagedRun(
            "steps:\n  - name: In a container\n    type: docker\n    image: tools\n    cmd: env"
        );
        run.Environment["PORTAL_VARIABLES"] = "REGION";
        run.Environment["PORTAL_MASKED"] = "DB";
        run.Environment["REGION"] = "north";
        run.Environment["DB"] = "a long value";

        // As its manual says, Docker takes a variable that is given by name alone from its own environment.
        run.StandIn("docker", """while (($#)); do [[ $1 != --env ]] || echo "inside: $2=${!2}"; shift; done""")
            .Succeed();

        Assert.Contains("inside: REGION=north\ninside: DB=a long value\n", run.Log);
        Assert.DoesNotContain("a long value", string.Concat(run.Calls.SelectMany(call => call)));
    }
}
