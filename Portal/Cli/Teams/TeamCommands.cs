using System.CommandLine;
using Portal.Api.Teams;
using Portal.Cli.Client;
using Portal.Cli.Output;
using Portal.Core.Teams;

namespace Portal.Cli.Teams;

/// <summary><c>portal team</c>.</summary>
internal static class TeamCommands
{
    private static readonly Argument<string> Name = new("NAME") { Description = "The team's name." };

    private static readonly Option<string[]> Members = new("--member")
    {
        Description = "People who have signed in, or services that have a token.",
        HelpName = "NAMES",
    };

    // A group's name may hold commas, as an LDAP name does.
    private static readonly Option<string[]> Groups = new("--group")
    {
        Description = "A group of the sign-in provider. Can be repeated.",
        HelpName = "GROUP",
    };

    public static Command Create() =>
        new("team", "List, set and delete teams.")
        {
            new ClientCommand("list", "List the teams, and who is in yours.", [], ListAsync),
            new ClientCommand(
                "set",
                "Make a team, or replace its members and groups. For admins.",
                [Name, Members, Groups],
                SetAsync
            )
            {
                Examples = ["portal team set data --member ada,bob --group data-engineers"],
            },
            new ClientCommand("delete", "Delete a team. For admins.", [Name], DeleteAsync),
        };

    private static async Task<int> ListAsync(ParseResult parsed, PortalClient client)
    {
        var teams = await client.GetAsync<TeamInfo[]>(TeamEndpoints.Path);
        if (parsed.GetValue(CommonOptions.Json))
            Terminal.PrintJson(teams);
        else if (teams.Length == 0)
            Terminal.PrintMessage("There are no teams. An admin makes one with `portal team set NAME`.");
        else
            Print(teams);

        return ExitCodes.Success;
    }

    private static async Task<int> SetAsync(ParseResult parsed, PortalClient client)
    {
        var body = new TeamMembersBody { Members = parsed.AllEntries(Members), Groups = parsed.All(Groups) };
        var name = parsed.GetRequiredValue(Name);
        var before = Array.Find(await client.GetAsync<TeamInfo[]>(TeamEndpoints.Path), team =>
            team.Name.Equals(name, StringComparison.OrdinalIgnoreCase)
        );
        var team = await client.PutAsync<TeamInfo>(PathOf(parsed), PortalClient.Json(body));
        if (parsed.GetValue(CommonOptions.Json))
            Terminal.PrintJson(team);
        else
            Print([team]);

        string[] removed =
        [
            .. before?.Members?.Except(team.Members ?? []) ?? [],
            .. before?.Groups?.Except(team.Groups ?? []) ?? [],
        ];
        if (removed.Length > 0)
            Terminal.PrintMessage($"No longer in it: {string.Join(", ", removed)}.");

        return ExitCodes.Success;
    }

    private static async Task<int> DeleteAsync(ParseResult parsed, PortalClient client)
    {
        await client.SendAsync(HttpMethod.Delete, PathOf(parsed));
        if (parsed.GetValue(CommonOptions.Json))
            Terminal.PrintJson(new { Name = parsed.GetValue(Name) });

        Terminal.PrintMessage($"Deleted the team {parsed.GetValue(Name)}.");
        return ExitCodes.Success;
    }

    private static string PathOf(ParseResult parsed) =>
        $"{TeamEndpoints.Path}/{PortalClient.Segment(parsed.GetRequiredValue(Name))}";

    private static void Print(TeamInfo[] teams) =>
        Table.Print(
            ["NAME", "MEMBERS", "GROUPS", "IN BY GROUP"],
            teams.Select(
                Cell[] (team) => [team.Name, Joined(team.Members), Joined(team.Groups), Joined(team.GroupMembers)]
            )
        );

    private static string Joined(IReadOnlyList<string>? names) => names is null ? "(hidden)" : string.Join(',', names);
}
