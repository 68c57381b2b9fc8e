using Microsoft.EntityFrameworkCore;
using Portal.Core.Persistence;

namespace Portal.Core.Access;

/// <summary>Finds teams, and says who is in which.</summary>
internal static class TeamQueries
{
    /// <summary>By the admins' lists, and by the groups of the account's latest sign-in.</summary>
    public static async Task<List<Identity>> TeamsOfAsync(this PortalDb db, string accountKey)
    {
        var groups = await db.Set<Account>()
            .Where(account => account.Key == accountKey)
            .Select(account => account.Groups)
            .SingleOrDefaultAsync();
        return await db.TeamsOfAsync(accountKey, groups ?? []);
    }

    /// <param name="groups">The provider's groups that the account counts as being in.</param>
    public static Task<List<Identity>> TeamsOfAsync(
        this PortalDb db,
        string accountKey,
        IReadOnlyList<string> groups
    ) =>
        db.Set<Team>()
            .Where(team =>
                team.Members.Any(member => member.AccountKey == accountKey)
                || team.Groups.Any(group => EF.Parameter(groups).Contains(group.Name))
            )
            .OrderBy(team => team.FoldedName)
            .Select(team => new Identity(team.Key, team.Name))
            .ToListAsync();

    public static IQueryable<Team> TeamsNamed(this PortalDb db, string name)
    {
        var folded = Account.Fold(name);
        return db.Set<Team>().Where(team => team.FoldedName == folded);
    }

    /// <param name="ifUnknown">How to refuse a name that no team has.</param>
    public static async Task<Team> GetTeamAsync(this PortalDb db, string name, Refusal ifUnknown) =>
        await db.TeamsNamed(name).SingleOrDefaultAsync() ?? throw new PortalException(ifUnknown, NoSuchTeam(name));

    public static string NoSuchTeam(string name) =>
        $"There is no team {Wording.Quote(name)}: check its name on the Teams page.";
}
