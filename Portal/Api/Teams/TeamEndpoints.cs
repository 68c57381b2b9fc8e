using System.ComponentModel;
using System.Security.Claims;
using Portal.Api.OpenApi;
using Portal.Auth;
using Portal.Core.Registry;
using Portal.Core.Teams;
using Portal.Http;

namespace Portal.Api.Teams;

internal record TeamMembersBody : StrictBody
{
    [Description("The names of people who have signed in, and of services that have a token.")]
    public IReadOnlyList<string?>? Members { get; init; }

    [Description("Groups of the sign-in provider, whose members are in the team too.")]
    public IReadOnlyList<string?>? Groups { get; init; }

    public TeamDefinition ToDefinition(string name)
    {
        RejectUnknownFields("`members` and `groups`", "name", "groupMembers");
        return new TeamDefinition(name, Trimmed(Members), Trimmed(Groups));
    }

    private static string[] Trimmed(IReadOnlyList<string?>? names) =>
        DefinitionRules.NormalizeSet(names?.Select(name => name?.Trim()) ?? []);
}

/// <summary>A team in a registry document.</summary>
internal sealed record NamedTeamBody : TeamMembersBody
{
    public string? Name { get; init; }
}

internal static class TeamEndpoints
{
    public const string Path = "api/portal/teams";

    public static void MapTeams(this IEndpointRouteBuilder routes)
    {
        var teams = routes.MapGroup(Path).WithTags(ApiTags.Teams);
        teams
            .MapGet("", (ClaimsPrincipal user, TeamStore store) => store.ListAsync(user.ToCaller()))
            .WithSummary("List teams")
            .WithDescription("Only its members and admins see who is in a team.");
        teams
            .MapGet("{name}", (string name, ClaimsPrincipal user, TeamStore store) =>
                store.GetAsync(user.ToCaller(), name)
            )
            .WithSummary("Read a team");
        teams
            .MapPut("{name}", async (string name, HttpContext context, TeamStore store) =>
            {
                var caller = context.User.ToCaller();
                var body = await context.Request.ReadJsonAsync<TeamMembersBody>();
                await store.SaveAsync(caller, body.ToDefinition(name));
                return await store.GetAsync(caller, name);
            })
            .WithSummary("Make a team, or replace its members and groups")
            .AcceptsJson<TeamMembersBody>("""{"members": [], "groups": ["data-engineers"]}""");
        teams
            .MapDelete("{name}", async (string name, ClaimsPrincipal user, TeamStore store) =>
            {
                await store.DeleteAsync(user.ToCaller(), name);
                return TypedResults.NoContent();
            })
            .WithSummary("Delete a team");
    }
}
