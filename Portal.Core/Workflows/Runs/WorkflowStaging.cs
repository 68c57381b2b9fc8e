using System.Text.Json;
using Microsoft.Extensions.Configuration;
using Portal.Core.Access;
using Portal.Core.Execution.Staging;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Arguments;
using Portal.Core.Persistence;
using Portal.Core.Workflows.Catalogue;
using Portal.Core.Workflows.Manifests;
using Portal.Core.Workflows.Running;

namespace Portal.Core.Workflows.Runs;

/// <summary>
/// Puts all that the step runner needs into a run's folder: its own copy of each workflow, a link to each dataset, the plan, and a way to start
/// Portal's program.
/// </summary>
internal sealed class WorkflowStaging(
    PackageStore packages,
    DatasetStore datasets,
    StorageReach reach,
    Database database,
    IConfiguration settings
) : IStagingHook
{
    private const string SetupFile = $"{RunLayout.Own}/setup.sh";

    public async Task<IReadOnlyList<string>> StageAsync(Job job, string folder, CancellationToken cancellation)
    {
        if (
            !job.Details.Placement!.Command.Tags.Contains(WorkflowJobs.CommandTag)
            && !job.Details.Request.Tags.Contains(PortalProgram.Tag)
        )
        {
            return [];
        }

        var layout = new RunLayout(folder);
        Directory.CreateDirectory(layout.PathOf(RunLayout.Own));
        if (WorkflowJobs.RunOf(job) is { } run)
        {
            Copy(await packages.FolderAsync(run.App.Package, cancellation), layout.PathOf(RunLayout.App), cancellation);
            foreach (var app in run.Others)
            {
                await StageOtherAsync(
                    job,
                    app.Package,
                    Path.Combine(layout.PathOf(RunLayout.OtherApps), app.Id),
                    cancellation
                );
            }

            var plan = new RunPlan(
                run,
                job.Id,
                job.Name,
                job.User,
                job.Details.Request.Email
                    ?? await database.ReadAsync(db => db.FindEmailAsync(job.StarterKey ?? job.OwnerKey)),
                job.Created,
                settings["Portal:PublicUrl"]
            );
            await File.WriteAllBytesAsync(
                layout.PathOf(RunLayout.Plan),
                JsonSerializer.SerializeToUtf8Bytes(plan, RunJson.Default.RunPlan),
                cancellation
            );
        }

        // Written for each job, so that it matches Portal's current location. It is a script because starting Portal
        // may take two words (dotnet Portal.dll).
        var launcher = layout.OwnPath("portal");
        await File.WriteAllTextAsync(
            launcher,
            Launcher(string.Join(' ', PortalProgram.Words.Select(ShellText.Quote))),
            cancellation
        );
        File.SetUnixFileMode(launcher, DataFolder.OwnerOnly);
        await File.WriteAllTextAsync(
            layout.PathOf(SetupFile),
            $"export {PortalProgram.Variable}={ShellText.Quote(launcher)}\n",
            cancellation
        );
        return [SetupFile];
    }

    /// <summary>A dataset is linked. One that lies in the database is unpacked for that once, by the first job that needs it.</summary>
    private async Task StageOtherAsync(Job job, Guid package, string target, CancellationToken cancellation)
    {
        var folder = await packages.FolderAsync(package, cancellation);
        if (!datasets.Has(package) && reach.Includes(job) && ManifestFinder.Find(folder).Manifest.IsDataset)
        {
            using var scratch = datasets.NewScratch();
            Copy(folder, scratch.Files, cancellation);
            datasets.Adopt(package, scratch.Files);
        }

        Directory.CreateDirectory(Path.GetDirectoryName(target)!);
        if (datasets.Has(package) && (reach.Includes(job) || folder == datasets.PathOf(package)))
            Directory.CreateSymbolicLink(target, datasets.PathOf(package));
        else
            Copy(folder, target, cancellation);
    }

    // The script checks the files first, because another account or a compute node may be unable to read them.
    private static string Launcher(string program) =>
        $$"""
            #!/bin/sh
            for file in {{program}}; do
              [ -r "$file" ] && continue
              echo "$(id -un) on $(uname -n) cannot read $file, which runs workflows: ask an admin to open it to that account, or to export {{PortalProgram.Variable}} in the cluster's setup file." >&2
              exit 126
            done
            exec {{program}} "$@"

            """;

    private static void Copy(string from, string to, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        Directory.CreateDirectory(to);
        foreach (var file in Directory.GetFiles(from))
            File.Copy(file, Path.Combine(to, Path.GetFileName(file)));

        foreach (var inner in Directory.GetDirectories(from))
            Copy(inner, Path.Combine(to, Path.GetFileName(inner)), cancellation);
    }
}
