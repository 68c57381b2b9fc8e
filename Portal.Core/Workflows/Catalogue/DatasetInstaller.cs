using Portal.Core.Access;
using Portal.Core.Files;
using Portal.Core.Files.Local;
using Portal.Core.Storage;
using Portal.Core.Workflows.Manifests;
using Portal.Core.Workflows.Running;

namespace Portal.Core.Workflows.Catalogue;

/// <summary>
/// Installs from what is on the server already. A dataset may then have any size, and stays out of the database. A workflow
/// goes the usual way, since each run gets its own copy of that.
/// </summary>
internal sealed class DatasetInstaller(
    WorkflowInstaller installer,
    WorkflowCatalogue catalogue,
    PackageStore packages,
    DatasetStore datasets,
    FileAreaStore files,
    StorageRoot root,
    LocalPolicy policy,
    TimeProvider clock
)
{
    /// <summary>A dataset's folder is not copied, so it must stay where it is.</summary>
    public async Task<InstalledWorkflow> InstallFolderAsync(
        Caller caller,
        string folder,
        bool replace,
        CancellationToken cancellation,
        string? manifestName = null
    )
    {
        WorkflowInstaller.RequireRight(caller);
        var real = Resolve(folder);
        return await AsRefusalAsync(async () =>
        {
            var (manifest, home) = manifestName is null
                ? ManifestFinder.Find(real)
                : ManifestFinder.Named(real, manifestName);
            if (!manifest.IsDataset)
                return await installer.InstallFolderAsync(caller, real, folder, replace, cancellation, manifestName);

            var others = (await catalogue.ListAsync(caller)).Where(other =>
                (other.Id, other.Version) != (manifest.Id, manifest.Version)
            );
            if (others.FirstOrDefault(other => datasets.LinksTo(other.Package, home)) is { } earlier)
            {
                throw new WorkflowException(
                    $"`{earlier.Label}` is used in place in this folder, so it would have the same data: remove it first, or give each version a folder of its own."
                );
            }

            // Portal writes nothing into the folder, so it cannot note another choice there.
            return ManifestFinder.Find(home).Manifest.Text == manifest.Text
                ? await SaveAsync(caller, manifest, home, folder, replace, package => datasets.Link(package, home))
                : throw new WorkflowException(
                    "A dataset that is used in place needs a folder of its own, with its manifest as `cloudgene.yaml`."
                );
        });
    }

    /// <summary>The zip is unpacked, and can be deleted afterwards.</summary>
    public async Task<InstalledWorkflow> InstallZipAsync(
        Caller caller,
        FilesAddress address,
        bool replace,
        CancellationToken cancellation,
        string? manifestName = null
    )
    {
        WorkflowInstaller.RequireRight(caller);
        await using var zip = await files.OpenAsync(caller, address);
        using var scratch = datasets.NewScratch();
        return await AsRefusalAsync(async () =>
        {
            await Task.Run(() => PackageZip.Unpack(zip, scratch.Files, long.MaxValue, root.RequireRoom), cancellation);
            var (manifest, home) = manifestName is null
                ? ManifestFinder.Find(scratch.Files)
                : ManifestFinder.Named(scratch.Files, manifestName);
            if (!manifest.IsDataset)
            {
                return await installer.InstallFolderAsync(
                    caller,
                    scratch.Files,
                    $"{address}",
                    replace,
                    cancellation,
                    manifestName
                );
            }

            await File.WriteAllTextAsync(
                Path.Combine(home, ManifestFinder.ChoiceFile),
                manifest.FileName,
                cancellation
            );
            return await SaveAsync(caller, manifest, home, $"{address}", replace, package =>
                datasets.Adopt(package, home)
            );
        });
    }

    private static async Task<InstalledWorkflow> AsRefusalAsync(Func<Task<InstalledWorkflow>> install)
    {
        try
        {
            return await install();
        }
        catch (Exception error) when (error is WorkflowException or UnauthorizedAccessException)
        {
            throw new PortalException(Refusal.Invalid, error.Message);
        }
    }

    private string Resolve(string folder)
    {
        try
        {
            using var pinned =
                folder.StartsWith('/') && !folder.Contains('\0') ? policy.For(byAdmin: true).Pin(folder) : null;
            return pinned is { Status.IsFolder: true }
                ? pinned.RealPath
                : throw new PortalException(
                    Refusal.Invalid,
                    $"The server has no folder {Wording.Quote(folder)}: give its full path there."
                );
        }
        catch (FetchException refused)
        {
            throw new PortalException(Refusal.Forbidden, $"Cannot install {Wording.Quote(folder)}: {refused.Message}");
        }
    }

    private async Task<InstalledWorkflow> SaveAsync(
        Caller caller,
        Manifest manifest,
        string home,
        string source,
        bool replace,
        Action<Guid> place
    )
    {
        var check = await ManifestCheck.OfAsync(manifest, home, package: null);
        var package = await packages.RegisterAsync();
        place(package);
        try
        {
            return await catalogue.SaveAsync(
                caller,
                InstalledWorkflow.Of(manifest, check, package, source, clock.GetUtcNow()),
                replace
            );
        }
        catch (PortalException)
        {
            datasets.Delete(package);
            throw;
        }
    }
}
