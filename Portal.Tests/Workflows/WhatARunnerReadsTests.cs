using System.IO.Compression;
using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Outputs;
using Portal.Core.Registry;
using Portal.Core.Workflows.Catalogue;
using Portal.Core.Workflows.Runs;
using Portal.Testing;
using Portal.Tests.Archives;
using Portal.Tests.Support;
using Portal.Tests.Workflows.Support;
using static Portal.Tests.Workflows.Support.TestWorkflows;

namespace Portal.Tests.Workflows;

public sealed class WhatARunnerReadsTests
{
    private const string Password = "hunter2";

    private static readonly string[] Staged =
    [
        "run",
        "genie/logs/env.log",
        "genie/logs/genie.log",
        "genie/cluster/local/setup.sh",
        "genie/workflow/plan.json",
        "genie/workflow/app/cloudgene.yaml",
        "internal/b",
    ];

    [Fact]
    public async Task A_runner_gets_logs_and_downloads_and_nothing_that_was_staged_from_the_folder_or_the_archive()
    {
        await using var portal = await StartWithPasswordAsync(AfterTheJob.CleanAtOnce);
        await portal.InstallAsync(
            StagedRun.Manifest(
                "Two",
                """
                outputs: [{id: result}, {id: internal, adminOnly: true}]
                steps: [{cmd: 'echo made >$result/a; touch $internal/b; ln -s ../genie/logs/env.log $result/link', bash: true}]
                """
            )
        );
        var job = await portal.SettledAsync(await portal.RunWorkflowAsync("two"));

        await CheckAsync();
        Assert.Equal(1, await portal.CleanFoldersAsync());
        await CheckAsync();

        async Task CheckAsync()
        {
            Assert.Contains(Password, await portal.OutputAsync(job, "result/link"));
            foreach (var path in Staged)
            {
                await portal.OutputAsync(job, path);
                await RefusedAsync(Refusal.Forbidden, () => ResolveAsync(portal, job, path));
            }

            await RefusedAsync(Refusal.NotFound, async () =>
                await (await ResolveAsync(portal, job, "result/link")).ReadAsync()
            );
            Assert.Equal(
                ["result/a"],
                (await portal.StatusOfAsync(job)).Outputs.Single().Files.Select(file => file.Path)
            );
            Assert.Equal(["not-included.txt", "result/a", "stderr", "stdout"], await ZippedNamesAsync(portal, job));
        }
    }

    [Fact]
    public async Task While_a_run_goes_on_its_downloads_are_open_but_not_their_excluded_files_or_an_admins()
    {
        await using var portal = await TestPortal.StartAsync();
        await portal.InstallAsync(
            StagedRun.Manifest(
                "Slow",
                """
                outputs: [{id: result, excludes: ["*.key"]}, {id: internal, adminOnly: true}]
                steps: [{cmd: 'touch $result/a $result/a.key $internal/b; sleep 600', bash: true}]
                """
            )
        );
        var job = await portal.SubmitWorkflowAsync("slow");
        await Eventually.True(() => File.Exists(portal.PathOf(job, "internal/b")));
        await Eventually.True(async () => (await portal.StatusOfAsync(job)).Steps.Count > 0);

        await RefusedAsync(Refusal.Forbidden, () => ResolveAsync(portal, job, "internal/b"));
        await RefusedAsync(Refusal.Forbidden, () => ResolveAsync(portal, job, "result/a.key"));
        Assert.Equal(["not-included.txt", "result/a", "stderr", "stdout"], await ZippedNamesAsync(portal, job));
    }

    [Fact]
    public async Task A_runner_learns_the_names_of_a_jobs_cluster_and_command_but_not_what_they_stage_or_run()
    {
        await using var portal = await StartWithPasswordAsync();
        var job = await portal.RunAsync(TestPortal.Bash("true") with { User = Runner.Name });

        var details = (await portal.Get<JobQueries>().OpenWithDetailsAsync(Runner, job.Id)).Details;

        var cluster = details.Placement!.Cluster;
        var command = details.Placement.Command;
        Assert.Equal(
            ("local", null, "", null),
            (cluster.Id, cluster.SetupFile, command.Executable, details.CommandLine)
        );
        Assert.NotNull((await portal.ReloadAsync(job)).Details.Placement!.Cluster.SetupFile);
    }

    [Fact]
    public async Task Of_a_plain_job_that_an_admin_gave_them_a_runner_gets_all_but_what_was_staged()
    {
        await using var portal = await StartWithPasswordAsync();

        var job = await portal.RunAsync(TestPortal.Bash("touch made") with { User = Runner.Name });

        Assert.Equal(["made", "not-included.txt", "stderr", "stdout"], await ZippedNamesAsync(portal, job));
    }

    [Fact]
    public async Task A_hidden_input_reaches_the_steps_and_never_the_runner_whatever_becomes_of_the_workflow()
    {
        await using var portal = await TestPortal.StartAsync();
        await portal.InstallAsync(
            StagedRun.Manifest(
                "Hidden",
                $$"""
                inputs: [{id: shown, type: text}, {id: key, type: text, value: {{Password}}, visible: false}]
                outputs: [{id: result}]
                steps: [{cmd: 'echo $key >$result/a', bash: true}]
                """
            )
        );
        var job = await portal.RunWorkflowAsync("hidden", ("shown", "typed"));
        Assert.Equal($"{Password}\n", portal.Read(job, "result/a"));
        Assert.DoesNotContain(Password, job.Details.Request.Metadata!);
        Assert.Contains("$ portal_1='***'; echo", portal.Read(job, "stdout"));
        Assert.DoesNotContain(Password, portal.Read(job, "stdout"));

        await portal.Get<WorkflowCatalogue>().SetEnabledAsync(TestPortal.Admin, "hidden", null, enabled: false);
        Assert.Equal(["typed"], await EnteredAsync());

        await portal.Get<WorkflowCatalogue>().RemoveAsync(TestPortal.Admin, "hidden", null);
        Assert.Equal(["typed"], await EnteredAsync());

        async Task<IEnumerable<string>> EnteredAsync() =>
            (await portal.Get<RunInputQueries>().ReadAsync(Runner, job.Id)).Select(input => input.Value);
    }

    [Fact]
    public async Task A_copy_of_a_runs_tags_and_metadata_is_no_run_but_a_rerun_is()
    {
        await using var portal = await TestPortal.StartAsync();
        await portal.InstallAsync(StagedRun.Manifest("One", "steps: [{cmd: 'true'}]"));
        var run = await portal.RunWorkflowAsync("one");

        var copy = await portal.EndOfAsync(
            await portal.SubmitAsync(Caller.Named("ann", Role.Analyst), run.Details.Request with { Id = "copy" })
        );
        var rerun = await portal.EndOfAsync(
            await portal.Get<JobReruns>().RunAgainAsync(TestPortal.Admin, run.Id, JobOrigin.Unknown)
        );

        Assert.Equal((JobState.Failed, null), (copy.State, WorkflowJobs.RunOf(copy)));
        Assert.False(Directory.Exists(portal.PathOf(copy, "genie/workflow/app")));
        Assert.Equal((JobState.Succeeded, "one"), (rerun.State, WorkflowJobs.RunOf(rerun)?.App.Id));
    }

    private static async Task<TestPortal> StartWithPasswordAsync(params string[] settings)
    {
        var portal = await TestPortal.StartAsync(settings);
        var setup = portal.Temp.Write("setup.sh", $"export DB_LOGIN={Password}");
        await portal.EditRegistryAsync(registry =>
            registry.Change<Cluster>("local", cluster => cluster with { SetupFile = setup })
        );
        return portal;
    }

    private static Task<JobFile> ResolveAsync(TestPortal portal, Job job, string path) =>
        portal.Get<JobFiles>().ResolveAsync(Runner, job.Id, path);

    private static async Task<List<string>> ZippedNamesAsync(TestPortal portal, Job job)
    {
        using var bytes = new MemoryStream();
        await new FolderZip(await ResolveAsync(portal, job, "")).WriteAsync(bytes, CancellationToken.None);
        using var zip = new ZipArchive(bytes);
        return
        [
            .. zip.Entries.Select(entry => entry.FullName.Replace($"{job.Id}/", "", StringComparison.Ordinal)).Order(),
        ];
    }
}
