using Microsoft.EntityFrameworkCore;
using Portal.Core.Access;
using Portal.Core.Audit;
using Portal.Core.Auth;
using Portal.Core.Persistence;
using Portal.Core.Secrets;

namespace Portal.Core.Teams;

/// <summary>A team as an admin writes it.</summary>
/// <param name="Members">The names of accounts.</param>
/// <param name="Groups">The provider's groups.</param>
internal sealed record TeamDefinition(string Name, IReadOnlyList<string> Members, IReadOnlyList<string> Groups);

/// <summary>The desired state of some teams. Applying it is idempotent.</summary>
/// <param name="Prune">Whether to delete the teams that are not declared.</param>
internal sealed record TeamDeclaration(IReadOnlyList<TeamDefinition> Teams, bool Prune = false)
{
    public const int MaxNameLength = 64;

    private const string AuditKind = "team";

    /// <summary>Makes the changes in a unit of work, and saves nothing.</summary>
    /// <returns>The changes, as audit events.</returns>
    public async Task<List<AuditEvent>> ApplyToAsync(PortalDb db)
    {
        Validate();
        var accounts = await FindMembersAsync(db);
        var stored = await db.Set<Team>()
            .AsTracking()
            .Include(team => team.Members)
            .Include(team => team.Groups)
            .AsSplitQuery()
            .ToDictionaryAsync(team => team.FoldedName);

        var changes = new List<AuditEvent>();
        foreach (var definition in Teams)
        {
            stored.Remove(Account.Fold(definition.Name), out var team);
            var members = definition.Members.Select(name => accounts[Account.Fold(name)]).Distinct().ToList();
            if (await ChangeAsync(db, team, definition, members) is { } change)
                changes.Add(change);
        }

        foreach (var undeclared in stored.Values.Where(_ => Prune))
            changes.Add(await DeleteAsync(db, undeclared));

        return changes;
    }

    /// <param name="team">With its members and groups.</param>
    public static async Task<AuditEvent> DeleteAsync(PortalDb db, Team team)
    {
        var secrets = await db.Set<Secret>()
            .Where(secret => secret.TeamKey == team.Key)
            .OrderBy(secret => secret.Name)
            .Select(secret => secret.Name)
            .ToListAsync();
        if (secrets.Count > 0)
        {
            throw new PortalException(
                Refusal.Conflict,
                $"The team `{team.Name}` has secrets, which would be lost: delete {Wording.SomeValues(secrets)} first."
            );
        }

        var before = await FieldsOfAsync(db, team);
        db.Remove(team);
        return new AuditEvent("deleted", AuditKind, team.Name) { Before = before };
    }

    private static async Task<AuditEvent?> ChangeAsync(
        PortalDb db,
        Team? team,
        TeamDefinition definition,
        List<Account> members
    )
    {
        var before = team is null ? null : await FieldsOfAsync(db, team);
        var after = new Fields(Sorted(members.Select(member => member.Name)), Sorted(definition.Groups));
        team ??= db.Add(new Team(definition.Name)).Entity;
        Replace(team.Members, [.. members.Select(member => new TeamMember(team.Key, member.Key))]);
        Replace(team.Groups, [.. after.Groups.Select(group => new TeamGroup(team.Key, group))]);

        var isSame =
            before is not null
            && before.Members.SequenceEqual(after.Members)
            && before.Groups.SequenceEqual(after.Groups);
        return isSame
            ? null
            : new AuditEvent(before is null ? "created" : "changed", AuditKind, team.Name)
            {
                Before = before,
                After = after,
            };
    }

    /// <summary>Keeps the rows that stay, since EF Core tracks them by reference.</summary>
    private static void Replace<T>(List<T> rows, HashSet<T> wanted)
    {
        rows.RemoveAll(row => !wanted.Remove(row));
        rows.AddRange(wanted);
    }

    private static async Task<Fields> FieldsOfAsync(PortalDb db, Team team)
    {
        var members = await db.LoadGranteesAsync(team.Members.ConvertAll(member => member.AccountKey));
        return new Fields(
            Sorted(members.Select(member => member.Name)),
            Sorted(team.Groups.Select(group => group.Name))
        );
    }

    private static List<string> Sorted(IEnumerable<string> names) =>
        [.. names.Distinct().Order(StringComparer.Ordinal)];

    private static bool IsName(string name) =>
        name is [var first, ..]
        && name.Length <= MaxNameLength
        && char.IsLetterOrDigit(first)
        && name.All(character => char.IsLetterOrDigit(character) || character is '-' or '_' or '.');

    private void Validate()
    {
        var problems = new Problems();
        problems.Count("teams", Teams.Count);
        var seen = new HashSet<string>();
        foreach (var team in Teams.Take(Limits.ListEntries))
        {
            if (!IsName(team.Name))
            {
                problems.Add(
                    "name",
                    $"{Wording.Quote(team.Name)} cannot name a team: use up to {MaxNameLength} letters, digits, "
                        + "`-`, `_` and `.`, and start with a letter or a digit."
                );
            }
            else if (!seen.Add(Account.Fold(team.Name)))
            {
                problems.Add("name", $"The team `{team.Name}` is given twice: keep one.");
            }

            problems.Entries("members", team.Members, Limits.Name);
            problems.Entries("groups", team.Groups, Limits.Name);
        }

        problems.ThrowIfAny();
    }

    /// <summary>By folded name. A name that nobody holds is refused, since whoever took it later would be in.</summary>
    private async Task<Dictionary<string, Account>> FindMembersAsync(PortalDb db)
    {
        var names = Teams.SelectMany(team => team.Members).DistinctBy(Account.Fold).ToDictionary(Account.Fold);
        var folded = names.Keys.ToList();
        var accounts = await db.Set<Account>()
            .Where(account => EF.Parameter(folded).Contains(account.FoldedName))
            .ToDictionaryAsync(account => account.FoldedName);

        var builtIn = Account.Fold(Caller.BuiltInAdmin.Name);
        if (names.ContainsKey(builtIn) && !accounts.ContainsKey(builtIn))
            accounts[builtIn] = await Accounts.GetOwnAsync(db, Caller.BuiltInAdmin);

        var problems = new Problems();
        foreach (var unknown in folded.Except(accounts.Keys).Take(10))
            problems.Add("members", AccountNames.NoSuchPerson(names[unknown]));

        problems.ThrowIfAny();
        return accounts;
    }

    private sealed record Fields(List<string> Members, List<string> Groups);
}
