using Microsoft.Extensions.DependencyInjection;
using Portal.Core;
using Portal.Core.Impact;
using Portal.Core.Jobs;
using Portal.Core.Workflows;
using Portal.Core.Workflows.Catalogue;
using Portal.Core.Workflows.Runs;
using Portal.Tests.Storage;
using Portal.Tests.Support;
using static Portal.Tests.Support.TestPortal;
using static Portal.Tests.Workflows.Support.TestWorkflows;

namespace Portal.Tests.Workflows;

public sealed class DatasetTests
{
    private const string Panel = """
        name: Panel
        version: 1
        category: panels
        properties:
          file: ${CLOUDGENE_APP_LOCATION}/panel.txt
          groups: {eur: Europe, afr: Africa}
        """;

    private const string Reader = """
        name: Reader
        workflow:
          inputs:
            - {id: panel, type: dataset, category: panels, value: apps@panel}
            - {id: group, type: list, value: eur, values: {bind: panel, property: groups}}
          outputs: [{id: seen, type: local-file}]
          steps:
            - cmd: (realpath ${panel.file}; head -c 5 ${panel.file}) >$seen
              bash: true
        """;

    [Fact]
    public async Task A_folder_on_the_server_is_used_where_it_lies_and_outlives_its_removal()
    {
        var clock = new AheadClock();
        await using var portal = await StartAsync(
            services => services.AddSingleton<TimeProvider>(clock),
            "Portal:Jobs:MaxRunning=1"
        );
        portal.Temp.Write("panel/cloudgene.yaml", Panel);
        var file = portal.Temp.Write("panel/panel.txt", "bases");
        await using (var grown = File.OpenWrite(file))
            grown.SetLength(12L << 30);
        await portal
            .Get<DatasetInstaller>()
            .InstallFolderAsync(Admin, portal.Temp.PathOf("panel"), false, CancellationToken.None);
        portal.Temp.Write("panel/cloudgene.yaml", Panel.Replace("version: 1", "version: 2"));
        Assert.Contains(
            "a folder of its own",
            await RefusedAsync(Refusal.Invalid, () =>
                portal
                    .Get<DatasetInstaller>()
                    .InstallFolderAsync(Admin, portal.Temp.PathOf("panel"), false, CancellationToken.None)
            )
        );
        await portal.InstallAsync(Reader);
        var blocker = await portal.WaitForAsync(await portal.SubmitAsync(Bash(Gate)), JobState.Running);
        var run = await portal.SubmitWorkflowAsync("reader");
        using var upkeep = ActivatorUtilities.CreateInstance<WorkflowUpkeep>(portal.Services);

        Assert.Equal(
            ["These workflows need it: `reader`.", $"These runs use it, and keep it until they end: `{run.Id}`."],
            await portal.Get<RemovalImpact>().OfWorkflowAsync(Admin, "panel", null)
        );
        Assert.Equal(
            ["Panel 1", "Europe"],
            (await portal.Get<RunInputQueries>().ReadAsync(Runner, run.Id)).Select(input => input.ChoiceLabel)
        );
        await portal.Get<WorkflowCatalogue>().RemoveAsync(Admin, "panel", null);
        clock.Ahead = TimeSpan.FromDays(2);
        await upkeep.SweepAsync();
        portal.OpenGate(blocker);
        Assert.Equal($"{file}\nbases", portal.Read(await portal.EndOfAsync(run), "seen/seen"));

        clock.Ahead = TimeSpan.FromDays(4);
        await upkeep.SweepAsync();
        Assert.Empty(Directory.GetFileSystemEntries(portal.Temp.PathOf("data/storage/datasets")));
        Assert.True(File.Exists(file));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_zipped_dataset_is_unpacked_once_for_all_runs(bool isLargerThanAPackage)
    {
        await using var portal = await StartAsync("Portal:Workflows:MaxPackageBytes=100000");
        using var zip = Zip(
            ("p/cloudgene.yaml", Panel),
            ("p/panel.txt", "bases".PadRight(isLargerThanAPackage ? 200_000 : 5))
        );
        await portal.PutAsync(Admin, "panel.zip", zip.ToArray());
        await (
            isLargerThanAPackage
                ? portal
                    .Get<DatasetInstaller>()
                    .InstallZipAsync(Admin, TestFiles.At("panel.zip"), false, CancellationToken.None)
                : portal.InstallAsync(zip)
        );
        await portal.InstallAsync(Reader);

        var runs = await Task.WhenAll(portal.RunWorkflowAsync("reader"), portal.RunWorkflowAsync("reader"));

        Assert.Matches(
            @"/data/storage/datasets/.*panel.txt\nbases$",
            Assert.Single(runs.Select(run => portal.Read(run, "seen/seen")).Distinct())
        );
    }

    [Fact]
    public async Task Only_an_admin_names_a_folder_and_never_one_of_Portals_own()
    {
        await using var portal = await StartAsync();
        Task InstallAsync(Core.Access.Caller caller, string folder) =>
            portal.Get<DatasetInstaller>().InstallFolderAsync(caller, folder, false, CancellationToken.None);

        await RefusedAsync(Refusal.Forbidden, () => InstallAsync(Runner, portal.Temp.Path));
        await RefusedAsync(Refusal.Forbidden, () => InstallAsync(Admin, portal.Temp.PathOf("data")));
        Assert.Contains("no folder `panel`", await RefusedAsync(Refusal.Invalid, () => InstallAsync(Admin, "panel")));
    }
}
