using System.Diagnostics;
using Portal.Core;
using Portal.Core.Archives;
using Portal.Core.Jobs;
using Portal.Core.Registry;
using Portal.Testing;
using static Portal.Tests.Archives.AfterTheJob;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Archives;

public sealed class ArchivingTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task The_folder_is_archived_as_tar_reads_it_after_the_resources_dependencies_are_deleted(bool delete)
    {
        await using var portal = await StartAsync($"Portal:Archives:DeleteDependencies={delete}");
        await portal.EditRegistryAsync(registry =>
            registry.Change<Command>("bash", command =>
                command with
                {
                    Dependencies = [portal.Temp.Write("big.jar", "")],
                }
            )
        );

        var job = await portal.SettledAsync(
            await portal.SubmitAsync(
                Bash("echo hello") with
                {
                    Id = "my job",
                    Dependencies = [portal.Temp.Write("own.jar", "")],
                }
            )
        );

        var (exitCode, listing, errors) = await Processes.RunAsync(
            new ProcessStartInfo("tar", ["tzf", portal.Temp.PathOf("data/archives/my job.tar.gz")])
        );
        Assert.Equal(
            (0, "", $"file://{portal.Temp.Path}/data/archives/my%20job.tar.gz"),
            (exitCode, errors, job.ArchiveLocation)
        );
        Assert.Superset(
            new HashSet<string> { "stdout", "run", "own.jar", "genie/genie.done" },
            listing.Split('\n').ToHashSet()
        );
        Assert.Equal(
            (!delete, !delete),
            (
                listing.Contains("big.jar", StringComparison.Ordinal),
                File.Exists(portal.PathOf(job, "genie/command/bash/dependencies/big.jar"))
            )
        );
    }

    [Fact]
    public async Task From_the_archive_links_lead_no_further_than_they_did_and_what_was_left_out_is_named()
    {
        await using var portal = await StartAsync([.. CleanAtOnce, "Portal:Archives:MaxBytes=1000000"]);
        var secret = portal.Temp.Write("secret", "outside");
        var script =
            $"mkdir d; echo inside >d/f; ln -s $PWD/d/f near; ln -s {secret} far; mkfifo fifo; truncate -s 1T sparse; "
            + "touch $'\\xff' $'\\xfe'";
        var job = await portal.SettledAsync(await portal.SubmitAsync(Bash(script) with { Id = new string('x', 255) }));

        Assert.Equal(1, await portal.CleanFoldersAsync());

        Assert.Equal("inside\n", await portal.OutputAsync(job, "near"));
        await Assert.ThrowsAsync<PortalException>(() => portal.OutputAsync(job, "far"));
        Assert.Equal(
            ["fifo", "sparse"],
            (await portal.OutputAsync(job, FolderPacker.OmissionsFile))
                .Split('\n')[1..^1]
                .Select(line => line.Split(':')[0])
                .Order()
        );
    }

    [Fact]
    public async Task A_large_dependency_is_left_out_and_named_unless_the_job_changed_it()
    {
        await using var portal = await StartAsync([.. CleanAtOnce, "Portal:Jobs:MaxArchivedDependencyBytes=5"]);
        string[] large = ["same", "changed", "moved"];
        var request = Bash("echo more >>changed; mv moved result") with
        {
            Dependencies =
            [
                portal.Temp.Write("small", "small"),
                .. large.Select(name => portal.Temp.Write(name, "large one")),
            ],
        };
        var job = await portal.SettledAsync(await portal.SubmitAsync(request));

        Assert.Equal(1, await portal.CleanFoldersAsync());

        Assert.Equal("small", await portal.OutputAsync(job, "small"));
        Assert.Equal("large onemore\n", await portal.OutputAsync(job, "changed"));
        Assert.Equal("large one", await portal.OutputAsync(job, "result"));
        var omission = Assert.Single((await portal.OutputAsync(job, FolderPacker.OmissionsFile)).Split('\n')[1..^1]);
        Assert.Matches("^same: it is a dependency of .* from .*/same, which the job did not change", omission);
    }

    [Fact]
    public async Task An_archive_that_fails_changes_no_result_keeps_the_folder_and_is_made_by_a_later_server()
    {
        using var elsewhere = new TempFolder();
        var obstacle = elsewhere.Write("archives", "a file in the folder's place");
        await using var portal = await StartAsync([.. CleanAtOnce, $"Portal:Jobs:ArchiveRoot={obstacle}"]);
        var job = await portal.RunAsync(Bash("true"));
        await Eventually.Get(() => portal.DueAsync(job, "archive"), due => due > job.Updated);
        job = await portal.ReloadAsync(job);
        Assert.Equal((JobState.Succeeded, 0), (job.State, await portal.CleanFoldersAsync()));

        await portal.StopAsync();
        File.Delete(obstacle);
        await portal.StartAgainAsync();

        await Eventually.True(() => File.Exists(elsewhere.PathOf($"archives/{job.Id}.tar.gz")));
    }

    [Fact]
    public async Task An_archive_that_a_power_cut_left_short_is_made_again_before_the_folder_goes()
    {
        await using var portal = await StartAsync(CleanAtOnce);
        var job = await portal.SettledAsync(await portal.SubmitAsync(Bash("echo hello")));
        var archive = new Uri(job.ArchiveLocation!).LocalPath;
        await File.WriteAllBytesAsync(archive, (await File.ReadAllBytesAsync(archive))[..100]);

        await portal.CleanFoldersAsync();

        Assert.Equal((false, "hello\n"), (Path.Exists(portal.PathOf(job)), await portal.OutputAsync(job)));
    }

    [Fact]
    public async Task A_job_that_asks_for_no_archive_has_output_only_until_its_folder_goes()
    {
        await using var portal = await StartAsync(CleanAtOnce);
        var job = await portal.SettledAsync(
            await portal.SubmitAsync(Bash("echo hello") with { DisableLogArchival = true })
        );
        Assert.Equal((null, "hello\n"), (job.ArchiveLocation, await portal.OutputAsync(job)));

        await portal.CleanFoldersAsync();

        Assert.Equal(Refusal.NotFound, (await Assert.ThrowsAsync<PortalException>(() => portal.OutputAsync(job))).Kind);
    }
}
