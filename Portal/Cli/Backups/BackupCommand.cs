using System.CommandLine;
using Portal.Core;
using Portal.Core.Backups;
using Portal.Core.Persistence.Sqlite;
using Portal.Core.Secrets;

namespace Portal.Cli.Backups;

internal static class BackupCommand
{
    public static Command Create(string[] settings)
    {
        var file = new Argument<string>("FILE") { Description = "The backup to write, for `portal restore`." };
        var full = new Option<bool>("--full")
        {
            Description = "Write a tar file that holds the jobs' attachments and archives too.",
        };
        var command = new Command(
            "backup",
            "Write a consistent copy of a SQLite database, while its server runs or not."
        )
        {
            file,
            full,
        };
        return command.WithDataFolderAction(settings, async (parsed, dataFolder, database, cancellation) =>
        {
            var target = Path.GetFullPath(parsed.GetRequiredValue(file));
            BackupReport? report = null;
            if (parsed.GetValue(full))
                report = await FullBackup.WriteAsync(dataFolder, database, target, cancellation);
            else
                await SqliteBackup.WriteAsync(dataFolder, database, target, cancellation);

            await Console.Error.WriteLineAsync($"Wrote {Wording.Size(new FileInfo(target).Length)} to {target}");
            if (report is not null)
                Describe(report);

            var keyFile = Path.Combine(dataFolder, KeyRing.FileName);
            if (File.Exists(keyFile))
            {
                await Console.Error.WriteLineAsync(
                    $"It lacks the key to its secrets: keep a copy of {keyFile} elsewhere."
                );
            }
        });
    }

    private static void Describe(BackupReport report)
    {
        Console.Error.WriteLine(
            $"It holds the database, {Wording.Count(report.Attachments, "attachment")} "
                + $"and {Wording.Count(report.Archives, "archive")}."
        );
        NameLeftOut("the output of jobs that have no archive", report.Unarchived);
        NameLeftOut("archives that are in S3", report.InS3);
        NameLeftOut("attachments or archives that are gone", report.Missing);
    }

    private static void NameLeftOut(string what, List<string> jobs)
    {
        if (jobs.Count > 0)
            Console.Error.WriteLine($"It lacks {what}: {Wording.SomeValues(jobs)}.");
    }
}
