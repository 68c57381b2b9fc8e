using System.CommandLine;
using Portal.Api;
using Portal.Api.SavedJobs;
using Portal.Cli.Client;
using Portal.Cli.Jobs;
using Portal.Cli.Output;
using Portal.Cli.Usage;
using Portal.Core;
using Portal.Core.SavedJobs.Parameters;
using Portal.Core.Storage;

namespace Portal.Cli.SavedJobs;

/// <summary><c>portal saved run</c> and <c>backfill</c>.</summary>
internal static class SavedRunCommands
{
    private static readonly Argument<string[]> Values = new("NAME=VALUE")
    {
        Description = "A parameter. The value of a file is its path, or files:PATH.",
    };

    private static readonly Option<string?> From = new("--from")
    {
        Description = "The first day, in the schedule's zone, such as 2026-03-01 or today-7.",
        HelpName = "DATE",
    };

    private static readonly Option<string?> To = new("--to")
    {
        Description = "The last day. [default: today]",
        HelpName = "DATE",
    };

    private static readonly Option<int?> Parallel = new NumberOption(
        "--parallel",
        "COUNT",
        "How many run at once. [default: 1]"
    );

    private static readonly Option<bool> Again = new("--again")
    {
        Description = "Also run the times that have succeeded.",
    };

    private static readonly Option<bool> DryRun = new("--dry-run") { Description = "List the times, and run nothing." };

    private static readonly Option<bool> Cancel = new("--cancel")
    {
        Description = "Skip the backfill's runs that have not started.",
    };

    public static Command CreateRun() =>
        new ClientCommand(
            "run",
            "Run a saved job now, and print its job's id.",
            [SavedCommands.Id, Values, StartedJob.Follow],
            RunAsync
        )
        {
            Examples = ["portal saved run revenue-by-region region=south --follow"],
        };

    public static Command CreateBackfill() =>
        new ClientCommand(
            "backfill",
            "Run a saved job for its schedule's times in a range of dates.",
            [SavedCommands.Id, From, To, Parallel, Again, DryRun, Cancel],
            BackfillAsync
        )
        {
            Examples = ["portal saved backfill daily-revenue --from 2026-03-01 --to 2026-03-31 --parallel 4 --dry-run"],
        };

    private static async Task<int> RunAsync(ParseResult parsed, PortalClient client)
    {
        var path = SavedCommands.PathOf(parsed.GetRequiredValue(SavedCommands.Id));
        var parameters = (await client.GetAsync<SavedJobViewBody>(path))
            .Parameters?.Select(body => body!.ToParameter())
            .ToList()
            ?? [];

        using var form = new MultipartFormDataContent();
        foreach (var text in parsed.All(Values))
        {
            if (text.Split('=', 2) is not [var name, var value])
                throw new CommandException($"{Wording.Quote(text)} names no parameter: write it as NAME=VALUE.");

            var parameter = parameters.Find(known => known.Name == name)
                ?? throw ParameterValues.NoSuchParameter(name, parameters);
            if (parameter.Type == Parameter.File && !FilesAddress.IsOne(value))
                form.AddFile(name, value, Uploads.Open(value));
            else
                form.Add(new StringContent(value), name);
        }

        // A multipart form must have at least one part.
        var headers = await client.SendAsync(HttpMethod.Post, $"{path}/runs", form.Any() ? form : null);
        return await StartedJob.ReportAsync(parsed, client, headers.Location);
    }

    private static async Task<int> BackfillAsync(ParseResult parsed, PortalClient client)
    {
        var path = $"{SavedCommands.PathOf(parsed.GetRequiredValue(SavedCommands.Id))}/backfill";
        if (parsed.GetValue(Cancel))
            return await CancelAsync(parsed, client, path);

        var body = new BackfillBody
        {
            From = parsed.GetValue(From) ?? throw new CommandException("Say with --from on which day to begin."),
            To = parsed.GetValue(To) ?? "today",
            Parallel = parsed.GetValue(Parallel),
            Again = parsed.GetValue(Again),
        };
        var plan = await client.PostAsync<BackfillPlanBody>(
            $"{path}?dryRun={parsed.GetValue(DryRun)}",
            PortalClient.Json(body)
        );
        if (parsed.GetValue(CommonOptions.Json))
            Terminal.PrintJson(plan);
        else
            plan.Times.ToList().ForEach(time => Terminal.Print(GenieJson.Date(time)));

        Terminal.PrintMessage($"{(plan.DryRun ? "Would queue" : "Queued")} {plan.Summary}");
        return ExitCodes.Success;
    }

    private static async Task<int> CancelAsync(ParseResult parsed, PortalClient client, string path)
    {
        if (parsed.GetValue(DryRun) || parsed.GetValue(From) is not null || parsed.GetValue(To) is not null)
            throw new CommandException("--cancel is for the whole backfill, and takes no dates and no --dry-run.");

        var result = await client.DeleteAsync<CancelledBody>(path);
        if (parsed.GetValue(CommonOptions.Json))
            Terminal.PrintJson(result);

        Terminal.PrintMessage($"Skipped {Wording.Count(result.Cancelled, "run")} that had not started.");
        return ExitCodes.Success;
    }
}
