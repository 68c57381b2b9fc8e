using System.CommandLine;
using Portal.Api.Sequences;
using Portal.Cli.Client;
using Portal.Cli.Output;
using Portal.Core;
using Portal.Core.Batches;

namespace Portal.Cli.Jobs;

/// <summary><c>portal batch</c>. A batch is also a job to <c>wait</c>, <c>kill</c>, <c>rerun</c> and <c>share</c>.</summary>
internal static class BatchCommands
{
    private const string NoLimit = "none";

    private static readonly Argument<string> Id = new("ID") { Description = "The batch's id." };

    private static readonly Argument<string> Count = new("COUNT")
    {
        Description = $"How many rows may run at once, or {NoLimit}.",
    };

    private static readonly Argument<string> Wanted = new("PATH")
    {
        Description = "A file, folder or pattern in a row's folder.",
    };

    private static readonly Argument<string> Text = new("TEXT")
    {
        Description = "What to look for, in any letter case.",
    };

    private static readonly Option<bool> Failed = new("--failed")
    {
        Description = "Only those that settled without success.",
    };

    private static readonly Option<bool> Regex = new("--regex") { Description = "Take TEXT as a regular expression." };

    private static readonly Option<string?> Target = new("--output", "-o")
    {
        Description = "The new zip file. [default: ID.zip]",
        HelpName = "FILE",
    };

    public static Command Create() =>
        new("batch", "Look into a batch, which `portal submit --each` makes.")
        {
            new ClientCommand("show", "Count the rows by state, and the failures by cause.", [Id], ShowAsync),
            new ClientCommand("rows", "List the rows, each with its job.", [Id, Failed], ListAsync),
            new ClientCommand("parallel", "Change how many rows run at once.", [Id, Count], SetParallelAsync),
            new ClientCommand(
                "search",
                "Print the first matching line of each row's logs.",
                [Id, Text, Regex],
                SearchAsync
            ),
            new ClientCommand("get", "Download a file from every row, as one zip.", [Id, Wanted, Target], GetAsync)
            {
                Examples = ["portal batch get ID out.csv"],
            },
        };

    private static string PathOf(ParseResult parsed) => Settling.BatchPathOf(parsed.GetRequiredValue(Id));

    private static async Task<int> ShowAsync(ParseResult parsed, PortalClient client)
    {
        var batch = await client.GetAsync<BatchBody>(PathOf(parsed));
        if (parsed.GetValue(CommonOptions.Json))
        {
            Terminal.PrintJson(batch);
            return ExitCodes.Success;
        }

        Table.Print([
            ["Name", batch.Name],
            ["State", $"{batch.State}. {batch.Message}"],
            ["Rows", $"{batch.Rows:N0}: {Settling.DescribeCounts(batch)}"],
            ["Parallel", batch.Parallel is { } most ? $"{most:N0}" : "No limit"],
            [
                "Time left",
                batch.SecondsLeft is { } left ? $"About {Wording.Duration(TimeSpan.FromSeconds(left))}" : null,
            ],
            .. batch.Failures.Select(Cell[] (failure) => [$"{failure.Count:N0} ×", failure.Cause]),
        ]);
        return ExitCodes.Success;
    }

    private static async Task<int> ListAsync(ParseResult parsed, PortalClient client)
    {
        var rows = new List<BatchRowBody>();
        string Query() =>
            PortalClient.Query(
                ("only", parsed.GetValue(Failed) ? "failed" : null),
                ("after", $"{rows.LastOrDefault()?.Row ?? 0}")
            );
        while (await client.GetAsync<BatchRowBody[]>($"{PathOf(parsed)}/rows{Query()}") is [_, ..] page)
            rows.AddRange(page);

        if (parsed.GetValue(CommonOptions.Json))
        {
            Terminal.PrintJson(rows);
        }
        else
        {
            Table.Print(
                ["ROW", "STATE", "JOB", "CELLS"],
                rows.Select(
                    Cell[] (row) =>
                        [
                            $"{row.Row}",
                            row.State,
                            row.Job,
                            string.Join(' ', row.Cells.Select(cell => $"{cell.Key}={cell.Value}")),
                        ]
                )
            );
        }
        return ExitCodes.Success;
    }

    private static async Task<int> SetParallelAsync(ParseResult parsed, PortalClient client)
    {
        var text = parsed.GetRequiredValue(Count);
        int? parallel =
            int.TryParse(text, out var count) ? count
            : text == NoLimit ? null
            : throw new CommandException($"COUNT takes a whole number or `{NoLimit}`, not {Wording.Quote(text)}.");
        await client.SendAsync(
            HttpMethod.Patch,
            PathOf(parsed),
            PortalClient.Json(new ParallelBody { Parallel = parallel })
        );
        return await ShowAsync(parsed, client);
    }

    private static async Task<int> SearchAsync(ParseResult parsed, PortalClient client)
    {
        var matches = new List<RowMatch>();
        var isWhole = true;
        for (int? after = 0; after is not null; )
        {
            var query = PortalClient.Query(
                ("q", parsed.GetValue(Text)),
                ("regex", $"{parsed.GetValue(Regex)}"),
                ("ignoreCase", "true"),
                ("after", $"{after}")
            );
            var found = await client.GetAsync<BatchSearchResult>($"{PathOf(parsed)}/search{query}");
            Terminal.PrintWarnings(found.Unread);
            matches.AddRange(found.Matches);
            isWhole &= found.Unread.Count == 0;
            after = found.After;
        }

        if (parsed.GetValue(CommonOptions.Json))
        {
            Terminal.PrintJson(matches);
        }
        else if (matches.Count == 0)
        {
            Terminal.PrintMessage("Nothing was found.");
        }
        else
        {
            Table.Print(
                ["ROW", "LOG", "LINES", "FIRST"],
                matches.Select(Cell[] (match) => [$"{match.Row}", match.Log, $"{match.Total}", match.Text])
            );
        }
        return isWhole ? ExitCodes.Success : ExitCodes.Failure;
    }

    private static async Task<int> GetAsync(ParseResult parsed, PortalClient client)
    {
        var target = parsed.GetValue(Target) ?? $"{JobPaths.RequireSafeName(parsed.GetRequiredValue(Id))}.zip";
        if (Path.Exists(target))
            throw new CommandException($"`{target}` exists: remove it, or name another with --output.");

        await client.SaveAsync($"{PathOf(parsed)}/zip{PortalClient.Query(("path", parsed.GetValue(Wanted)))}", target);
        if (parsed.GetValue(CommonOptions.Json))
            Terminal.PrintJson(new { SavedAs = target });
        else
            Terminal.Print(target);
        Terminal.PrintMessage("Its rows.txt gives each row's cells, and names any row that lacks the file.");
        return ExitCodes.Success;
    }
}
