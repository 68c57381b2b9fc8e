using System.CommandLine;
using System.Text.Json;
using Portal.Api.Access;
using Portal.Api.Jobs;
using Portal.Cli.Client;
using Portal.Cli.Usage;
using Portal.Core;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Arguments;
using Portal.Core.Jobs.Batches;

namespace Portal.Cli.Jobs;

internal static class SubmitCommand
{
    private static readonly Option<string[]> Clusters = new("--cluster")
    {
        Description = "The cluster's tags, with commas between them. Repeat it to name fallbacks.",
        HelpName = "TAGS",
        Required = true,
    };
    private static readonly Option<string[]> Commands = new("--command")
    {
        Description = "The command's tags, with commas between them.",
        HelpName = "TAGS",
        Required = true,
    };
    private static readonly Option<string[]> Attachments = new("--attach", "-a")
    {
        Description = "Upload a file into the job's folder. Can be repeated.",
        HelpName = "FILE",
    };
    private static readonly Option<string[]> Dependencies = new("--dependency")
    {
        Description =
            "Have the server fetch a file into the job's folder, also one of yours as files:PATH, or another job's as job:ID/PATH. Can be repeated.",
        HelpName = "URI",
    };
    private static readonly Option<string?> Name = new("--name")
    {
        Description = "[default: the first attachment's name, or the command's tags]",
        HelpName = "NAME",
    };
    private static readonly Option<string?> Id = new("--id")
    {
        Description = "No two jobs have the same, so a script that is run again submits nothing twice.",
        HelpName = "ID",
    };
    private static readonly Option<string[]> Tags = new("--tag")
    {
        Description = "Tags to find the job by.",
        HelpName = "TAGS",
    };
    private static readonly Option<int?> Memory = new NumberOption("--memory", "MB", "[default: the command's]");
    private static readonly Option<int?> Cpu = new NumberOption("--cpu", "COUNT", "Processors to ask Slurm for.");
    private static readonly Option<int?> Timeout = new NumberOption(
        "--timeout",
        "SECONDS",
        "Kill the job when it has run this long."
    );
    private static readonly Option<string?> Email = new("--email")
    {
        Description = "Send a message here when the job ends.",
        HelpName = "ADDRESS",
    };
    private static readonly Option<string?> User = new("--user")
    {
        Description = "For an admin: submit it for somebody else.",
        HelpName = "NAME",
    };
    private static readonly Option<bool> DryRun = new("--dry-run")
    {
        Description = "Explain where the job would run, and submit nothing.",
    };

    public static Argument<string[]> Arguments { get; } =
        new("ARGS") { Description = "After --, the job's arguments. Each reaches it unchanged." };

    public static Command Create() =>
        new ClientCommand(
            "submit",
            "Submit a job, and print its id.",
            [
                Arguments,
                Clusters,
                Commands,
                Attachments,
                Dependencies,
                .. RequestFlags.All,
                StartedJob.Follow,
                DryRun,
                Name,
                Id,
                Tags,
                Memory,
                Cpu,
                Timeout,
                Email,
                User,
            ],
            RunAsync
        )
        {
            Examples =
            [
                "portal submit --cluster type:local --command type:bash --follow -- -c 'ls | wc -l'",
                "portal submit --cluster type:local --command type:bash --attach report.sh -- report.sh 'March 2026'",
                "portal submit --cluster type:local --command type:bash --env REGION=north --secret DB_PASSWORD -a load.sh -- load.sh",
                "portal submit --cluster type:local --command type:bash --attempts 3 --dependency job:ID/out.csv -a load.sh -- load.sh",
                "portal submit --cluster type:local --command type:bash --each-file 'in/*.csv' --parallel 4 -a sum.sh -- sum.sh '$FILE'",
                "portal submit --cluster type:yarn,sched:sla --cluster type:yarn --command type:sparksubmit --dry-run",
            ],
        };

    private static async Task<int> RunAsync(ParseResult parsed, PortalClient client)
    {
        using var form = new MultipartFormDataContent();
        var user = parsed.GetValue(User) ?? (await client.GetAsync<CallerBody>("api/portal/me")).User;
        var batch = BatchFlags.Read(parsed);
        var request = PortalClient.Json(RequestOf(parsed, user, batch?.Request));
        form.Add(request, "request");

        // The files are opened for a dry run too, so that it reports a missing one.
        foreach (var path in parsed.All(Attachments).Concat(batch?.Files ?? []))
            form.AddFile("attachment", path, Uploads.Open(path));

        if (parsed.GetValue(DryRun))
        {
            // The route is the same for all rows, and only the first are shown.
            var first = batch is null
                ? null
                : batch.Request with
                {
                    Rows = [.. batch.Request.Rows.Take(JobPlan.RowsPreviewed)],
                };
            return await RouteExplanation.PrintAsync(
                parsed,
                client,
                PortalClient.Json(RequestOf(parsed, user, first)),
                batch?.Request.Rows.Count
            );
        }

        var headers = await client.SendAsync(HttpMethod.Post, "api/v3/jobs", form);
        return await StartedJob.ReportAsync(parsed, client, headers.Location);
    }

    /// <summary>
    /// In a batch, an argument that is just <c>$NAME</c> becomes that cell. After <c>-c</c> it stays as it is, since the
    /// cell would be run as code.
    /// </summary>
    private static IEnumerable<string> WordsOf(string[] arguments, List<string> columns) =>
        arguments.Select(
            (argument, index) =>
                columns.Find(name => argument == $"${name}" || argument == $"${{{name}}}") is { } column
                && arguments.ElementAtOrDefault(index - 1) != "-c"
                    ? $"\"${{{column}}}\""
                    : ShellText.QuoteIfNeeded(argument)
        );

    private static JobRequestBody RequestOf(ParseResult parsed, string user, BatchRequest? batch)
    {
        var commandTags = parsed.AllEntries(Commands);
        var defaultName = parsed.All(Attachments) is [var first, ..]
            ? Path.GetFileName(first)
            : string.Join(',', commandTags);
        return new JobRequestBody
        {
            Id = parsed.GetValue(Id),
            Name = parsed.GetValue(Name) ?? defaultName[..Math.Min(defaultName.Length, Limits.Name)],
            User = user,
            Version = "1",
            Tags = parsed.AllEntries(Tags),
            ClusterCriterias =
            [
                .. parsed.All(Clusters).Select(tags => new ClusterCriteriaBody(CommonOptions.SplitList(tags))),
            ],
            CommandCriteria = commandTags,

            // Single quotes mean the same to the server's argument parser and, under ShellArguments, to bash.
            CommandArgs = string.Join(' ', WordsOf(parsed.All(Arguments), batch?.FindColumns() ?? [])),
            Dependencies = parsed.GetValue(Dependencies),
            Memory = parsed.GetValue(Memory),
            Cpu = parsed.GetValue(Cpu),
            Timeout = parsed.GetValue(Timeout),
            Email = parsed.GetValue(Email),
            Metadata = RequestFlags.Read(parsed, batch) is { } portal
                ? JsonSerializer.SerializeToElement(new { portal })
                : null,
        };
    }
}
