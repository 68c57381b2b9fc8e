using Portal.Core.Jobs;
using Portal.Core.Jobs.Attachments;
using Portal.Core.Registry;
using Portal.Core.Workflows.Catalogue;
using Portal.Core.Workflows.Runs;
using Portal.Testing;
using Portal.Tests.Support;
using Portal.Tests.Workflows.Support;

namespace Portal.Tests.Cases;

/// <summary>One Portal for the inputs under <c>Inputs</c>. Its <c>nextflow</c> prints its arguments and its parameter file.</summary>
public sealed class CaseSite : IAsyncLifetime
{
    internal TestPortal Portal { get; private set; } = null!;

    public static string PathOf(string name) => Checkout.PathOf($"Portal.Tests/Cases/Inputs/{name}");

    public async ValueTask InitializeAsync()
    {
        Portal = await TestPortal.StartAsync();
        var nextflow = Portal.Temp.Write(
            "bin/nextflow",
            "#!/bin/bash\necho \"$@\"\nfor word; do [[ $word != *params.json ]] || cat \"$word\"; done\n"
        );
        File.SetUnixFileMode(nextflow, Core.DataFolder.OwnerOnly);
        var setup = Portal.Temp.Write("setup.sh", $"export PATH={Portal.Temp.PathOf("bin")}:$PATH\n");
        await Portal.EditRegistryAsync(registry =>
            registry.Change<Core.Registry.Cluster>("local", cluster => cluster with { SetupFile = setup })
        );
    }

    public ValueTask DisposeAsync() => Portal.DisposeAsync();

    internal Task<InstalledWorkflow> InstallAsync(string folder, string? manifest = null) =>
        Portal
            .Get<WorkflowInstaller>()
            .InstallFolderAsync(
                TestPortal.Admin,
                PathOf(folder),
                "a test",
                replace: true,
                CancellationToken.None,
                manifest
            );

    /// <summary>Runs a workflow on a file's very bytes, to its end.</summary>
    internal async Task<Job> RunOnAsync(string workflow, string field, string file, params (string, string)[] values)
    {
        using var attachments = Portal.Get<AttachmentStore>().Begin();
        var entries = await Portal.EnterAsync(workflow, attachments, values);
        await using var content = File.OpenRead(PathOf(file));
        await entries.AddFileAsync(field, Path.GetFileName(file), content, CancellationToken.None);
        var submitter = Portal.Get<WorkflowSubmitter>();
        return await Portal.EndOfAsync(
            await submitter.SubmitAsync(TestWorkflows.Runner, entries, null, JobOrigin.Unknown, CancellationToken.None)
        );
    }
}
