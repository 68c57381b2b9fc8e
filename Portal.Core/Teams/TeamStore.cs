using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Audit;
using Portal.Core.Auth;
using Portal.Core.Persistence;
using Portal.Core.Registry;

namespace Portal.Core.Teams;

/// <summary>A team as one caller sees it. The lists are null unless they are in it, or an admin.</summary>
/// <param name="GroupMembers">Those who were in one of its groups at their latest sign-in.</param>
internal sealed record TeamInfo(
    string Name,
    IReadOnlyList<string>? Members,
    IReadOnlyList<string>? Groups,
    IReadOnlyList<string>? GroupMembers
);

/// <summary>Lists and changes teams.</summary>
internal sealed class TeamStore(
    Database database,
    RegistryStore registry,
    RightsWriter writer,
    AdmissionCache cache,
    AuditLog audit
)
{
    /// <summary>Everybody gets every team's name, so that they can share with it.</summary>
    public Task<List<TeamInfo>> ListAsync(Caller caller) =>
        database.ReadAsync(async db =>
        {
            var teams = await WithRows(db.Set<Team>()).OrderBy(team => team.FoldedName).ToListAsync();
            var accounts = await db.Set<Account>().OrderBy(account => account.FoldedName).ToListAsync();
            return teams.ConvertAll(team =>
                caller.IsAdmin || caller.IsIn(team.Key)
                    ? Describe(team, accounts)
                    : new TeamInfo(team.Name, null, null, null)
            );
        });

    public async Task<TeamInfo> GetAsync(Caller caller, string name) =>
        (await ListAsync(caller)).Find(team => Account.Fold(team.Name) == Account.Fold(name))
        ?? throw new PortalException(Refusal.NotFound, TeamQueries.NoSuchTeam(name));

    /// <summary>The built-in admin's credential carries no teams, so this asks the database for an admin.</summary>
    public async Task<IReadOnlyList<Identity>> OwnAsync(Caller caller) =>
        caller.Key == Caller.BuiltInAdmin.Key
            ? await database.ReadAsync(db => db.TeamsOfAsync(caller.Key))
            : caller.Teams;

    /// <summary>The teams whose jobs and secrets the caller has access to: all for an admin, else their own.</summary>
    public async Task<List<Identity>> ReadableAsync(Caller caller) =>
        caller.IsAdmin ? await database.ReadAsync(db => db.Set<Team>().ToIdentitiesAsync()) : [.. caller.Teams];

    /// <summary>Makes the team, or replaces its members and groups.</summary>
    /// <param name="check">Gets the team as it is, or null, in the same transaction. It throws to save nothing.</param>
    public Task SaveAsync(Caller caller, TeamDefinition team, Action<TeamInfo?>? check = null) =>
        WriteAsync(caller, async db =>
        {
            if (check is not null)
            {
                var stored = await WithRows(db.TeamsNamed(team.Name)).SingleOrDefaultAsync();
                check(
                    stored is null
                        ? null
                        : Describe(stored, await db.Set<Account>().OrderBy(account => account.FoldedName).ToListAsync())
                );
            }

            return await new TeamDeclaration([team]).ApplyToAsync(db);
        });

    /// <summary>What was shared with it is no longer, also if a new team takes its name.</summary>
    public Task DeleteAsync(Caller caller, string name) => WriteAsync(caller, async db =>
        {
            var team = await WithRows(db.TeamsNamed(name)).SingleOrDefaultAsync()
                ?? throw new PortalException(Refusal.NotFound, TeamQueries.NoSuchTeam(name));
            return [await TeamDeclaration.DeleteAsync(db, team)];
        });

    /// <summary>Applies the teams and the resources of one file, all or nothing.</summary>
    /// <returns>The changes, as audit events.</returns>
    public async Task<IReadOnlyList<AuditEvent>> ApplyAsync(
        Caller caller,
        TeamDeclaration teams,
        RegistryDeclaration resources,
        bool dryRun
    )
    {
        caller.Require(Role.Admin, "change the registry");
        var teamChanges = await database.ReadAsync(teams.ApplyToAsync);
        if (dryRun || teamChanges.Count == 0)
            return [.. await resources.ApplyAsync(registry, caller, dryRun), .. teamChanges];

        var resourceChanges = await writer.CheckedAsync(caller, checkCaller =>
            resources.ApplyAsync(registry, caller, dryRun: false, alongside: async db =>
            {
                await checkCaller(db);
                await RegistryStore.LockAsync(db);
                teamChanges = await teams.ApplyToAsync(db);
                teamChanges.ForEach(change => audit.Add(db, caller, change));
            })
        );
        cache.Clear();
        return [.. resourceChanges, .. teamChanges];
    }

    private static IQueryable<Team> WithRows(IQueryable<Team> teams) =>
        teams.Include(team => team.Members).Include(team => team.Groups).AsSplitQuery();

    private static TeamInfo Describe(Team team, List<Account> accounts)
    {
        var memberKeys = team.Members.Select(member => member.AccountKey).ToHashSet();
        var groups = team.Groups.Select(group => group.Name).ToHashSet();
        var members = accounts.Where(account => memberKeys.Contains(account.Key));
        var groupMembers = accounts.Where(account => account.Role is not null && groups.Overlaps(account.Groups ?? []));
        return new TeamInfo(
            team.Name,
            [.. members.Select(account => account.Name)],
            [.. groups.Order(StringComparer.Ordinal)],
            [.. groupMembers.Select(account => account.Name)]
        );
    }

    private async Task WriteAsync(Caller caller, Func<PortalDb, Task<List<AuditEvent>>> change)
    {
        caller.Require(Role.Admin, "change teams");
        await writer.WriteAsync(caller, async db =>
        {
            await RegistryStore.LockAsync(db);
            var changes = await change(db);
            changes.ForEach(what => audit.Add(db, caller, what));
            return changes;
        });
        cache.Clear();
    }
}
