using System.CommandLine;
using System.Net;
using Portal.Api.Outputs;
using Portal.Cli.Client;
using Portal.Cli.Output;
using Portal.Core.Jobs;

namespace Portal.Cli.Jobs;

internal static class LogsCommand
{
    private static readonly Argument<string> Id = new("ID") { Description = "The job's id." };
    private static readonly Argument<string?> File = new("FILE")
    {
        Description = "Print this file of the job's folder instead, on stdout.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private static readonly Option<bool> Follow = new("--follow", "-f")
    {
        Description = "Go on until the job's last attempt ends, and exit with its code.",
    };

    public static Command Create()
    {
        var command = new ClientCommand(
            "logs",
            "Print a job's stdout on stdout, and its stderr on stderr.",
            [Id, File, Follow],
            RunAsync
        )
        {
            Examples =
            [
                "portal logs -f ID",
                "portal logs ID stderr | tail",
                $"portal logs ID {JobDirectories.SetupLog}",
            ],
        };

        // A log is raw bytes, so it has no JSON form.
        command.Options.Remove(CommonOptions.Json);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, PortalClient client)
    {
        var file = parsed.GetValue(File) is { } given ? JobPaths.Normalize(given) : null;
        var job = await RemoteJob.ReadAsync(client, parsed.GetRequiredValue(Id));
        if (parsed.GetValue(Follow))
        {
            job = await Settling.FollowAsync(client, job.Id, id =>
                file is null
                    ? JobFollower.Of(client, id, RawOutput.Stdout)
                    : new JobFollower(client, id, [new FileTail(id, file, RawOutput.Stdout)])
            );
            if (file is not null)
                await RequireFileAsync(client, job.Id, file);

            Terminal.PrintMessage(job.Outcome);
            return job.ExitCodeForShell;
        }

        if (await Settling.FindLaterAttemptAsync(client, job.Id) is { } last)
            Terminal.PrintMessage($"This is the log of an earlier attempt. The last is {last}.");

        if (file is not null)
        {
            await RequireFileAsync(client, job.Id, file);
            await client.DownloadAsync(OutputUrls.Of(job.Id, file), RawOutput.Stdout.Write);
            return ExitCodes.Success;
        }

        try
        {
            await client.DownloadAsync(OutputUrls.Of(job.Id, JobDirectories.Stdout), RawOutput.Stdout.Write);
            await client.DownloadAsync(OutputUrls.Of(job.Id, JobDirectories.Stderr), RawOutput.Stderr.Write);
        }
        catch (CommandException missing) when (missing.Status == HttpStatusCode.NotFound && job.Started is null)
        {
            // Only for a job that never started. One that started had a log, and the server's error says why it is
            // gone.
            Terminal.PrintMessage($"Job {job.Id} has no log. It is {job.StatusCell.Text}: {job.StatusMsg}");
        }

        return ExitCodes.Success;
    }

    // For a folder, the server would send its listing.
    private static async Task RequireFileAsync(PortalClient client, string id, string path)
    {
        if ((await JobPaths.FindAsync(client, id, path)).IsFolder)
            throw new CommandException($"`{path}` is a folder. Download it with `portal get`.");
    }
}
