using Portal.Core.Workflows;
using Portal.Core.Workflows.Manifests;
using Portal.Testing;
using Portal.Tests.Workflows.Support;

namespace Portal.Tests.Workflows;

public sealed class MisleadingManifestTests
{
    [Theory]
    [InlineData("workflow:\n  step:\n    - cmd: ls", "line 3: Write `steps:` for `step:`")]
    [InlineData("Workflow:\n  steps:\n    - cmd: ls", "line 2: Write `workflow:` for `Workflow:`")]
    [InlineData("workflow:\nsteps:\n  - cmd: ls", "line 2: Nothing stands below `workflow:`")]
    [InlineData("steps:\n  - cmd: ls", "line 2: `steps` belongs below a line `workflow:`")]
    [InlineData("workflow:\n  inputs: [{id: a, type: text}]", "The workflow has no step")]
    [InlineData("workflow:\n  steps: [{cmd: ls}]\n  steps: [{cmd: id}]", "line 4: `steps:` is given twice")]
    [InlineData(
        "workflow:\n  steps:\n    - name: a\n      cmd: ls\n      name: b\n      cmd: id",
        "line 6: One entry of `steps` has `name` twice"
    )]
    [InlineData(
        "workflow:\n  steps: [{cmd: ls}]\n  inputs:\n    - id: a\n      type: text\n      id: b",
        "line 7: One entry of `inputs` has `id` twice"
    )]
    [InlineData(
        "workflow:\n  steps:\n    - name: a\n      cmd: ls\n    name: b\n    cmd: id",
        "start each entry with `- `"
    )]
    [InlineData(
        "workflow:\n  steps:\n  - name: a\n    cmd: ls\n  name: b\n  cmd: id",
        "line 7: `cmd` stands outside any step"
    )]
    [InlineData("workflow:\n  steps:\n    - cmd: echo a: b", "put the value in quotes")]
    [InlineData(
        "workflow:\n  inputs: [{id: a, type: local-folder}]\n  steps:\n#foreach ($f in $a.getfiles())\n    - cmd: ls $f\n#end",
        "line 5: `$a` has no method `getfiles()`. The nearest is `getFiles()`."
    )]
    public void A_mistake_is_refused_at_install_in_plain_words(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<WorkflowException>(() => Check(text)).Message);

    [Fact]
    public void The_branches_of_a_condition_may_repeat_a_key() =>
        Assert.Empty(
            Check("workflow:\n  steps:\n    - name: a\n#if ($x == 1)\n      cmd: ls\n#else\n      cmd: id\n#end")
        );

    [Fact]
    public void A_run_in_which_no_step_ran_fails()
    {
        using var run = new StagedRun("steps:\n#if (false)\n  - cmd: ls\n#end");

        Assert.StartsWith("No step ran", run.Fail());
    }

    [Fact]
    public void A_pattern_picks_the_files_for_a_command_and_for_a_loop()
    {
        using var run = new StagedRun(
            """
            inputs: [{id: in, type: local-folder, pattern: '*.csv'}]
            steps:
              - cmd: show $in
            #foreach ($file in $in.getFiles())
              - cmd: show $file.name
            #end
            """
        );
        run.StandIn("show").Upload("in", "b c.csv", "").Upload("in", "a.csv", "").Upload("in", "notes.txt", "");

        Assert.Equal(
            [
                ["show", "JOB/input/in/a.csv", "JOB/input/in/b c.csv"],
                ["show", "a.csv"],
                ["show", "b c.csv"],
            ],
            run.Succeed().Calls
        );
    }

    [Fact]
    public void Choices_keep_the_authors_order()
    {
        var manifest = ManifestReader.Read(
            StagedRun.Manifest(
                "Months",
                "inputs: [{id: month, type: list, values: {1: January, 2: February, 10: October}}]"
            ),
            "cloudgene.yaml"
        );

        Assert.Equal(
            ["January", "February", "October"],
            manifest.Fields.Single().Choices.Select(choice => choice.Label)
        );
    }

    [Fact]
    public void A_failed_R_step_gives_its_error()
    {
        Requires.Program("Rscript");
        using var run = new StagedRun("steps: [{cmd: Rscript fail.R}]").AppFile(
            "fail.R",
            "f <- function() stop('no column named region')\ng <- function() f()\ng()\n"
        );

        Assert.EndsWith("Error in f() : no column named region", run.Fail());
    }

    private static List<string> Check(string text) =>
        InstallRules.Check(ManifestReader.Read($"name: Test\n{text}\n", "cloudgene.yaml"));
}
