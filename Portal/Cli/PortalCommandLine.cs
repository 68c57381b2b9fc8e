using System.CommandLine;
using Portal.Cli.Workflows;

namespace Portal.Cli;

/// <summary>The <c>portal</c> program. With no subcommand it serves.</summary>
internal static class PortalCommandLine
{
    public static Task<int> RunAsync(string[] args)
    {
        var (settings, rest) = SettingArguments.Split(args);
        var root = new Command("portal", "Runs batch jobs, and streams their logs to the browser.") { new System.CommandLine.Help.HelpOption(), new VersionOption() };
        ServeCommand.Configure(root, settings);
        root.Add(ServeCommand.Configure(new Command("serve", "Start the server. This is the default."), settings));
        root.Add(BackupCommand.Create(settings));
        root.Add(WorkflowCommands.Create());

        // The server handles Ctrl+C itself, and a leading @ in an argument is only text.
        return root.Parse(rest, new ParserConfiguration { ResponseFileTokenReplacer = null })
            .InvokeAsync(new InvocationConfiguration { ProcessTerminationTimeout = null });
    }
}
