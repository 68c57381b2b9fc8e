using System.CommandLine;
using Portal.Api.Usage;
using Portal.Cli.Client;
using Portal.Cli.Output;
using Portal.Core.Usage;

namespace Portal.Cli.Reports;

internal static class UsageCommand
{
    private static readonly Option<string?> By = new("--by")
    {
        Description = "One of user, team, cluster, command and tag. [default: user]",
        HelpName = "GROUP",
    };
    private static readonly Option<string?> Month = new("--month")
    {
        Description = "A calendar month, in UTC. [default: this one]",
        HelpName = "YYYY-MM",
    };
    private static readonly Option<string?> From = new("--from")
    {
        Description = "The first day of a range, in UTC.",
        HelpName = "YYYY-MM-DD",
    };
    private static readonly Option<string?> To = new("--to")
    {
        Description = "Its last day. [default: today]",
        HelpName = "YYYY-MM-DD",
    };
    private static readonly Option<string?> Team = new("--team")
    {
        Description = "Only this team's jobs.",
        HelpName = "NAME",
    };
    private static readonly Option<string?> User = new("--user")
    {
        Description = "Only this person's jobs.",
        HelpName = "NAME",
    };
    private static readonly Option<bool> Csv = new("--csv") { Description = "Print CSV." };

    private static readonly Option<string?>[] Parameters = [By, Month, From, To, Team, User];

    public static Command Create() =>
        new ClientCommand("usage", "Show what jobs used: time, CPU and memory.", [.. Parameters, Csv], RunAsync)
        {
            Validators =
            {
                command =>
                {
                    if (command.GetValue(Csv) && command.GetValue(CommonOptions.Json))
                        command.AddError("Give either --csv or --json.");
                },
            },
            Examples =
            [
                "portal usage",
                "portal usage --by team --month 2026-03",
                "portal usage --by tag --from 2026-01-01 --to 2026-06-30 --csv > usage.csv",
            ],
        };

    private static async Task<int> RunAsync(ParseResult parsed, PortalClient client)
    {
        var query = PortalClient.Query(
            Parameters.Select(option => (option.Name.TrimStart('-'), parsed.GetValue(option)))
        );
        if (parsed.GetValue(Csv))
        {
            await client.DownloadAsync($"api/portal/usage.csv{query}", RawOutput.Stdout.Write);
            return ExitCodes.Success;
        }

        var report = await client.GetAsync<UsageReport>($"api/portal/usage{query}");
        var range = $"from {UsageQueryString.Format(report.From)} to {UsageQueryString.Format(report.To)} (UTC)";
        if (parsed.GetValue(CommonOptions.Json))
        {
            Terminal.PrintJson(report);
        }
        else if (report.Lines.Count == 0)
        {
            Terminal.PrintMessage($"No job ended {range}.");
        }
        else
        {
            Print(report, UsageQueryString.ParseGrouping(parsed.GetValue(By)));
            Terminal.PrintMessage($"Jobs that ended {range}. CPU time and used memory cover only the measured jobs.");
        }

        if (!report.Complete)
            Terminal.PrintMessage("Earlier jobs are still being counted, so these figures may be too low.");

        return ExitCodes.Success;
    }

    private static void Print(UsageReport report, UsageGrouping by) =>
        Table.Print(
            [
                by.Name().ToUpperInvariant(),
                "JOBS",
                "FAILED",
                "RAN",
                "CPU",
                "ASKED",
                "USED",
                "HIGHEST",
                "OVER",
                "MEASURED",
            ],
            report
                .Lines.Select(line => RowOf(UsageWording.NameOf(line, by), line.Figures))
                .Append(RowOf(new Cell("Total", Colour.Bold), report.Total))
        );

    private static Cell[] RowOf(Cell name, UsageFigures figures) =>
        [
            name,
            $"{figures.Jobs:N0}",
            $"{figures.Failed:N0}",
            UsageWording.Time(figures.RunSeconds),
            UsageWording.Time(figures.CpuSeconds),
            UsageWording.Memory(figures.MemoryAskedMb),
            UsageWording.Memory(figures.MemoryUsedMb),
            UsageWording.Memory(figures.HighestPeakMb),
            $"{figures.OverMemoryJobs:N0}",
            UsageWording.Measured(figures),
        ];
}
