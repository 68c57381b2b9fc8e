using System.CommandLine;
using Portal.Api.SavedJobs;
using Portal.Cli.Client;
using Portal.Cli.Output;
using Portal.Core.SavedJobs.Parameters;
using Portal.Core.SavedJobs.Schedules;

namespace Portal.Cli.SavedJobs;

/// <summary><c>portal saved</c>.</summary>
internal static class SavedCommands
{
    private static readonly Option<bool> Mine = new("--mine") { Description = "Only your own." };

    public static Argument<string> Id { get; } = new("ID") { Description = "As `portal saved list` shows it." };

    public static Command Create() =>
        new("saved", "List, run and pause saved jobs, and keep them in files.")
        {
            new ClientCommand("list", "List saved jobs, and say which would not start.", [Mine], ListAsync),
            new ClientCommand("show", "Show a saved job's parameters, schedule and last runs.", [Id], ShowAsync),
            SavedRunCommands.CreateRun(),
            new ClientCommand("pause", "Keep a saved job from starting by itself.", [Id], (parsed, client) =>
                ChangeAsync(parsed, client, "pause", "Paused")
            ),
            new ClientCommand("resume", "Let a paused saved job start again.", [Id], (parsed, client) =>
                ChangeAsync(parsed, client, "resume", "Resumed")
            ),
            SavedRunCommands.CreateBackfill(),
            SavedFileCommands.CreateExport(),
            SavedFileCommands.CreateApply(),
        };

    public static string PathOf(string id) => $"{SavedJobEndpoints.Path}/{PortalClient.Segment(id)}";

    public static async Task<List<SavedJobViewBody>> ReadAllAsync(PortalClient client, bool mine)
    {
        var all = new List<SavedJobViewBody>();
        for (var page = 0; ; page++)
        {
            var found = await client.GetAsync<SavedJobsBody>($"{SavedJobEndpoints.Path}?mine={mine}&page={page}");
            all.AddRange(found.SavedJobs);
            if (found.SavedJobs.Count == 0 || all.Count >= found.Total)
                return all;
        }
    }

    public static void PrintForecast(string id, RunForecastBody? forecast)
    {
        if (forecast?.Refusal is { } refusal)
            Terminal.PrintError($"The next run of {id} would not start. {refusal}");

        Terminal.PrintWarnings(forecast?.Warnings.Select(warning => $"{id}: {warning}") ?? []);
    }

    private static async Task<int> ListAsync(ParseResult parsed, PortalClient client)
    {
        var all = await ReadAllAsync(client, parsed.GetValue(Mine));
        if (parsed.GetValue(CommonOptions.Json))
        {
            Terminal.PrintJson(all);
        }
        else if (all.Count == 0)
        {
            Terminal.PrintMessage(
                "There are no saved jobs. Press Save on a job's page, or see `portal saved apply --help`."
            );
        }
        else
        {
            Table.Print(["ID", "OWNER", "NEXT RUN", "LAST RUN", "NAME"], all.Select(RowOf));
        }

        all.ForEach(saved => PrintForecast(saved.Id, saved.Forecast));
        return ExitCodes.Success;
    }

    private static async Task<int> ShowAsync(ParseResult parsed, PortalClient client)
    {
        var saved = await client.GetAsync<SavedJobViewBody>(PathOf(parsed.GetRequiredValue(Id)));
        if (parsed.GetValue(CommonOptions.Json))
        {
            Terminal.PrintJson(saved);
            return ExitCodes.Success;
        }

        Cell[][] facts =
        [
            ["Name", saved.Name],
            ["Owner", saved.Owner],
            ["Revision", $"{saved.Revision}"],
        ];
        Cell[][] plans =
        [
            ["Schedule", saved.Schedule is { } schedule ? ScheduleWords.Of(schedule.ToSchedule()) : null],
            ["Runs after", string.Join(", ", saved.After ?? [])],
            ["Next run", saved.Paused is { } reason ? $"paused: {reason}" : (Cell)saved.NextRun],
            ["Route", saved.Forecast?.Route],
        ];
        Table.Print(saved.May.Contains("view") ? [.. facts, .. plans] : facts);
        PrintSection(
            ["PARAMETER", "TYPE", "DEFAULT", "HELP"],
            [.. saved.Parameters?.Select(parameter => RowOf(parameter!.ToParameter())) ?? []]
        );
        PrintSection(["LOGICAL TIME", "STATE", "JOB", "MESSAGE"], [.. saved.LastRuns.Select(RowOf)]);
        PrintForecast(saved.Id, saved.Forecast);
        return ExitCodes.Success;
    }

    private static async Task<int> ChangeAsync(ParseResult parsed, PortalClient client, string action, string done)
    {
        var id = parsed.GetRequiredValue(Id);
        await client.SendAsync(HttpMethod.Post, $"{PathOf(id)}/{action}");
        if (parsed.GetValue(CommonOptions.Json))
            Terminal.PrintJson(await client.GetAsync<SavedJobViewBody>(PathOf(id)));

        Terminal.PrintMessage($"{done} {id}.");
        return ExitCodes.Success;
    }

    private static void PrintSection(string[] titles, List<Cell[]> rows)
    {
        if (rows.Count == 0)
            return;

        Terminal.Print("");
        Table.Print(titles, rows);
    }

    private static Cell[] RowOf(SavedJobViewBody saved) =>
        [
            saved.Id,
            saved.Owner,
            saved.Paused is null ? (Cell)saved.NextRun : "paused",
            saved.LastRuns is [var last, ..] ? last.State : null,
            saved.Name,
        ];

    private static Cell[] RowOf(Parameter parameter) =>
        [
            parameter.Name,
            parameter.Values is { } values ? string.Join('|', values) : parameter.Type,
            parameter.NeedsPerson ? "(required)" : parameter.Default,
            parameter.Help ?? parameter.Label,
        ];

    private static Cell[] RowOf(RunBody run) => [(DateTimeOffset?)run.LogicalTime, run.State, run.Job, run.Message];
}
