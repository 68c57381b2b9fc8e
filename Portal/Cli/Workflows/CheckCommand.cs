using System.CommandLine;
using Portal.Api.Workflows;
using Portal.Cli.Output;
using Portal.Core;
using Portal.Core.Workflows;
using Portal.Core.Workflows.Manifests;
using Portal.Core.Workflows.Running;

namespace Portal.Cli.Workflows;

/// <summary><c>portal workflow check</c>, which needs no server.</summary>
internal static class CheckCommand
{
    public static Command Create()
    {
        var path = new Argument<string>("PATH") { Description = "A manifest, or a workflow's folder." };
        var json = new Option<bool>("--json")
        {
            Description = "Print {name, version, inputs, outputs, steps, warnings}.",
        };
        var command = new Command("check", "Validate a manifest, with no server. Exits with 1 on an error.")
        {
            path,
            json,
        };
        command.SetAction((parsed, _) => CheckAsync(parsed.GetRequiredValue(path), parsed.GetValue(json)));
        return command;
    }

    private static async Task<int> CheckAsync(string path, bool json)
    {
        try
        {
            var (manifest, folder) = ManifestFinder.Find(path);
            var package = Directory.Exists(path) ? Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)) : null;
            manifest = manifest with { Warnings = (await ManifestCheck.OfAsync(manifest, folder, package)).Warnings };
            if (json)
                Terminal.PrintJson(ManifestBody.Of(manifest));
            else
                Console.WriteLine(Summary(manifest));

            return ExitCodes.Success;
        }
        catch (Exception error)
            when (error is WorkflowException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            await Console.Error.WriteLineAsync(error.Message);
            return ExitCodes.Failure;
        }
    }

    private static string Summary(Manifest manifest)
    {
        var content = manifest.IsDataset
            ? "a dataset"
            : $"{Wording.Count(manifest.Fields.Count(), "input")}, "
                + $"{Wording.Count(manifest.Outputs.Count, "output")}, "
                + $"{Wording.Count(manifest.Steps.Main.Count, "step")}";
        return string.Join(
            '\n',
            [
                .. manifest.Warnings.Select(warning => $"Warning: {warning}"),
                $"{$"{manifest.Name} {manifest.Version}".TrimEnd()} is valid: {content}.",
            ]
        );
    }
}
