using Microsoft.EntityFrameworkCore;
using Portal.Core.Persistence;

namespace Portal.Core.Access;

/// <summary>
/// The people and teams that something is shared with. They are written as <c>user:bob</c> and <c>team:data</c>, and
/// stored by key.
/// </summary>
internal static class Grantees
{
    public const string Field = "share";
    public const int MaxCount = 100;

    private const string UserPrefix = "user:";
    private const string TeamPrefix = "team:";

    public static bool IsTeam(this Identity grantee) =>
        grantee.Key.StartsWith(Team.KeyPrefix, StringComparison.Ordinal);

    public static string Label(this Identity grantee) => (grantee.IsTeam() ? TeamPrefix : UserPrefix) + grantee.Name;

    /// <summary>Whether a name, with its prefix or without, means the reader that has this label.</summary>
    public static bool IsMeant(string label, string name) =>
        name.Equals(label, StringComparison.OrdinalIgnoreCase)
        || name.Equals(label.Split(':', 2)[^1], StringComparison.OrdinalIgnoreCase);

    /// <summary>For messages, such as "the team data".</summary>
    public static string Mention(this Identity grantee) => grantee.IsTeam() ? $"the team {grantee.Name}" : grantee.Name;

    /// <summary>A name without a prefix is accepted, unless both a person and a team have it.</summary>
    /// <exception cref="PortalException">Names each entry that stands for nobody.</exception>
    public static async Task<List<Identity>> ResolveGranteesAsync(this PortalDb db, IReadOnlyList<string> labels)
    {
        var problems = new Problems();
        if (problems.Count(Field, labels.Count, MaxCount))
            problems.Entries(Field, labels, Limits.Uri);

        problems.ThrowIfAny();

        var grantees = new List<Identity>();
        foreach (var label in labels)
        {
            if (await FindAsync(db, label.Trim(), problems) is { } grantee)
                grantees.Add(grantee);
        }

        problems.ThrowIfAny();
        return [.. grantees.Distinct()];
    }

    /// <summary>Under their present names, teams first. Those that were deleted are left out.</summary>
    public static async Task<List<Identity>> LoadGranteesAsync(this PortalDb db, IReadOnlyList<string>? keys)
    {
        if (keys is not [_, ..])
            return [];

        var teams = db.Set<Team>().Where(team => keys.Contains(team.Key));
        var people = db.Set<Account>().Where(account => keys.Contains(account.Key));
        return [.. await teams.ToIdentitiesAsync(), .. await people.ToIdentitiesAsync()];
    }

    public static Task<List<Identity>> ToIdentitiesAsync(this IQueryable<Team> teams) =>
        teams.OrderBy(team => team.FoldedName).Select(team => new Identity(team.Key, team.Name)).ToListAsync();

    public static Task<List<Identity>> ToIdentitiesAsync(this IQueryable<Account> accounts) =>
        accounts
            .OrderBy(account => account.FoldedName)
            .Select(account => new Identity(account.Key, account.Name))
            .ToListAsync();

    private static async Task<Identity?> FindAsync(PortalDb db, string label, Problems problems)
    {
        var isTeam = label.StartsWith(TeamPrefix, StringComparison.OrdinalIgnoreCase);
        var isUser = label.StartsWith(UserPrefix, StringComparison.OrdinalIgnoreCase);
        var name = isTeam || isUser ? label.Split(':', 2)[1].Trim() : label;
        var team = isUser ? null : await db.TeamsNamed(name).SingleOrDefaultAsync();
        var account = isTeam ? null : await db.FindAccountByNameAsync(name);

        if (team is not null && account is not null)
            problems.Add(Field, $"A person and a team are named `{name}`: write `user:{name}` or `team:{name}`.");
        else if (team is not null)
            return new Identity(team.Key, team.Name);
        else if (account is not null)
            return new Identity(account.Key, account.Name);
        else if (name.Length == 0)
            problems.Add(Field, "A reader's name is empty: write `user:NAME` or `team:NAME`.");
        else if (isTeam)
            problems.Add(Field, TeamQueries.NoSuchTeam(name));
        else if (isUser)
            problems.Add(Field, AccountNames.NoSuchPerson(name));
        else
            problems.Add(Field, $"No person or team is named {Wording.Quote(name)}: write `user:NAME` or `team:NAME`.");

        return null;
    }
}
