using System.CommandLine;
using System.CommandLine.Parsing;
using System.Net;
using Portal.Api.Sequences;
using Portal.Cli.Client;
using Portal.Cli.Output;

namespace Portal.Cli.Jobs;

internal static class KillCommand
{
    private static readonly Argument<string[]> Ids = new("ID")
    {
        Description = "The jobs' ids.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private static readonly Option<string[]> Tags = new("--tag")
    {
        Description = "Kill your unfinished jobs that have all of these tags. For an admin, everybody's.",
        HelpName = "TAGS",
    };
    private static readonly Option<bool> NoWait = new("--no-wait")
    {
        Description = "Return as soon as the server has taken the request.",
    };

    public static Command Create() =>
        new ClientCommand(
            "kill",
            "Kill jobs, wait until none of their processes is left, and print how each ended.",
            [Ids, Tags, NoWait],
            RunAsync
        )
        {
            Validators = { RequireIdsOrTags },
            Examples = ["portal kill ID", "portal kill --tag nightly"],
        };

    private static void RequireIdsOrTags(CommandResult command)
    {
        if (command.GetResult(Ids) is { Tokens.Count: > 0 } == command.GetResult(Tags) is { Tokens.Count: > 0 })
            command.AddError("Say which jobs to kill, with either an ID or --tag.");
    }

    private static async Task<List<string>> KillTaggedAsync(PortalClient client, string[] tags)
    {
        var query = PortalClient.Query(tags.Select(tag => ("tag", (string?)tag)));
        var killed = await client.DeleteAsync<KilledBody>(SequenceEndpoints.Path + query);
        if (killed.Jobs.Count == 0)
            Terminal.PrintMessage("No unfinished job that you may kill has these tags.");
        return [.. killed.Jobs];
    }

    private static async Task<int> RunAsync(ParseResult parsed, PortalClient client)
    {
        var ids = parsed.All(Ids).Distinct().ToList();
        var accepted = new List<string>();
        foreach (var id in ids)
        {
            try
            {
                await client.SendAsync(HttpMethod.Delete, RemoteJob.PathOf(id));
                accepted.Add(id);
            }
            catch (CommandException error) when (error is { IsOutage: false, Status: not HttpStatusCode.Unauthorized })
            {
                // One wrong id must not keep the other jobs from being killed.
                Terminal.PrintError(error.Message);
            }
        }

        var isEachAccepted = accepted.Count == ids.Count;
        if (parsed.All(Tags) is [_, ..] tags)
            accepted = await KillTaggedAsync(client, tags);

        var jobs = new List<RemoteJob>();
        foreach (var id in accepted)
        {
            var job = parsed.GetValue(NoWait)
                ? await RemoteJob.ReadAsync(client, id)
                : await Settling.WaitAsync(client, id);
            jobs.Add(job);
        }

        if (parsed.GetValue(CommonOptions.Json))
            Terminal.PrintJson(jobs);
        else if (jobs.Count > 0)
            Table.Print([.. jobs.Select(Cell[] (job) => [job.Id, job.StatusCell, job.StatusMsg])]);

        return isEachAccepted ? ExitCodes.Success : ExitCodes.Failure;
    }
}
