using Portal.Core.Jobs;
using Portal.Tests.Support;
using Portal.Tests.Workflows.Support;

namespace Portal.Tests.Cases;

/// <summary>Manifests as authors write them.</summary>
public sealed class ManifestCaseTests(CaseSite site) : IClassFixture<CaseSite>
{
    private TestPortal Portal => site.Portal;

    [Theory]
    [InlineData("empty-default", """{"passphrase":null}""")]
    [InlineData("number-as-text", """{"cutoff":0.5}""")]
    public async Task Nextflow_gets_a_default_with_its_type(string folder, string parameters) =>
        Assert.Contains(parameters, Portal.Read(await Portal.RunWorkflowAsync((await site.InstallAsync(folder)).Id)));

    [Fact]
    public async Task With_flat_parameters_Nextflow_gets_each_property_of_a_dataset()
    {
        await site.InstallAsync("flat-dataset/dataset");
        await site.InstallAsync("flat-dataset/app");

        var job = await Portal.RunWorkflowAsync("flat-dataset", ("survey", "apps@birds"));

        Assert.Matches(@"--title demo --counts_file /\S+/counts.txt ", Portal.Read(job));
    }

    [Fact]
    public async Task A_default_that_pins_a_datasets_version_runs_with_that_version()
    {
        await site.InstallAsync("pinned-dataset/dataset");
        await Portal.InstallAsync(
            "{id: birds, name: Birds, version: 3.0, category: survey, properties: {counts_file: newer}}"
        );
        await site.InstallAsync("pinned-dataset/app");

        var job = await Portal.RunWorkflowAsync("versioned-default");

        Assert.Contains("/counts.txt\n", Portal.Read(job));
        await Portal.Get<Core.Workflows.Catalogue.WorkflowCatalogue>().RemoveAsync(TestPortal.Admin, "birds", "3.0");
    }

    [Fact]
    public async Task The_workspaces_home_with_the_jobs_id_is_the_jobs_folder()
    {
        var job = await Portal.RunWorkflowAsync((await site.InstallAsync("workspace-home")).Id);

        Assert.Contains($"\n{Portal.PathOf(job)}\n", Portal.Read(job));
    }

    [Fact]
    public async Task A_named_manifest_is_the_one_that_runs_and_an_unnamed_one_is_mentioned()
    {
        var first = await site.InstallAsync("named-manifest");
        var second = await site.InstallAsync("named-manifest", "cloudgene.second.yaml");

        Assert.Contains("For `cloudgene.second.yaml`, name that manifest", Assert.Single(first.Warnings));
        Assert.Contains("\nsecond\n", Portal.Read(await Portal.RunWorkflowAsync(second.Id)));
    }

    [Fact]
    public async Task A_name_in_a_zip_from_Windows_keeps_its_letters()
    {
        await using var zip = File.OpenRead(CaseSite.PathOf("windows-zip-name/app.zip"));

        var job = await Portal.RunWorkflowAsync((await Portal.InstallAsync(zip)).Id);

        Assert.Contains("\nok", Portal.Read(job));
    }

    [Fact]
    public async Task A_missing_interpreter_is_named()
    {
        var workflow = await site.InstallAsync("missing-interpreter");

        var job = await Portal.EndOfAsync(await Portal.SubmitWorkflowAsync(workflow.Id, ("in", "@a.txt:a")));

        Assert.Equal(JobState.Failed, job.State);
        Assert.Contains(
            "the interpreter `/usr/bin/python1`",
            (await Portal.StatusOfAsync(job)).Steps[0].Messages[^1].Text
        );
    }

    [Fact]
    public async Task An_output_that_is_a_link_is_offered()
    {
        var job = await Portal.RunWorkflowAsync((await site.InstallAsync("linked-output")).Id);

        Assert.Equal("out/r.txt", Assert.Single(Assert.Single((await Portal.StatusOfAsync(job)).Outputs).Files).Path);
        Assert.Equal("1\n", Portal.Read(job, "out/r.txt"));
    }
}
