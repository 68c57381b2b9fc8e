using System.CommandLine;
using System.Diagnostics;
using Portal.Core;
using Portal.Core.Moving;
using Portal.Core.Persistence;
using Portal.Core.Secrets;

namespace Portal.Cli.Backups;

internal static class MigrateCommand
{
    private const string TargetVariable = "PORTAL_MIGRATE_TO";

    public static Command Create(string[] settings)
    {
        var provider = new Argument<DatabaseProvider>("PROVIDER") { Description = "The kind of database to copy to." };
        var to = new Option<string>("--to")
        {
            Description =
                $"Its connection string. To keep a password off the command line, set {TargetVariable} instead.",
            HelpName = "CONNECTION",
        };
        var command = new Command("migrate", "Copy a stopped server's whole database to an empty one of another kind.")
        {
            provider,
            to,
        };
        return command.WithDataFolderAction(settings, async (parsed, dataFolder, database, cancellation) =>
        {
            var target = new DatabaseOptions
            {
                Provider = parsed.GetRequiredValue(provider),
                ConnectionString = parsed.GetValue(to) ?? Environment.GetEnvironmentVariable(TargetVariable) ?? "",
            };
            if (!Enum.IsDefined(target.Provider))
                throw new PortalException(Refusal.Invalid, "The provider must be Sqlite, Postgres or MySql.");
            if (target is { Provider: not DatabaseProvider.Sqlite, ConnectionString: "" })
            {
                throw new PortalException(
                    Refusal.Invalid,
                    $"Give the new database's connection string with --to, or in {TargetVariable}."
                );
            }

            var report = await DatabaseMover.MoveAsync(dataFolder, database, target, ProgressPrinter(), cancellation);
            Describe(report, target.Provider, dataFolder);
        });
    }

    /// <summary>A line for each table, and one every few seconds for a large one.</summary>
    private static Action<MoveProgress> ProgressPrinter()
    {
        var sinceLine = Stopwatch.StartNew();
        return progress =>
        {
            if (progress.Copied < progress.Rows && sinceLine.Elapsed < TimeSpan.FromSeconds(3))
                return;

            Console.Error.WriteLine($"{progress.Table}: {progress.Copied:N0} of {Wording.Count(progress.Rows, "row")}");
            sinceLine.Restart();
        };
    }

    private static void Describe(MoveReport report, DatabaseProvider provider, string dataFolder)
    {
        var attachments = report.Attachments > 0 ? $" and {Wording.Count(report.Attachments, "attachment")}" : "";
        Console.Error.WriteLine(
            $"Copied {Wording.Count(report.Rows, "row")}{attachments} to the database {report.Target}. Each table's count matches."
        );
        Console.Error.WriteLine(
            $"Now set {DatabaseOptions.Section}:Provider to {provider} and {DatabaseOptions.Section}:ConnectionString to that database, "
                + $"and start the server on the same data folder, {dataFolder}."
        );
        var keyFile = Path.Combine(dataFolder, KeyRing.FileName);
        if (provider != DatabaseProvider.Sqlite && File.Exists(keyFile))
        {
            Console.Error.WriteLine(
                $"Before you add a node, give every node the last line of {keyFile} as {SecretOptions.Section}:Key."
            );
        }
    }
}
