using System.CommandLine;
using Portal.Api.Sequences;
using Portal.Cli.Client;
using Portal.Cli.Output;
using Portal.Core;

namespace Portal.Cli.Jobs;

/// <summary><c>portal wait</c>, <c>rerun</c>, <c>retry</c> and <c>front</c>.</summary>
internal static class SequenceCommands
{
    private static readonly Argument<string> Id = new("ID") { Description = "The job's id." };

    private static readonly Argument<string[]> Ids = new("ID")
    {
        Description = "The ids of jobs or batches.",
        Arity = ArgumentArity.OneOrMore,
    };

    private static readonly Option<bool> FromHere = new("--from-here")
    {
        Description = "Give a failed job another attempt, and all that were skipped after it.",
    };

    private static readonly Option<bool> Stop = new("--stop") { Description = "Make no further attempt instead." };

    private static readonly Option<bool> OfAll = new("--all") { Description = "For an admin: ahead of everybody's." };

    public static Command CreateWait() =>
        new ClientCommand(
            "wait",
            "Wait for jobs to settle, and exit with the code of the first that did not succeed.",
            [Ids],
            WaitAsync
        )
        {
            Examples = ["portal wait ID && portal get ID"],
        };

    public static Command CreateRerun() =>
        new ClientCommand(
            "rerun",
            "Run a job again, or the failed rows of a batch, and print the id.",
            [Id, FromHere, StartedJob.Follow],
            RerunAsync
        )
        {
            Examples = ["portal rerun ID --follow", "portal rerun ID --from-here"],
        };

    public static Command CreateRetry() =>
        new ClientCommand("retry", "Start a job's next attempt without its delay.", [Id, Stop], RetryAsync);

    public static Command CreateFront() =>
        new ClientCommand("front", "Move a waiting job ahead of its owner's others.", [Id, OfAll], MoveAsync);

    private static async Task<int> WaitAsync(ParseResult parsed, PortalClient client)
    {
        // A wrong id is reported before the waiting begins.
        var ids = parsed.All(Ids).Distinct().ToList();
        foreach (var id in ids)
            await client.SendAsync(HttpMethod.Get, Settling.PathOf(id));

        var jobs = new List<RemoteJob>();
        foreach (var id in ids)
            jobs.Add(await Settling.WaitAsync(client, id));

        if (parsed.GetValue(CommonOptions.Json))
            Terminal.PrintJson(jobs);
        else
            Table.Print([.. jobs.Select(Cell[] (job) => [job.Id, job.StatusCell, job.StatusMsg])]);
        return jobs.Select(job => job.ExitCodeForShell).FirstOrDefault(code => code != ExitCodes.Success);
    }

    private static async Task<int> RerunAsync(ParseResult parsed, PortalClient client)
    {
        var id = parsed.GetRequiredValue(Id);
        if (parsed.GetValue(FromHere))
        {
            var resumed = await client.PostAsync<ResumedBody>(
                $"{Settling.PathOf(id)}/resume",
                PortalClient.Json(new { })
            );
            Terminal.PrintMessage(
                $"Running {Wording.Count(resumed.Jobs.Count, "job")} again: {string.Join(", ", resumed.Jobs)}."
            );
            if (resumed.Left > 0)
                Terminal.PrintMessage($"Other people's skipped jobs stay as they are: {resumed.Left:N0}.");
            return await StartedJob.ReportAsync(parsed, client, resumed.Jobs[^1]);
        }

        if (await client.GetAsync<JobViewBody>(Settling.PathOf(id)) is { IsBatch: true })
        {
            var again = await client.PostAsync<RerunRowsBody>(
                $"{Settling.BatchPathOf(id)}/rerun",
                PortalClient.Json(new { })
            );
            Terminal.PrintMessage($"Running {Wording.Count(again.Rows, "row")} again.");
            return await StartedJob.ReportAsync(parsed, client, id);
        }

        var headers = await client.SendAsync(HttpMethod.Post, $"{Settling.PathOf(id)}/rerun");
        return await StartedJob.ReportAsync(parsed, client, headers.Location);
    }

    private static Task<int> RetryAsync(ParseResult parsed, PortalClient client) =>
        parsed.GetValue(Stop)
            ? ChangeAsync(parsed, client, HttpMethod.Delete, "retry", "There will be no further attempt.")
            : ChangeAsync(parsed, client, HttpMethod.Post, "retry", "The next attempt is due now.");

    private static Task<int> MoveAsync(ParseResult parsed, PortalClient client) =>
        ChangeAsync(parsed, client, HttpMethod.Post, $"front?ofAll={parsed.GetValue(OfAll)}", "Moved it to the front.");

    private static async Task<int> ChangeAsync(
        ParseResult parsed,
        PortalClient client,
        HttpMethod method,
        string route,
        string done
    )
    {
        var path = Settling.PathOf(parsed.GetRequiredValue(Id));
        await client.SendAsync(method, $"{path}/{route}");
        if (parsed.GetValue(CommonOptions.Json))
            Terminal.PrintJson(await client.GetAsync<JobViewBody>(path));
        Terminal.PrintMessage(done);
        return ExitCodes.Success;
    }
}
