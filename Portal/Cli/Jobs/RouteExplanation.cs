using System.CommandLine;
using Portal.Api.Routing;
using Portal.Cli.Client;
using Portal.Cli.Output;

namespace Portal.Cli.Jobs;

/// <summary><c>portal submit --dry-run</c>.</summary>
internal static class RouteExplanation
{
    public static async Task<int> PrintAsync(ParseResult parsed, PortalClient client, HttpContent request, int? rows)
    {
        var route = await client.PostAsync<RouteBody>("api/portal/route", request);
        if (parsed.GetValue(CommonOptions.Json))
            Terminal.PrintJson(route);
        else
            Print(route, rows);

        Terminal.PrintWarnings(route.Warnings);

        if (route.Refusal is null)
            return ExitCodes.Success;

        Terminal.PrintError(route.Refusal);
        return ExitCodes.Failure;
    }

    private static IEnumerable<Cell[]> RowIfAny(string title, IEnumerable<string> values) =>
        string.Join(", ", values) is { Length: > 0 } text
            ?
            [
                [title, text],
            ]
            : [];

    private static void Print(RouteBody route, int? rows)
    {
        if (route.Cluster is not null)
        {
            var secrets = route.Secrets.Select(secret => $"{secret.Name} ({secret.OwnerKind} {secret.Owner})");
            Table.Print([
                ["Cluster", route.Cluster],
                ["Command", route.Command],
                ["Applications", string.Join(", ", route.Applications)],
                ["Command line", route.CommandLine],
                .. RowIfAny("Rows", rows is null ? [] : [$"{rows:N0}"]),
                .. route.FirstRows.Select(Cell[] (line, index) => [$"Row {index + 1}", line]),
                ["Memory", $"{route.Memory} MB"],
                .. RowIfAny("Secrets", secrets),
                .. RowIfAny("Shared with", route.SharedWith),
                [
                    "Starts",
                    route.Refusal is not null ? "Never"
                    : route.Held is { } held ? $"Not yet. {held}"
                    : route.Wait is { } wait ? $"Later. {wait.Reason}"
                    : "At once",
                ],
            ]);
            Console.WriteLine();
        }

        if (route.Candidates.Count == 0)
            return;

        Table.Print(
            ["TRY", "CLUSTER", "COMMAND", "CHOSEN", "WHY"],
            route.Candidates.Select(
                Cell[] (candidate) =>
                    [
                        $"{candidate.Criterion + 1}",
                        candidate.Cluster,
                        candidate.Command,
                        candidate.Chosen ? new Cell("yes", Colour.Green) : "no",
                        candidate.Reason,
                    ]
            )
        );
    }
}
