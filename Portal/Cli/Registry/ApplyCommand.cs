using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using Portal.Api;
using Portal.Api.Registry;
using Portal.Cli.Client;
using Portal.Cli.Output;
using Portal.Core;

namespace Portal.Cli.Registry;

internal static class ApplyCommand
{
    private static readonly Argument<string[]> Files = new("FILE")
    {
        Description =
            "YAML or JSON: what `export` prints, or resources as Genie's API returns them. - is standard input.",
        Arity = ArgumentArity.OneOrMore,
    };

    private static readonly Option<bool> DryRun = new("--dry-run")
    {
        Description = "Show the difference, and change nothing.",
    };
    private static readonly Option<bool> Prune = new("--prune")
    {
        Description =
            "Also delete every cluster, command and application that is not in the files, "
            + "and every team, if they list teams.",
    };

    public static Command Create() =>
        new ClientCommand(
            "apply",
            "Make the registry and the teams match files, all or nothing, and show the difference. For admins.",
            [Files, DryRun, Prune],
            RunAsync
        )
        {
            Examples =
            [
                "portal apply registry.yaml --dry-run",
                "portal apply registry.yaml --prune",
                "curl 'https://genie.example.org/api/v3/clusters?size=1000' | portal apply -",
            ],
        };

    private static async Task<int> RunAsync(ParseResult parsed, PortalClient client)
    {
        var document = new RegistryDocument();

        // On another thread, since a read of standard input cannot be interrupted.
        await Task.Run(() => Array.ForEach(parsed.All(Files), document.AddFile)).WaitAsync(client.Interrupted);
        if (document.IsOnePageOfMany)
        {
            const string Partial =
                "The input has a page of a longer list. Ask Genie for all of it with `?size=`, or give every page.";
            if (parsed.GetValue(Prune))
                throw new CommandException($"Nothing was changed, since --prune would delete the rest. {Partial}");

            Terminal.PrintMessage($"Warning: {Partial}");
        }

        var difference = await client.PostAsync<DifferenceBody>(
            $"{WholeRegistryEndpoints.Path}?dryRun={parsed.GetValue(DryRun)}&prune={parsed.GetValue(Prune)}",
            PortalClient.Json(document.Body)
        );
        if (parsed.GetValue(CommonOptions.Json))
            Terminal.PrintJson(difference);
        else
            Print(difference.Changes);

        Terminal.PrintMessage(
            difference switch
            {
                { Changes.Count: 0 } => "The registry matches already.",
                { DryRun: true } =>
                    $"Would make {Wording.Count(difference.Changes.Count, "change")}. Nothing was changed.",
                _ => $"Made {Wording.Count(difference.Changes.Count, "change")}.",
            }
        );
        return ExitCodes.Success;
    }

    private static void Print(IEnumerable<ChangeBody> changes)
    {
        foreach (var (_, kind, id, before, after) in changes)
        {
            var sign =
                before is null ? '+'
                : after is null ? '-'
                : '~';
            Terminal.Print($"{sign} {kind} {id}".TrimEnd(), Colour.Bold);
            foreach (var field in (before ?? []).Concat(after ?? []).Select(field => field.Key).Distinct())
            {
                if (JsonNode.DeepEquals(before?[field], after?[field]))
                    continue;

                Print('-', field, before?[field], Colour.Red);
                Print('+', field, after?[field], Colour.Green);
            }
        }
    }

    private static void Print(char sign, string field, JsonNode? value, Colour colour)
    {
        if (value is not null)
            Terminal.Print($"    {sign} {field}: {JsonSerializer.Serialize(value, GenieJson.Options)}", colour);
    }
}
