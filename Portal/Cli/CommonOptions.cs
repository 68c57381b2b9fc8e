using System.CommandLine;
using Portal.Hosting;

namespace Portal.Cli;

/// <summary>
/// Each option is one instance shared by all commands, so it means the same before and after a command's name.
/// </summary>
internal static class CommonOptions
{
    public static Option<string?> Server { get; } =
        new("--server")
        {
            Description = "The server to talk to. [default: $PORTAL_URL, or the one on this machine]",
            HelpName = "URL",
        };

    public static Option<string?> Token { get; } =
        new("--token")
        {
            Description =
                "Other users can see a command line, so prefer $PORTAL_TOKEN. "
                + "The server on this machine needs neither.",
            HelpName = "TOKEN",
        };

    public static Option<string?> Data { get; } =
        new("--data")
        {
            Description = "The server's folder for its database and jobs. [default: $XDG_DATA_HOME/portal]",
            HelpName = "DIR",
        };

    public static Option<string?> Config { get; } =
        new("--config")
        {
            Description = "A JSON file of the server's settings. One can also be given as --Portal:Jobs:MaxRunning=2.",
            HelpName = "FILE",
        };

    public static Option<bool> Json { get; } = new("--json") { Description = "Print the result as JSON." };

    public static string DataFolder(this ParseResult parsed) =>
        parsed.GetValue(Data) ?? ServerArguments.DefaultDataFolder;

    public static string[] All(this ParseResult parsed, Option<string[]> option) => parsed.GetValue(option) ?? [];

    /// <summary>For an option that can be repeated, and also takes a list with commas.</summary>
    public static string[] AllEntries(this ParseResult parsed, Option<string[]> option) =>
        [.. parsed.All(option).SelectMany(SplitList)];

    public static string[] SplitList(string list) =>
        list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    public static string[] All(this ParseResult parsed, Argument<string[]> argument) => parsed.GetValue(argument) ?? [];
}
