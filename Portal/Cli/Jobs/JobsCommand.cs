using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.Json.Serialization;
using Portal.Api;
using Portal.Api.Sequences;
using Portal.Cli.Client;
using Portal.Cli.Output;
using Portal.Cli.Usage;

namespace Portal.Cli.Jobs;

internal static class JobsCommand
{
    private const int DefaultLimit = 20;

    private static readonly Argument<string?> Id = new("ID")
    {
        Description = "Show this job alone, with its message and exit code.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private static readonly Option<string[]> Statuses = new("--status")
    {
        Description = "Any of init, running, succeeded, failed, killed and invalid, with commas between them.",
        HelpName = "LIST",
    };
    private static readonly Option<string?> User = new("--user")
    {
        Description = "The owner's name.",
        HelpName = "NAME",
    };
    private static readonly Option<string?> Name = new("--name")
    {
        Description = "The job's name, in which % stands for any text.",
        HelpName = "PATTERN",
    };
    private static readonly Option<string[]> Tags = new("--tag")
    {
        Description = "All of these tags.",
        HelpName = "TAGS",
    };
    private static readonly Option<string?> Ownership = new("--show")
    {
        Description = "Only your own jobs, or only other people's that are shared with you.",
        HelpName = "mine|shared",
    };

    private static readonly Option<string?> Team = new("--team")
    {
        Description = "A team that the job is shared with.",
        HelpName = "NAME",
    };

    private static readonly Option<int?> Limit = new NumberOption("--limit", "COUNT", $"[default: {DefaultLimit}]");

    private static readonly Option[] ListOptions = [Statuses, User, Name, Tags, Ownership, Team, Limit];

    public static Command Create() =>
        new ClientCommand("jobs", "List jobs, newest first, or show one.", [Id, .. ListOptions], RunAsync)
        {
            Validators = { RejectListOptionsWithId },
            Examples =
            [
                "portal jobs --status init,running",
                "portal jobs --name 'report%' --limit 100 --json",
                "portal jobs ID",
            ],
        };

    private static void RejectListOptionsWithId(CommandResult command)
    {
        if (
            command.GetResult(Id) is { Tokens.Count: > 0 }
            && Array.Find(ListOptions, option => command.GetResult(option) is { Implicit: false }) is { } given
        )
        {
            command.AddError($"{given.Name} is for a list of jobs: leave out either it or the ID.");
        }
    }

    private static async Task<int> RunAsync(ParseResult parsed, PortalClient client)
    {
        var json = parsed.GetValue(CommonOptions.Json);
        if (parsed.GetValue(Id) is { } id)
        {
            var job = await RemoteJob.ReadAsync(client, id);
            var view = await client.GetAsync<JobViewBody>(Settling.PathOf(id));
            if (json)
                Terminal.PrintJson(job);
            else
                Show(job, view);

            Terminal.PrintWarnings(view.Warnings);

            return ExitCodes.Success;
        }

        var (jobs, total) = await SearchAsync(parsed, client);
        if (json)
            Terminal.PrintJson(jobs);
        else if (jobs.Count == 0)
            Terminal.PrintMessage("No jobs found.");
        else
            List(jobs);

        if (total > jobs.Count)
            Terminal.PrintMessage($"These are the newest {jobs.Count:N0} of {total:N0}. --limit shows more.");

        return ExitCodes.Success;
    }

    private static async Task<(List<RemoteJob> Jobs, int Total)> SearchAsync(ParseResult parsed, PortalClient client)
    {
        var limit = parsed.GetValue(Limit) ?? DefaultLimit;
        (string, string?)[] filters =
        [
            .. parsed.All(Statuses).Select(status => ("status", status)),
            .. parsed.All(Tags).Select(tag => ("tag", tag)),
            ("user", parsed.GetValue(User)),
            ("name", parsed.GetValue(Name)),
            ("show", parsed.GetValue(Ownership)),
            ("team", parsed.GetValue(Team)),
            ("size", $"{Math.Min(limit, PageRequest.MaxSize)}"),
        ];
        var jobs = new List<RemoteJob>();
        for (var number = 0; ; number++)
        {
            var page = await client.GetAsync<JobPage>(
                $"api/v3/jobs{PortalClient.Query([.. filters, ("page", $"{number}")])}"
            );
            jobs.AddRange(page.Embedded?.JobSearchResultList ?? []);

            // A job submitted between two requests shifts the pages, so that another job appears on both.
            if (jobs.Count >= limit || number + 1 >= page.Page.TotalPages)
                return ([.. jobs.DistinctBy(job => job.Id).Take(limit)], page.Page.TotalElements);
        }
    }

    private static void List(List<RemoteJob> jobs) =>
        Table.Print(
            ["ID", "STATUS", "USER", "CLUSTER", "COMMAND", "STARTED", "RAN", "NAME"],
            jobs.Select(
                Cell[] (job) =>
                    [
                        job.Id,
                        job.StatusCell,
                        job.User,
                        job.ClusterName,
                        job.CommandName,
                        job.Started,
                        job.RunTimeCell,
                        job.Name,
                    ]
            )
        );

    private static void Show(RemoteJob job, JobViewBody view) =>
        Table.Print([
            ["Id", job.Id],
            ["Name", job.Name],
            ["User", job.User],
            ["Status", job.StatusCell],
            ["Message", job.StatusMsg],
            ["Exit code", $"{job.ExitCode}"],
            ["Cluster", job.ClusterName],
            ["Command", job.CommandName],
            ["Started", job.Started],
            ["Ran", job.RunTimeCell],
            .. RowsOf("Attempt", view.Attempts.Count > 1 ? view.Attempts : []),
            .. RowsOf("After", view.After),
            .. RowsOf("Awaited by", view.AwaitedBy),
        ]);

    private static IEnumerable<Cell[]> RowsOf(string title, IEnumerable<JobMentionBody> jobs) =>
        jobs.Select(Cell[] (job) => [title, $"{job.Id} {job.State}"]);

    private sealed record JobPage(PageNumbers Page, [property: JsonPropertyName("_embedded")] JobList? Embedded = null);

    private sealed record JobList(IReadOnlyList<RemoteJob> JobSearchResultList);
}
