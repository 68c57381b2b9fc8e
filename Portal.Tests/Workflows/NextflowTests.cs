using Portal.Core.Workflows.Running;
using Portal.Testing;
using Portal.Tests.Workflows.Support;

namespace Portal.Tests.Workflows;

public sealed class NextflowTests
{
    private const string Step = """
        steps:
          - script: main.nf
            groups: [{id: qc, label: Quality}]
            processes:
              - {process: ALIGN, label: Align, view: progressbar}
              - {process: CHECK, label: Check, group: qc}
        """;

    [Fact]
    public async Task Processes_show_while_they_run_with_their_messages_and_reports()
    {
        using var run = new StagedRun(Step).StandIn("nextflow", NextflowStandIn.Script);
        run.AppFile(
            "main.nf",
            $"""
            MAIN:ALIGN (1)|echo '::message::Aligned 7 reads' >cloudgene.out
            MAIN:ALIGN (2)|until [ -e {run.PathOf("gate")} ]; do sleep 0.05; done
            CHECK|true
            PACK|true

            """
        );

        var running = Task.Run(run.Succeed);
        try
        {
            await Eventually.True(() =>
                File.Exists(run.PathOf(RunLayout.Report))
                && run.Report.Steps is [{ Processes: [{ Done: 1, Running: 1 }, ..] }]
            );
            Assert.Equal(["/Align Running", "Quality/Check Waiting", "Other processes/PACK Waiting"], Lines(run));
            Assert.Equal("Aligned 7 reads", Assert.Single(run.Report.Steps[0].Messages).Text);
        }
        finally
        {
            File.WriteAllText(run.PathOf("gate"), "");
            await running;
        }

        Assert.Equal(["/Align Succeeded", "Quality/Check Succeeded", "Other processes/PACK Succeeded"], Lines(run));
        Assert.Equal(
            ["logs/step1-report.html", "logs/step1-timeline.html"],
            run.Report.Steps[0].Links.Select(link => link.Path)
        );
    }

    [Fact]
    public void A_failed_task_gives_its_error_and_what_never_ran_is_not_called_done()
    {
        using var run = new StagedRun(Step)
            .StandIn("nextflow", NextflowStandIn.Script)
            .AppFile("main.nf", "ALIGN (chr1)|echo no such panel >&2; exit 3\nPACK|true\n");

        Assert.EndsWith(
            "The task `ALIGN (chr1)` failed. It ended with exit code 3. Its last words: no such panel",
            run.Fail()
        );
        Assert.Equal(["/Align Failed", "Quality/Check Skipped", "Other processes/PACK Stopped"], Lines(run));
    }

    private static IEnumerable<string> Lines(StagedRun run) =>
        run.Report.Steps[0].Processes.Select(process => $"{process.Group}/{process.Label} {process.State}");
}
