using System.CommandLine;
using System.Net;
using Portal.Api.SavedJobs;
using Portal.Cli.Client;
using Portal.Cli.Output;
using Portal.Core;
using Portal.Core.Differences;
using Portal.Core.SavedJobs;

namespace Portal.Cli.SavedJobs;

/// <summary><c>portal saved export</c> and <c>apply</c>.</summary>
internal static class SavedFileCommands
{
    private const string AppliedNote = "Applied from files";

    private static readonly Argument<string[]> Ids = new("ID") { Description = "[default: all your own]" };

    private static readonly Option<string?> To = new("--to")
    {
        Description = "Where the folders go. [default: here]",
        HelpName = "DIR",
    };

    private static readonly Argument<string[]> Paths = new("PATH")
    {
        Description = "A saved job's YAML file, its folder, or a folder of such folders.",
        Arity = ArgumentArity.OneOrMore,
    };

    private static readonly Option<bool> Force = new("--force")
    {
        Description = "Also undo what was changed on the server since the export.",
    };

    public static Command CreateExport() =>
        new ClientCommand(
            "export",
            $"Write each saved job into a folder of its id: {SavedJobFolder.YamlName}, and its files beside that.",
            [Ids, To],
            ExportAsync
        )
        {
            Examples = ["portal saved export --to jobs"],
        };

    public static Command CreateApply() =>
        new ClientCommand(
            "apply",
            "Create or change saved jobs to match files, and show the difference.",
            [Paths, Force],
            ApplyAsync
        )
        {
            Examples = ["portal saved apply jobs", $"portal saved apply jobs/daily-revenue/{SavedJobFolder.YamlName}"],
        };

    private static async Task<int> ExportAsync(ParseResult parsed, PortalClient client)
    {
        string[] ids = parsed.All(Ids) is [_, ..] given
            ? given
            : [.. (await SavedCommands.ReadAllAsync(client, mine: true)).Select(saved => saved.Id)];
        var written = new List<string>();
        foreach (var id in ids)
            written.Add(await WriteAsync(client, id, parsed.GetValue(To) ?? ""));

        if (parsed.GetValue(CommonOptions.Json))
            Terminal.PrintJson(written);
        else
            written.ForEach(path => Terminal.Print(path));

        Terminal.PrintMessage($"Exported {Wording.Count(written.Count, "saved job")}.");
        return ExitCodes.Success;
    }

    /// <returns>The path of its YAML.</returns>
    private static async Task<string> WriteAsync(PortalClient client, string id, string root)
    {
        var saved = await client.GetAsync<SavedJobViewBody>(SavedCommands.PathOf(id));
        if (saved.Files is null)
            throw new CommandException($"`{id}` is shared with you only to run: ask {saved.Owner} to let you view it.");

        var folder = Directory.CreateDirectory(SavedJobFolder.PathOf(root, id)).FullName;
        foreach (var name in saved.Files.Keys)
        {
            using var bytes = new MemoryStream();
            await client.DownloadAsync(
                $"{SavedCommands.PathOf(id)}/files/{string.Join('/', name.Split('/').Select(PortalClient.Segment))}",
                bytes.Write
            );
            var path = SavedJobFolder.PathOf(folder, name);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            await File.WriteAllBytesAsync(path, bytes.ToArray());
        }

        await File.WriteAllTextAsync(Path.Join(folder, SavedJobFolder.YamlName), SavedJobFolder.ToYaml(saved));
        return Path.Join(root, id, SavedJobFolder.YamlName);
    }

    private static async Task<int> ApplyAsync(ParseResult parsed, PortalClient client)
    {
        var folders = parsed
            .All(Paths)
            .SelectMany(SavedJobFolder.Find)
            .DistinctBy(Path.GetFullPath)
            .Select(SavedJobFolder.Read)
            .ToList();
        if (folders.CountBy(folder => folder.Id).FirstOrDefault(same => same.Value > 1).Key is { } twice)
            throw new CommandException($"Two files have the id `{twice}`: give each saved job its own.");

        var results = new List<SavedBody>();
        while (folders.Count > 0)
        {
            // Each after those that it runs after. For a cycle there is no such order, and the server refuses it.
            var next = folders.Find(folder => !folders.Exists(other => folder.After.Contains(other.Id))) ?? folders[0];
            folders.Remove(next);
            next.Body["note"] = AppliedNote;
            next.Body["revision"] = parsed.GetValue(Force) ? null : await FindRevisionToReplaceAsync(client, next);
            results.Add(await ApplyAsync(client, next, showsDifference: !parsed.GetValue(CommonOptions.Json)));
        }

        if (parsed.GetValue(CommonOptions.Json))
            Terminal.PrintJson(results);

        return ExitCodes.Success;
    }

    /// <summary>The files may replace the revision that they were exported from, or one that was applied from files.</summary>
    /// <returns>0 for a new saved job.</returns>
    private static async Task<int> FindRevisionToReplaceAsync(PortalClient client, SavedJobFolder folder)
    {
        RevisionBody latest;
        try
        {
            latest = (await client.GetAsync<List<RevisionBody>>($"{SavedCommands.PathOf(folder.Id)}/revisions"))[0];
        }
        catch (CommandException absent) when (absent.Status == HttpStatusCode.NotFound)
        {
            return 0;
        }

        return latest.Note == AppliedNote || $"{latest.Revision}" == $"{folder.Body["revision"]}"
            ? latest.Revision
            : throw new CommandException(
                $"{folder.Id} was not saved, since {latest.Author} has changed it on the server, in revision {latest.Revision}. Export it again, or undo that with --force."
            );
    }

    private static async Task<SavedBody> ApplyAsync(PortalClient client, SavedJobFolder folder, bool showsDifference)
    {
        var path = SavedCommands.PathOf(folder.Id);
        SavedBody result;
        try
        {
            result = await client.PutAsync<SavedBody>(path, PortalClient.Json(folder.Body));
        }
        catch (CommandException refused) when (!refused.IsOutage)
        {
            throw new CommandException($"{folder.Id} was not saved. {refused.Message}");
        }

        Terminal.PrintMessage($"{result.Id}: {result.Change}, revision {result.Revision}.");
        if (showsDifference && result.Change == SavedJobStore.Changed)
        {
            DiffCommand.Print(
                await client.GetAsync<List<TextDifference>>($"{path}/revisions/{result.Revision}/changes")
            );
        }

        SavedCommands.PrintForecast(result.Id, result.Forecast);
        return result;
    }
}
