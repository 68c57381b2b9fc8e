using System.CommandLine;
using Portal.Api.Differences;
using Portal.Cli.Client;
using Portal.Cli.Jobs;
using Portal.Cli.Output;
using Portal.Core;
using Portal.Core.Differences;

namespace Portal.Cli.SavedJobs;

internal static class DiffCommand
{
    private static readonly Argument<string> Job = new("JOB") { Description = "The later job's id." };

    private static readonly Option<string?> Since = new("--since")
    {
        Description = "The job to compare it with. [default: the last success of the same saved job]",
        HelpName = "JOB",
    };

    public static Command Create() =>
        new ClientCommand("diff", "Show what changed between two jobs.", [Job, Since], RunAsync)
        {
            Examples = ["portal diff JOB", "portal diff JOB --since EARLIER"],
        };

    public static void Print(IEnumerable<TextDifference> differences)
    {
        foreach (var (subject, lines) in differences)
        {
            Terminal.Print(subject, Colour.Bold);
            foreach (var (mark, text) in lines)
            {
                Terminal.Print(
                    $"  {mark} {text}",
                    mark switch
                    {
                        "-" => Colour.Red,
                        "+" => Colour.Green,
                        _ => Colour.None,
                    }
                );
            }
        }
    }

    private static async Task<int> RunAsync(ParseResult parsed, PortalClient client)
    {
        var query = PortalClient.Query(("since", parsed.GetValue(Since)));
        var result = await client.GetAsync<ChangesBody>(
            $"{Settling.PathOf(parsed.GetRequiredValue(Job))}/changes{query}"
        );
        if (parsed.GetValue(CommonOptions.Json))
        {
            Terminal.PrintJson(result);
            return ExitCodes.Success;
        }

        Table.Print(
            ["", "JOB", "STATE", "RUN TIME", "MEMORY"],
            [RowOf("before", result.Before), RowOf("after", result.After)]
        );
        Terminal.Print("");
        Print(result.Changes);
        if (result.Changes.Count == 0)
            Terminal.Print(JobComparison.NoDifference);

        return ExitCodes.Success;
    }

    private static Cell[] RowOf(string label, ComparedJobBody job) =>
        [
            label,
            job.Id,
            job.State,
            job.RunSeconds is { } seconds ? Wording.Duration(TimeSpan.FromSeconds(seconds)) : null,
            job.PeakMemoryBytes is { } bytes ? Wording.Size(bytes) : null,
        ];
}
