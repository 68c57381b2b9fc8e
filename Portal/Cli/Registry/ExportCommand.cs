using System.CommandLine;
using System.Text.Json;
using Portal.Api.Registry;
using Portal.Cli.Client;
using Portal.Cli.Output;

namespace Portal.Cli.Registry;

internal static class ExportCommand
{
    public static Command Create() =>
        new ClientCommand(
            "export",
            "Print the registry and the teams as YAML, in the form that `apply` takes.",
            [],
            RunAsync
        )
        {
            Examples = ["portal export > registry.yaml", "portal export --json > registry.json"],
        };

    private static async Task<int> RunAsync(ParseResult parsed, PortalClient client)
    {
        var registry = await client.GetAsync<JsonElement>(WholeRegistryEndpoints.Path);
        if (parsed.GetValue(CommonOptions.Json))
            Terminal.PrintJson(registry);
        else
            Terminal.PrintDocument(YamlWriter.Write(registry));

        return ExitCodes.Success;
    }
}
