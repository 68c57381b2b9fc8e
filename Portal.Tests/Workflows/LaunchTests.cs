using System.Text.Json.Nodes;
using Portal.Core.Linux;
using Portal.Testing;
using Portal.Tests.Workflows.Support;

namespace Portal.Tests.Workflows;

/// <summary>Hadoop, Pig, Spark, Docker and Nextflow are stand-ins here, which record their arguments.</summary>
public sealed class LaunchTests
{
    [Theory]
    [InlineData("{jar: a.jar, params: Main \"x y\" $v it's}", "yarn|jar|APP/a.jar|Main|x y|a b|it's")]
    [InlineData("{pig: a.jar, param: -param src=$v}", "pig|-f|APP/a.jar|-param|src=a b")]
    [InlineData(
        "{spark: a.jar, mainClass: x.Main, params: $v}",
        "spark-submit|--class|x.Main|--master|yarn|APP/a.jar|a b"
    )]
    [InlineData("{type: java, jar: a.jar, params: $v}", "java|-jar|APP/a.jar|a b")]
    [InlineData(
        "{type: docker, image: 'hub:5000/tool', cmd: run $v $out/x $workdir/a.jar}",
        "docker|run|--name|portal-job-1-1|--init|--rm|--user|USER|-v|JOB:/mnt/cloudgene|-v|APP:/mnt/working|"
            + "hub:5000/tool:latest|run|a b|/mnt/cloudgene/out/x|"
            + "/mnt/working/a.jar"
    )]
    [InlineData(
        "{type: rmd_docker, image: 'r:4', rmd: a.jar, params: $out}",
        "docker|run|--name|portal-job-1-1|--init|--rm|--user|USER|-v|JOB:/mnt/cloudgene|-v|APP:/mnt/working|"
            + "r:4|Rscript|"
            + "/mnt/cloudgene/genie/workflow/temp/.scratch/1/render.R|/mnt/cloudgene/out"
    )]
    [InlineData(
        "{mapper: grep $v, reducer: wc -l, params: -input x}",
        "hadoop|jar|/share/hadoop/tools/lib/hadoop-streaming-3.4.0.jar|-input|x|-mapper|grep 'a b'|-reducer|wc -l"
    )]
    [InlineData(
        "{type: nextflow, script: a.jar, params.depth: -3}",
        "nextflow|-log|JOB/genie/workflow/nextflow/step1/nextflow.log|run|APP/a.jar|-w|JOB/genie/workflow/nextflow/step1/work|"
            + "--depth=-3|--v|a b|--out|JOB/out|-ansi-log|false|-with-trace|JOB/logs/step1-trace.csv|"
            + "-with-report|JOB/logs/step1-report.html|-with-timeline|JOB/logs/step1-timeline.html"
    )]
    public void Each_kind_of_step_launches_its_program(string step, string call)
    {
        using var run = new StagedRun(
            $"inputs: [{{id: v, type: text}}]\noutputs: [{{id: out, type: local-folder}}]\nsteps: [{step}]"
        )
            .AppFile("a.jar", "")
            .Value("v", "a b")
            .WithHadoop();
        foreach (var program in (string[])["yarn", "pig", "spark-submit", "java", "docker", "nextflow"])
            run.StandIn(program);

        var user = $"{Libc.EffectiveUserId()}:{Libc.EffectiveGroupId()}";
        Assert.Equal([call.Replace("USER", user).Split('|')], run.Succeed().Calls);
    }

    [Fact]
    public void Nextflow_gets_its_parameters_in_a_file_with_their_types()
    {
        using var run = new StagedRun(
            """
            inputs: [{id: depth, type: number}, {id: code, type: text}, {id: secret, type: text, serialize: false}, {id: panel, type: dataset}]
            steps: [{script: team/flow, revision: v2, params: {depth: 1, nested: {fast: true, who: $code}}}]
            """
        ).StandIn("nextflow").Installed("p", "name: P\nproperties: {build: 38}").Value("depth", "5e-8").Value("code", "010").Value("panel", "apps@p");
        run.Environment["PORTAL_NEXTFLOW_PROFILE"] = "slurm";

        Assert.Equal(
            "nextflow -log */nextflow.log run team/flow -r v2 -profile slurm -w */work -params-file */params.json "
                + "-ansi-log false -with-trace JOB/logs/step1-trace.csv -with-report JOB/logs/step1-report.html "
                + "-with-timeline JOB/logs/step1-timeline.html",
            string.Join(' ', run.Succeed().Calls.Single()).Replace("JOB/genie/workflow/nextflow/step1", "*")
        );
        Assert.Equal(
            """{"depth":5e-8,"nested":{"fast":true,"who":"010"},"code":"010","panel":{"build":38}}""",
            JsonNode.Parse(run.Read("genie/workflow/nextflow/step1/params.json"))!.ToJsonString()
        );
    }

    [Fact]
    public void A_missing_program_is_named_with_the_remedy()
    {
        using var run = new StagedRun("steps: [{jar: a.jar}]").AppFile("a.jar", "");

        Assert.Contains(
            "`hadoop` is not on this cluster: ask an admin to install it, or to set `HADOOP_HOME`",
            run.Fail()
        );
    }

    [Fact]
    public void With_Hadoop_files_go_through_HDFS_and_are_staged_for_other_steps()
    {
        using var run = new StagedRun(
            """
            inputs: [{id: in, type: hdfs-folder}]
            outputs:
              - {id: out, type: hdfs-folder, zip: false, temp: true}
              - {id: kept, type: hdfs-folder, download: false}
              - {id: seen, type: local-file}
            setup: {jar: a.jar, params: $in $out}
            steps:
              - cmd: cp $out $seen
            #foreach ($part in $out.listFiles("1"))
              - {name: $part, cmd: test -f $out/$part}
            #end
            """
        ).AppFile("a.jar", "").Upload("in", "part-0", "h\n1\n").Upload("in", "part-1", "h\n2\n").WithHadoop("""cp -r "$3" "$4" && touch "$4/_SUCCESS" """).Succeed();

        Assert.Contains(
            [
                "hadoop",
                "jar",
                "APP/a.jar",
                "hdfs:///user/ada/portal/job-1/_input/in",
                "hdfs:///user/ada/portal/job-1/out",
            ],
            run.Calls
        );
        Assert.Equal(("h\n1\n2\n", "h\n1\nh\n2\n"), (run.Read("out/out.txt"), run.Read("seen/seen")));
        Assert.Equal("part-1: Succeeded", run.Steps[^1]);
        Assert.Empty(Directory.GetFileSystemEntries(Path.Combine(run.Environment["HDFS"], "user/ada/portal/job-1")));
    }

    [Theory]
    [InlineData("{type: java, jar: a.jar, params: $in}", "JOB/input/in/rows")]
    [InlineData("{type: docker, image: tool, cmd: cat $in}", "/mnt/cloudgene/input/in/rows")]
    public void Java_and_Docker_get_a_local_file_for_one_on_HDFS(string step, string path)
    {
        using var run = new StagedRun($"inputs: [{{id: in, type: hdfs-file}}]\nsteps: [{step}]")
            .AppFile("a.jar", "")
            .Upload("in", "rows", "1")
            .WithHadoop()
            .StandIn("java")
            .StandIn("docker");

        Assert.Equal(path, run.Succeed().Calls.Single(call => call[0] != "hadoop")[^1]);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_import_is_there_before_the_first_step(bool hadoop)
    {
        using var run = new StagedRun("").AppFile(
            "cloudgene.yaml",
            """
            name: Test
            installation:
              - import: {source: "${local_app_folder}/panel.zip", target: "${hdfs_app_folder}/panel"}
            workflow:
              steps:
                - {cmd: cat $app_hdfs_folder/panel/sites, stdout: true}
            """
        );
        File.WriteAllBytes(Path.Combine(run.App, "panel.zip"), TestWorkflows.Zip(("sites", "rs1")).ToArray());

        Assert.Equal("rs1", (hadoop ? run.WithHadoop() : run).Succeed().Report.Steps[0].Messages.Single().Text);
    }

    [Theory]
    [InlineData("INFO mapreduce.Job: Running job: job_17_0002", "mapred|job|-kill|job_17_0002")]
    [InlineData(
        "INFO impl.YarnClientImpl: Submitted application application_17_0003",
        "yarn|application|-kill|application_17_0003"
    )]
    public async Task Stopping_a_step_cancels_the_Hadoop_job_that_it_started(string announcement, string call)
    {
        using var run = new StagedRun(
            "steps: [{name: Long, cmd: client}, {name: Next, cmd: 'true'}]\nonFailure: {cmd: 'true'}"
        )
            .StandIn("mapred")
            .StandIn("yarn")
            .AppFile(
                "client",
                $"""
                #!/bin/sh
                echo Running job: job_17_0001; echo Job job_17_0001 completed successfully; echo {announcement}; echo INFO map 100% reduce 50%
                exec sleep 600
                """
            );
        using var stop = new CancellationTokenSource();
        var running = Task.Run(() => run.Run(stop.Token));
        try
        {
            await Eventually.True(() =>
                File.Exists(run.PathOf("genie/workflow/report.json")) && run.Report.Steps is [{ Progress: 0.75 }, ..]
            );
        }
        finally
        {
            await stop.CancelAsync();
            await running;
        }

        Assert.Equal([call.Split('|')], run.Calls);
        Assert.Equal(["Long: Stopped", "Next: Skipped"], run.Steps);
    }
}
