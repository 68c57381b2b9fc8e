using System.CommandLine;
using Portal.Api.Sequences;
using Portal.Cli.Client;
using Portal.Cli.Output;

namespace Portal.Cli.Jobs;

/// <summary>What <c>submit</c> and <c>workflow run</c> do once the server has taken the job.</summary>
internal static class StartedJob
{
    public static Option<bool> Follow { get; } =
        new("--follow", "-f")
        {
            Description = "Print the job's stdout and stderr as they come, and exit with its code.",
        };

    /// <param name="location">The job's address in the API.</param>
    public static Task<int> ReportAsync(ParseResult parsed, PortalClient client, Uri? location) =>
        location is null
            ? throw client.NotPortal()
            : ReportAsync(parsed, client, Uri.UnescapeDataString(location.OriginalString.Split('/')[^1]));

    public static async Task<int> ReportAsync(ParseResult parsed, PortalClient client, string id)
    {
        var json = parsed.GetValue(CommonOptions.Json);
        var follow = parsed.GetValue(Follow);
        var page = new Uri(client.Target.Address, $"jobs/{PortalClient.Segment(id)}").AbsoluteUri;
        Terminal.PrintMessage($"Submitted {page}");

        var warnings = await ReadWarningsAsync(client, id);
        Terminal.PrintWarnings(warnings);
        if (!follow)
        {
            if (json)
                Terminal.PrintJson(new { Id = id, Url = page });
            else
                Terminal.Print(id);
            return ExitCodes.Success;
        }

        // With --json, stdout is kept for the JSON.
        var job = await Settling.FollowAsync(client, id, attempt =>
            JobFollower.Of(client, attempt, json ? RawOutput.Stderr : RawOutput.Stdout)
        );
        if (json)
            Terminal.PrintJson(job);
        else
            Terminal.PrintMessage(job.Outcome);
        return job.ExitCodeForShell;
    }

    private static async Task<IReadOnlyList<string>> ReadWarningsAsync(PortalClient client, string id)
    {
        try
        {
            return (await client.GetAsync<JobViewBody>(Settling.PathOf(id))).Warnings;
        }
        catch (CommandException)
        {
            // The job is submitted, and its id matters more.
            return [];
        }
    }
}
