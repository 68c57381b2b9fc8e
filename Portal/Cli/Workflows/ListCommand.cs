using System.CommandLine;
using Portal.Api.Workflows;
using Portal.Cli.Client;
using Portal.Cli.Output;

namespace Portal.Cli.Workflows;

internal static class ListCommand
{
    private static readonly Argument<string?> Id = new("WORKFLOW")
    {
        Description = "List this workflow's inputs instead.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public static Command Create() =>
        new ClientCommand(
            "list",
            "List the installed workflows, or the inputs of one.",
            [Id, RunCommand.Version],
            RunAsync
        )
        {
            Examples = ["portal workflow list", "portal workflow list csv-analysis"],
        };

    private static async Task<int> RunAsync(ParseResult parsed, PortalClient client)
    {
        var json = parsed.GetValue(CommonOptions.Json);
        if (parsed.GetValue(Id) is { } id)
        {
            var form = await RunCommand.ReadFormAsync(parsed, client, id);
            if (json)
            {
                Terminal.PrintJson(form);
            }
            else
            {
                Table.Print(
                    ["INPUT", "TYPE", "REQUIRED", "DEFAULT", "CHOICES", "DESCRIPTION"],
                    form.Inputs.Select(RowOf)
                );
            }

            return ExitCodes.Success;
        }

        var catalogue = await client.GetAsync<CatalogueBody>(WorkflowEndpoints.Path);
        if (json)
            Terminal.PrintJson(catalogue.Workflows);
        else if (!catalogue.Workflows.Any())
            Terminal.PrintMessage("No workflow is installed. An admin installs one with `portal workflow install`.");
        else
            Table.Print(["ID", "VERSION", "STATE", "NAME"], catalogue.Workflows.Select(RowOf));

        return ExitCodes.Success;
    }

    private static Cell[] RowOf(WorkflowBody workflow) =>
        [
            workflow.Id,
            workflow.Version,
            !workflow.Enabled ? "disabled"
            : workflow.WhyNotRunnable is null ? "ready"
            : "unrunnable",
            workflow.Name,
        ];

    private static Cell[] RowOf(InputBody input) =>
        [
            input.Id,
            input.Type,
            input.Required ? "yes" : "no",
            input.Value,
            input.ValuesByApp is { Count: > 0 } byApp
                ? string.Join("; ", byApp.Select(app => $"{app.Key}: {string.Join(',', app.Value.Keys)}"))
                : string.Join(',', input.Values.Keys),
            AuthorHtml.ToText(input.Description),
        ];
}
