using System.CommandLine;
using System.Net;
using Portal.Api.Storage;
using Portal.Cli.Client;
using Portal.Cli.Jobs;
using Portal.Cli.Output;
using Portal.Core;
using Portal.Core.Jobs.Waits;
using Portal.Core.Storage;

namespace Portal.Cli.Storage;

/// <summary><c>portal files</c>.</summary>
internal static class FileCommands
{
    private const string PathHelp = "Such as data/orders.csv, or @TEAM/orders.csv.";

    private static readonly Argument<string?> Folder = new("PATH")
    {
        Description = $"{PathHelp} [default: your own area]",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private static readonly Argument<string> Remote = new("PATH") { Description = PathHelp };
    private static readonly Argument<string> NewPath = new("NEW") { Description = "Its new path, in the same area." };
    private static readonly Argument<string[]> Sources = new("SOURCE")
    {
        Description = "A file, a folder's files, or a job's result as job:ID/PATH.",
        Arity = ArgumentArity.OneOrMore,
    };
    private static readonly Option<string?> Into = new("--to")
    {
        Description = "The folder that gets them, such as data or @TEAM. [default: your own area]",
        HelpName = "FOLDER",
    };
    private static readonly Option<string?> Local = new("--to")
    {
        Description = "The folder that gets it. [default: here]",
        HelpName = "DIR",
    };
    private static readonly Option<bool> Replace = new("--replace")
    {
        Description = "Replace a file of the same name.",
    };
    private static readonly Option<bool> Force = new("--force")
    {
        Description = "Do it even if something needs it, or if a folder to delete is not empty.",
    };

    public static Command Create() =>
        new("files", "Keep large files on the server, for jobs to use in place as files:PATH.")
        {
            new ClientCommand("ls", "List a folder, and say how much of the quota is used.", [Folder], ListAsync),
            new ClientCommand(
                "put",
                "Upload files, and print their addresses. After a cut, the same command goes on.",
                [Sources, Into, Replace],
                PutAsync
            )
            {
                Examples = ["portal files put reads.bam --to @lab/2026"],
            },
            new ClientCommand("get", "Download a file or a folder.", [Remote, Local, Replace], GetAsync),
            new ClientCommand("mv", "Rename or move a file or a folder.", [Remote, NewPath, Force], MoveAsync),
            new ClientCommand(
                "rm",
                "Delete a file or a folder, unless something needs it.",
                [Remote, Force],
                DeleteAsync
            ),
        };

    private static string Route(string name, string path) =>
        $"{FileEndpoints.Path}{name}{PortalClient.Query(("path", path))}";

    private static async Task<int> ListAsync(ParseResult parsed, PortalClient client)
    {
        var listing = await client.GetAsync<FileListingBody>(Route("", parsed.GetValue(Folder) ?? ""));
        if (parsed.GetValue(CommonOptions.Json))
            Terminal.PrintJson(listing);
        else if (listing.Entries.Count > 0)
            Table.Print(["SIZE", "MODIFIED", "NAME"], listing.Entries.Select(RowOf));

        var teams =
            listing.Teams.Count > 0
                ? $" Teams' areas: {string.Join(' ', listing.Teams.Select(team => $"@{team}"))}"
                : "";
        Terminal.PrintMessage($"{Wording.Size(listing.UsedBytes)} of {Wording.Size(listing.QuotaBytes)} used.{teams}");
        return ExitCodes.Success;

        static Cell[] RowOf(StoredFileBody entry) =>
            [
                entry.IsFolder ? null : Wording.Size(entry.Size),
                (DateTimeOffset?)entry.Modified,
                entry.IsFolder ? $"{entry.Name}/" : entry.Name,
            ];
    }

    private static async Task<int> PutAsync(ParseResult parsed, PortalClient client)
    {
        var addresses = new List<string>();
        var files = parsed
            .All(Sources)
            .SelectMany(source => FilesOf(source, FilesAddress.Parse(parsed.GetValue(Into) ?? "")))
            .ToList();
        foreach (var (source, target) in files)
        {
            try
            {
                addresses.Add(await PutAsync(client, source, target, parsed.GetValue(Replace)));
            }
            catch (CommandException taken) when (taken.Status == HttpStatusCode.Conflict && !parsed.GetValue(Replace))
            {
                throw new CommandException($"{taken.Message} Add --replace, or choose another folder with --to.");
            }

            if (!parsed.GetValue(CommonOptions.Json))
                Terminal.Print(addresses[^1]);
        }

        if (parsed.GetValue(CommonOptions.Json))
            Terminal.PrintJson(addresses);

        return ExitCodes.Success;
    }

    private static IEnumerable<(string Source, FilesAddress Target)> FilesOf(string source, FilesAddress folder)
    {
        var target = folder.Child(
            Path.GetFileName(
                JobAddress.IsOne(source) ? source : Path.TrimEndingDirectorySeparator(Path.GetFullPath(source))
            )
        );
        if (Directory.Exists(source))
        {
            return Directory
                .GetFileSystemEntries(source)
                .Order(StringComparer.Ordinal)
                .SelectMany(inner => FilesOf(inner, target));
        }

        return File.Exists(source) || JobAddress.IsOne(source)
            ? [(source, target)]
            : throw new CommandException($"There is no file or folder `{source}`.");
    }

    private static async Task<string> PutAsync(PortalClient client, string source, FilesAddress target, bool replace)
    {
        if (JobAddress.Parse(source) is { } result)
        {
            var body = new FileKeepBody
            {
                Path = result.Path,
                To = $"{target}",
                Replace = replace,
            };
            return (
                await client.PostAsync<StoredFileBody>($"{Settling.PathOf(result.JobId)}/keep", PortalClient.Json(body))
            ).Address;
        }

        await using var file = Uploads.Open(source);
        return file.CanSeek
            ? await new ResumingUpload(client, file, target, replace).RunAsync()
            : throw new CommandException($"`{source}` is a pipe, whose size is not known: write it to a file first.");
    }

    private static async Task<int> GetAsync(ParseResult parsed, PortalClient client)
    {
        var address = FilesAddress.Parse(parsed.GetRequiredValue(Remote));
        var files = await FindFilesAsync(client, $"{address}");
        var paths = files.ConvertAll(file =>
            Path.Join(
                parsed.GetValue(Local),
                FilesAddress.Parse(file.Address).Path[address.Parent.Path.Length..].TrimStart('/')
            )
        );
        if (!parsed.GetValue(Replace) && paths.Find(Path.Exists) is { } taken)
        {
            throw new CommandException(
                $"`{taken}` is there already: add --replace, or choose another folder with --to."
            );
        }

        using (var progress = new ProgressBar(files.Sum(file => file.Size)))
        {
            foreach (var (file, path) in files.Zip(paths))
            {
                Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
                await client.SaveAsync(Route("/content", file.Address), path, progress);
            }
        }

        if (parsed.GetValue(CommonOptions.Json))
            Terminal.PrintJson(paths);
        else
            paths.ForEach(path => Terminal.Print(path));

        return ExitCodes.Success;
    }

    private static async Task<List<StoredFileBody>> FindFilesAsync(PortalClient client, string address)
    {
        var files = new List<StoredFileBody>();
        foreach (var entry in (await client.GetAsync<FileListingBody>(Route("", address))).Entries)
            files.AddRange(entry.IsFolder ? await FindFilesAsync(client, entry.Address) : [entry]);

        return files;
    }

    private static async Task<int> MoveAsync(ParseResult parsed, PortalClient client)
    {
        var body = new FileMoveBody { From = parsed.GetRequiredValue(Remote), To = parsed.GetRequiredValue(NewPath) };
        var needs = await client.GetAsync<RemovalNeedsBody>(Route("/needs", body.From));
        if (needs.Needs.Count > 0 && !parsed.GetValue(Force))
        {
            throw new CommandException(
                $"{body.From} was not moved. {string.Join(' ', needs.Needs)} Add --force to move it."
            );
        }

        await client.SendAsync(HttpMethod.Post, $"{FileEndpoints.Path}/move", PortalClient.Json(body));
        Terminal.PrintWarnings(needs.Needs);
        return Done(parsed, needs, $"Moved it to {body.To}.");
    }

    private static async Task<int> DeleteAsync(ParseResult parsed, PortalClient client)
    {
        var address = FilesAddress.Parse(parsed.GetRequiredValue(Remote));
        if (!parsed.GetValue(Force))
        {
            var listing = await client.GetAsync<FileListingBody>(Route("", $"{address}"));
            var reasons = (await client.GetAsync<RemovalNeedsBody>(Route("/needs", $"{address}"))).Needs.ToList();
            if (listing.Entries.Any(entry => entry.Address != listing.Address))
                reasons.Add("It is a folder, and not empty.");

            if (reasons.Count > 0)
            {
                throw new CommandException(
                    $"{address} was not deleted. {string.Join(' ', reasons)} Add --force to delete it."
                );
            }
        }

        var needed = await client.DeleteAsync<RemovalNeedsBody>(Route("", $"{address}"));
        Terminal.PrintWarnings(needed.Needs);
        return Done(parsed, needed, $"Deleted {address}.");
    }

    private static int Done(ParseResult parsed, RemovalNeedsBody result, string message)
    {
        if (parsed.GetValue(CommonOptions.Json))
            Terminal.PrintJson(result);

        Terminal.PrintMessage(message);
        return ExitCodes.Success;
    }
}
