using Microsoft.Extensions.Options;
using Portal.Core.Access;
using Portal.Core.Workflows.Manifests;
using Portal.Core.Workflows.Running;

namespace Portal.Core.Workflows.Catalogue;

/// <summary>
/// Installs a workflow from a zip, a folder or a git repository. Each becomes a zip first, so all are checked alike.
/// </summary>
internal sealed class WorkflowInstaller(
    WorkflowCatalogue catalogue,
    PackageStore packages,
    IOptions<WorkflowOptions> options,
    TimeProvider clock
)
{
    /// <summary>The caller that installs the samples and the contents of the drop folder.</summary>
    public static readonly Caller Server = new("portal", "portal", Role.Admin);

    public static void RequireRight(Caller caller) => caller.Require(Role.Admin, "install a workflow");

    /// <param name="manifestName">The manifest's path in the package, if it is not the usual one.</param>
    /// <param name="replace">Whether it may take the place of an installed one of the same id and version.</param>
    public Task<InstalledWorkflow> InstallZipAsync(
        Caller caller,
        Stream zip,
        string source,
        bool replace,
        CancellationToken cancellation,
        string? manifestName = null
    ) =>
        InstallAsync(
            caller,
            source,
            replace,
            async file =>
            {
                var buffer = new byte[1 << 16];
                while (await zip.ReadAsync(buffer, cancellation) is > 0 and var read)
                {
                    if (file.Position + read > options.Value.MaxPackageBytes)
                        throw PackageZip.TooLarge(options.Value.MaxPackageBytes);

                    await file.WriteAsync(buffer.AsMemory(0, read), cancellation);
                }
            },
            manifestName,
            cancellation
        );

    public Task<InstalledWorkflow> InstallFolderAsync(
        Caller caller,
        string folder,
        string source,
        bool replace,
        CancellationToken cancellation,
        string? manifestName = null
    ) =>
        InstallAsync(
            caller,
            source,
            replace,
            file => Task.Run(() => PackageZip.Pack(folder, file, options.Value.MaxPackageBytes), cancellation),
            manifestName,
            cancellation
        );

    /// <param name="revision">A branch or a tag. Null for the default branch.</param>
    public async Task<InstalledWorkflow> InstallFromGitAsync(
        Caller caller,
        string url,
        string? revision,
        bool replace,
        CancellationToken cancellation,
        string? manifestName = null
    )
    {
        RequireRight(caller);
        using var scratch = packages.NewScratch();
        var source = await Git.CloneAsync(
            url.Trim(),
            string.IsNullOrWhiteSpace(revision) ? null : revision.Trim(),
            scratch.Files,
            cancellation
        );
        return await InstallFolderAsync(caller, scratch.Files, source, replace, cancellation, manifestName);
    }

    private async Task<InstalledWorkflow> InstallAsync(
        Caller caller,
        string source,
        bool replace,
        Func<Stream, Task> writeZip,
        string? manifestName,
        CancellationToken cancellation
    )
    {
        RequireRight(caller);
        using var scratch = packages.NewScratch();
        await using var zip = scratch.NewFile();
        try
        {
            await writeZip(zip);
            await Task.Run(() => PackageZip.Unpack(zip, scratch.Files, options.Value.MaxPackageBytes), cancellation);
            if (manifestName is not null)
            {
                ManifestFinder.Named(scratch.Files, manifestName);
                await File.WriteAllTextAsync(
                    Path.Combine(scratch.Files, ManifestFinder.ChoiceFile),
                    manifestName,
                    cancellation
                );
                zip.SetLength(0);
                PackageZip.Pack(scratch.Files, zip, long.MaxValue);
            }

            var (manifest, folder) = ManifestFinder.Find(scratch.Files);
            var check = await ManifestCheck.OfAsync(manifest, folder, manifestName is null ? scratch.Files : null);
            var package = await packages.SaveAsync(zip, scratch.Files, cancellation);
            var workflow = InstalledWorkflow.Of(manifest, check, package, source, clock.GetUtcNow());
            return await catalogue.SaveAsync(caller, workflow, replace);
        }
        catch (WorkflowException error)
        {
            throw new PortalException(Refusal.Invalid, error.Message);
        }
    }
}
