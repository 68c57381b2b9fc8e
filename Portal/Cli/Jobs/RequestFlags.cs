using System.CommandLine;
using System.Text.Json.Nodes;
using Portal.Api.Jobs;
using Portal.Cli.Client;
using Portal.Core;
using Portal.Core.Jobs;

namespace Portal.Cli.Jobs;

/// <summary>The flags for Portal's own options, which <c>submit</c> and <c>workflow run</c> share.</summary>
internal static class RequestFlags
{
    private const string Nobody = "none";

    private static readonly Option<string[]> Env = new("--env", "-e")
    {
        Description =
            "Give the job a variable. It is stored with the request, so use --secret for a password. Can be repeated.",
        HelpName = "NAME=VALUE",
    };

    private static readonly Option<string[]> Secrets = new("--secret")
    {
        Description = "Give the job these secrets as variables. TEAM/NAME picks a team's.",
        HelpName = "NAMES",
    };

    private static readonly Option<string[]> Share = new("--share")
    {
        Description = $"Who may read the job, such as team:data,user:bob, or {Nobody}. [default: your default]",
        HelpName = "LIST",
    };

    public static IEnumerable<Option> All => [Env, Secrets, Share];

    /// <summary>What goes under <c>metadata.portal</c>. Null if no flag is given.</summary>
    public static JsonObject? Read(ParseResult parsed)
    {
        var options = new RequestOptions
        {
            Env = parsed.All(Env) is [_, ..] assignments ? ReadVariables(assignments) : null,
            Secrets = parsed.AllEntries(Secrets) is [_, ..] secrets ? secrets : null,
            Share = parsed.AllEntries(Share) switch
            {
                [] => null,
                [Nobody] => [],
                var readers => readers,
            },
        };
        return options == RequestOptions.None ? null : RequestMetadata.ToJson(options);
    }

    private static Dictionary<string, string> ReadVariables(string[] assignments)
    {
        var variables = new Dictionary<string, string>();
        foreach (var assignment in assignments)
        {
            if (assignment.Split('=', 2) is not [var name, var value])
                throw new CommandException($"--env {Wording.Quote(assignment)} has no value: write it as NAME=VALUE.");

            if (!variables.TryAdd(name, value))
                throw new CommandException($"--env gives {Wording.Quote(name)} twice: keep one.");
        }

        return variables;
    }
}
