using System.CommandLine;
using System.Net;
using Portal.Api.Workflows;
using Portal.Cli.Client;
using Portal.Cli.Output;
using Portal.Core.Storage;
using Portal.Core.Workflows.Catalogue;
using Portal.Core.Workflows.Manifests;

namespace Portal.Cli.Workflows;

internal static class InstallCommand
{
    private static readonly Argument<string> Source = new("SOURCE")
    {
        Description =
            "A workflow's folder, its manifest, its zip, a zip among your files as files:PATH, or the address of its git repository.",
    };
    private static readonly Option<string?> Revision = new("--ref")
    {
        Description = "The repository's branch or tag.",
        HelpName = "NAME",
    };
    private static readonly Option<bool> Replace = new("--replace")
    {
        Description = "Replace the same version, if it is installed.",
    };

    private static readonly Option<bool> OnServer = new("--on-server")
    {
        Description = "SOURCE is a folder on the server. A dataset of any size is then used where it lies.",
    };

    private static readonly Option<string?> ManifestName = new("--manifest")
    {
        Description = "Which of several manifests in a zip, a repository or a folder.",
        HelpName = "PATH",
    };

    public static Command Create() =>
        new ClientCommand(
            "install",
            "Install a workflow, and print its id. For admins.",
            [Source, Revision, Replace, OnServer, ManifestName],
            RunAsync
        )
        {
            Examples =
            [
                "portal workflow install line-counter/ --replace",
                "portal workflow install https://example.org/team/workflow.git --ref v1.2",
            ],
        };

    private static async Task<int> RunAsync(ParseResult parsed, PortalClient client)
    {
        var source = parsed.GetRequiredValue(Source);
        var manifest = parsed.GetValue(ManifestName) ?? (IsManifest(source) ? Path.GetFileName(source) : null);
        using var package = parsed.GetValue(OnServer)
            ? PortalClient.Json(new WorkflowEndpoints.RepositoryBody(Folder: source))
            : PackageOf(source, parsed.GetValue(Revision), manifest);
        WorkflowBody workflow;
        try
        {
            workflow = await client.PostAsync<WorkflowBody>(
                WorkflowEndpoints.Path
                    + PortalClient.Query(("replace", $"{parsed.GetValue(Replace)}"), ("manifest", manifest)),
                package
            );
        }
        catch (CommandException conflict) when (conflict.Status == HttpStatusCode.Conflict)
        {
            throw new CommandException($"{conflict.Message.TrimEnd('.')} with --replace.");
        }

        foreach (var warning in workflow.Warnings)
            Terminal.PrintMessage($"Warning: {warning}");

        Terminal.PrintMessage($"Installed {$"{workflow.Name} {workflow.Version}".TrimEnd()}.");
        if (parsed.GetValue(CommonOptions.Json))
            Terminal.PrintJson(workflow);
        else
            Terminal.Print(workflow.Id);

        return ExitCodes.Success;
    }

    private static bool IsManifest(string source) =>
        File.Exists(source) && Path.GetExtension(source) is ".yaml" or ".yml";

    private static HttpContent PackageOf(string source, string? revision, string? manifest)
    {
        if (FilesAddress.IsOne(source))
            return PortalClient.Json(new WorkflowEndpoints.RepositoryBody(File: source));

        if (!Path.Exists(source))
        {
            return source.Contains(':')
                ? PortalClient.Json(new WorkflowEndpoints.RepositoryBody(source, revision))
                : throw new CommandException($"There is no file or folder `{source}`.");
        }

        if (revision is not null)
        {
            throw new CommandException(
                "--ref is for the address of a git repository. A folder or a zip is installed as it is."
            );
        }

        var isZip = File.Exists(source) && !IsManifest(source);
        return new StreamContent(isZip ? File.OpenRead(source) : Pack(source, manifest))
        {
            Headers = { ContentType = new("application/zip") },
        };
    }

    private static FileStream Pack(string path, string? manifest)
    {
        if (!OperatingSystem.IsLinux())
            throw new CommandException("A folder can be packed on Linux only. Zip it, and install the zip.");

        // Finds a mistake in the manifest, or a wrong folder, before anything is packed.
        var isNamedWithin = manifest is not null && Directory.Exists(path);
        var (_, found) = isNamedWithin ? ManifestFinder.Named(path, manifest!) : ManifestFinder.Find(path);
        var folder = isNamedWithin ? path : found;
        var zip = new FileStream(Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite);
        File.Delete(zip.Name);
        PackageZip.Pack(folder, zip, maxBytes: long.MaxValue);
        zip.Position = 0;
        return zip;
    }
}
