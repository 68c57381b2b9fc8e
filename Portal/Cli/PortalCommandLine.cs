using System.CommandLine;
using Portal.Cli.Access;
using Portal.Cli.Backups;
using Portal.Cli.Jobs;
using Portal.Cli.Registry;
using Portal.Cli.Reports;
using Portal.Cli.SavedJobs;
using Portal.Cli.Secrets;
using Portal.Cli.Storage;
using Portal.Cli.Tables;
using Portal.Cli.Teams;
using Portal.Cli.Usage;
using Portal.Cli.Workflows;
using Portal.Core.Masking;

namespace Portal.Cli;

/// <summary>The <c>portal</c> program. With no subcommand it serves.</summary>
internal static class PortalCommandLine
{
    public static async Task<int> RunAsync(string[] args)
    {
        // Every job with secrets starts this, so it does not wait for the parser.
        if (args is [MaskingFilter.CommandName, var graceSeconds, _, ..])
            return MaskingFilter.Run(graceSeconds, args[2..]);

        var (settings, rest) = SettingArguments.Split(args);
        var serve = ServeCommand.Configure(new Command("serve", "Start the server. This is the default."), settings);
        var backup = BackupCommand.Create(settings);
        var restore = RestoreCommand.Create(settings);
        var migrate = MigrateCommand.Create(settings);
        var root = new CommandWithExamples(
            "portal",
            "Runs batch jobs, and streams their logs to the browser. It is both the server and its client."
        )
        {
            Subcommands =
            {
                serve,
                SubmitCommand.Create(),
                JobsCommand.Create(),
                LogsCommand.Create(),
                SequenceCommands.CreateWait(),
                KillCommand.Create(),
                SequenceCommands.CreateRerun(),
                SequenceCommands.CreateRetry(),
                SequenceCommands.CreateFront(),
                BatchCommands.Create(),
                SavedCommands.Create(),
                DiffCommand.Create(),
                GetCommand.Create(),
                FileCommands.Create(),
                TableCommand.Create(),
                ShareCommand.Create(),
                SecretCommands.Create(),
                UsageCommand.Create(),
                WorkflowCommands.Create(),
                ExportCommand.Create(),
                ApplyCommand.Create(),
                TeamCommands.Create(),
                TokenCommands.Create(),
                backup,
                restore,
                migrate,
            },
            Examples =
            [
                "portal",
                "portal submit --cluster type:local --command type:bash --follow -- -c 'echo Hello'",
                "portal --server https://portal.example.org jobs --status running",
                "portal submit --help",
            ],
        };
        ServeCommand.Configure(root, settings);
        root.Add(CommonOptions.Server);
        root.Add(CommonOptions.Token);
        root.Add(CommandWithExamples.HelpOption());
        root.Add(new VersionOption());

        root.Validators.Add(result =>
        {
            if ((result.GetResult(CommonOptions.Server) ?? result.GetResult(CommonOptions.Token)) is not null)
            {
                result.AddError(
                    "--server and --token are for a command, such as `portal jobs`. A server listens at --urls."
                );
            }
        });

        // A leading @ does not name a response file. Only the commands on a data folder take settings, so a client
        // command is parsed again with them left in, instead of silently dropping them.
        var syntax = new ParserConfiguration { ResponseFileTokenReplacer = null };
        var parsed = root.Parse(UsageErrors.SplitEmptyValues(rest), syntax);
        Command[] takeSettings = [root, serve, backup, restore, migrate];
        if (!takeSettings.Contains(parsed.CommandResult.Command))
            parsed = root.Parse(UsageErrors.SplitEmptyValues(args), syntax);

        // The server and the client each handle Ctrl+C themselves.
        return UsageErrors.Report(parsed)
            ? ExitCodes.Usage
            : await parsed.InvokeAsync(new InvocationConfiguration { ProcessTerminationTimeout = null });
    }
}
