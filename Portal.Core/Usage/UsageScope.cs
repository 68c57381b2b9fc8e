using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Persistence;

namespace Portal.Core.Usage;

/// <summary>
/// The rows that a report covers: those in its range and filters that the caller may see. An admin sees all. Anybody
/// else sees their own, and those that were counted for a team that they are in now.
/// </summary>
/// <param name="Teams">The teams whose usage the caller may see whole.</param>
/// <param name="ChosenTeam">Null unless the request names one.</param>
internal sealed record UsageScope(IQueryable<UsageRow> Rows, IReadOnlyList<Identity> Teams, Identity? ChosenTeam)
{
    public static async Task<UsageScope> OfAsync(PortalDb db, Caller caller, UsageRequest request)
    {
        var teams = caller.IsAdmin ? await db.Set<Team>().ToIdentitiesAsync() : caller.Teams;
        var chosenTeam = request.Team is { } teamName ? FindTeam(caller, teams, teamName) : null;

        var rows = db.Set<UsageRow>().Where(row => row.Day >= request.From && row.Day <= request.To);
        if (chosenTeam is not null)
        {
            var values = await ValuesWithAnyAsync(rows, [chosenTeam]);
            rows = rows.Where(row => values.Contains(row.Teams));
        }
        else if (!caller.IsAdmin)
        {
            var values = await ValuesWithAnyAsync(rows, teams);
            rows = rows.Where(row => row.OwnerKey == caller.Key || values.Contains(row.Teams));
        }

        if (request.User is { } userName)
        {
            var owners = await FindOwnersAsync(db, caller, userName);
            rows = rows.Where(row => owners.Contains(row.OwnerKey));
        }

        return new UsageScope(rows, teams, chosenTeam);
    }

    private static Identity FindTeam(Caller caller, IReadOnlyList<Identity> teams, string name) =>
        teams.FirstOrDefault(team => team.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new PortalException(
            Refusal.NotFound,
            caller.IsAdmin
                ? TeamQueries.NoSuchTeam(name)
                : $"You are in no team named {Wording.Quote(name)}: your profile lists yours."
        );

    /// <summary>A name may be an account's, or one under which jobs ran without an account.</summary>
    private static async Task<List<string>> FindOwnersAsync(PortalDb db, Caller caller, string name)
    {
        var folded = Account.Fold(name);
        var keys = await db.Set<Account>()
            .Where(account => account.FoldedName == folded)
            .Select(account => account.Key)
            .Union(db.Set<UsageRow>().Where(row => row.OwnerName == name).Select(row => row.OwnerKey))
            .ToListAsync();
        if (name == caller.Name)
            keys.Add(caller.Key);

        return keys.Count > 0 ? keys : throw new PortalException(Refusal.NotFound, AccountNames.NoSuchPerson(name));
    }

    /// <summary>The values of <see cref="UsageRow.Teams"/> that hold one of these teams.</summary>
    private static async Task<List<string>> ValuesWithAnyAsync(IQueryable<UsageRow> rows, IReadOnlyList<Identity> teams)
    {
        if (teams.Count == 0)
            return [];

        var keys = teams.Select(team => team.Key).ToHashSet();
        var values = await rows.Select(row => row.Teams).Distinct().ToListAsync();
        return values.FindAll(value => UsageRow.ParseTeams(value).Any(team => keys.Contains(team.Key)));
    }
}
