using System.CommandLine;
using Portal.Hosting;

namespace Portal.Cli;

internal static class ServeCommand
{
    public static Command Configure(Command command, string[] settings)
    {
        var urls = new Option<string?>("--urls") { Description = $"Where to listen, separated by semicolons. [default: {ServerArguments.DefaultUrl}]", HelpName = "URLS" };
        var data = new Option<string?>("--data") { Description = "The folder for the database and the jobs. [default: $XDG_DATA_HOME/portal]", HelpName = "DIR" };
        var config = new Option<string?>("--config") { Description = "A JSON file of settings. One setting can also be given as --Portal:Jobs:MaxRunning=2.", HelpName = "FILE" };
        var noAuth = new Option<bool>("--no-auth") { Description = "Make everyone an admin. Only on a loopback address." };
        var noSamples = new Option<bool>("--no-samples") { Description = "Leave a new database empty." };
        foreach (var option in (Option[])[urls, data, config, noAuth, noSamples]) command.Add(option);

        command.SetAction((parsed, _) => PortalServer.RunAsync(new ServerArguments
        {
            Urls = parsed.GetValue(urls),
            DataFolder = parsed.GetValue(data) ?? ServerArguments.DefaultDataFolder,
            ConfigFile = parsed.GetValue(config),
            NoAuth = parsed.GetValue(noAuth),
            NoSamples = parsed.GetValue(noSamples),
            Settings = settings,
        }));
        return command;
    }
}
