using System.CommandLine;
using Portal.Api.Outputs;
using Portal.Cli.Client;
using Portal.Cli.Output;
using Portal.Core;
using Portal.Core.Jobs;

namespace Portal.Cli.Jobs;

internal static class GetCommand
{
    private static readonly Argument<string> Id = new("ID") { Description = "The job's id." };
    private static readonly Argument<string[]> Paths = new("PATH")
    {
        Description = "Files or folders in the job's folder. [default: all but Portal's own `run` and `genie`]",
    };
    private static readonly Option<string?> Target = new("--output", "-o")
    {
        Description = "Where to save them. [default: this folder, or with no PATH a new one named ID]",
        HelpName = "DIR",
    };
    private static readonly Option<bool> Force = new("--force") { Description = "Replace files that exist." };

    private static readonly Option<bool> ThisAttempt = new("--this-attempt")
    {
        Description = "Take the attempt with this id, and not the job's last.",
    };

    public static Command Create() =>
        new ClientCommand(
            "get",
            "Download a job's files, and print where they are.",
            [Id, Paths, Target, Force, ThisAttempt],
            RunAsync
        )
        {
            Examples = ["portal get ID", "portal get ID results/table.csv stderr --output march"],
        };

    private static async Task<int> RunAsync(ParseResult parsed, PortalClient client)
    {
        var named = parsed.GetRequiredValue(Id);
        var id = parsed.GetValue(ThisAttempt) ? named : await Settling.FindLaterAttemptAsync(client, named) ?? named;
        if (id != named)
            Terminal.PrintMessage($"Taking the job's last attempt, {id}.");

        var paths = parsed.All(Paths).Select(JobPaths.Normalize).ToList();
        if (await RemoteJob.ReadAsync(client, id) is { HasEnded: false })
            Terminal.PrintMessage($"Job {id} has not ended, so its files may be incomplete.");

        var folder =
            parsed.GetValue(Target) is { Length: > 0 } given ? given
            : paths.Count == 0 ? JobPaths.RequireSafeName(named)
            : ".";
        var plan = new DownloadPlan(client, id, parsed.GetValue(Force));
        if (paths.Count == 0)
        {
            var entries = await JobPaths.ListAsync(client, id, "");
            var wanted = entries.Where(entry =>
                entry.Name is not (JobDirectories.RunScript or JobDirectories.GenieFolder)
            );
            await plan.AddAllAsync(wanted, folder);
        }

        foreach (var path in paths)
            await plan.AddAsync(await JobPaths.FindAsync(client, id, path), folder);

        foreach (var inner in plan.Folders.Prepend(folder))
            Directory.CreateDirectory(inner);

        var saved = new List<PlannedFile>();
        using (var progress = new ProgressBar(plan.Files.Sum(file => file.Size)))
        {
            foreach (var file in plan.Files)
            {
                saved.Add(
                    file with
                    {
                        Size = await client.SaveAsync(OutputUrls.Of(id, file.Path), file.SavedAs, progress),
                    }
                );
            }
        }

        if (parsed.GetValue(CommonOptions.Json))
            Terminal.PrintJson(saved);
        else
            saved.ForEach(file => Terminal.Print(file.SavedAs));

        Terminal.PrintMessage(
            $"Saved {Wording.Count(saved.Count, "file")}, {Wording.Size(saved.Sum(file => file.Size))}."
        );
        return ExitCodes.Success;
    }
}
