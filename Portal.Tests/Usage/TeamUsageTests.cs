using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Auth;
using Portal.Core.Persistence;
using Portal.Core.Teams;
using Portal.Core.Usage;
using Portal.Tests.Support;

namespace Portal.Tests.Usage;

/// <summary>Ann is in data, Bob in data and ops, Cat in ops, and Dan in no team. Each has run one job.</summary>
public sealed class TeamUsageTests : IAsyncLifetime
{
    private static readonly UsageRequest ByUser = new(new DateOnly(2020, 1, 1), new DateOnly(2100, 1, 1));
    private static readonly UsageRequest ByTeam = ByUser with { By = UsageGrouping.Team };

    private TestPortal _portal = null!;

    public async ValueTask InitializeAsync()
    {
        _portal = await TestPortal.StartAsync();
        string[] people = ["ann", "bob", "cat", "dan"];
        foreach (var name in people)
            await _portal.Get<Accounts>().GetOrAddByNameAsync(name);

        await SetTeamAsync("data", "ann", "bob");
        await SetTeamAsync("ops", "bob", "cat");
        await PastJob.StoreAsync(_portal, people.Select(name => new PastJob(name) { User = name }));
        await _portal.Get<UsageCounter>().CatchUpAsync(CancellationToken.None);
    }

    public ValueTask DisposeAsync() => _portal.DisposeAsync();

    [Fact]
    public async Task People_see_their_own_and_their_teams_and_an_admin_sees_all()
    {
        Assert.Equal("2 in all; ann 1, bob 1", await SeenByAsync("ann", ByUser));
        Assert.Equal("3 in all; ann 1, bob 1, cat 1", await SeenByAsync("bob", ByUser));
        Assert.Equal("1 in all; dan 1", await SeenByAsync("dan", ByUser));
        Assert.Equal("4 in all; ann 1, bob 1, cat 1, dan 1", await SeenByAsync("admin", ByUser));

        // Bob's job is ops's too, but Ann is shown no part of that team.
        Assert.Equal("2 in all; data 2", await SeenByAsync("ann", ByTeam));
        Assert.Equal("4 in all; data 2, ops 2, none 1", await SeenByAsync("admin", ByTeam));
    }

    [Fact]
    public async Task A_filter_narrows_what_somebody_sees_and_never_widens_it()
    {
        Assert.Equal("2 in all; bob 1, cat 1", await SeenByAsync("bob", ByUser with { Team = "OPS" }));
        Assert.Equal("2 in all; ops 2", await SeenByAsync("admin", ByTeam with { Team = "ops" }));
        Assert.Equal("0 in all; ", await SeenByAsync("ann", ByUser with { User = "cat" }));

        var refusal = await Assert.ThrowsAsync<PortalException>(() => SeenByAsync("ann", ByUser with { Team = "ops" }));
        Assert.StartsWith("You are in no team named `ops`", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Jobs_stay_with_the_teams_that_they_were_counted_for()
    {
        await SetTeamAsync("data", "bob", "dan");

        Assert.Equal("1 in all; data (your own jobs) 1", await SeenByAsync("ann", ByTeam));
        Assert.Equal("3 in all; data 2, none 1", await SeenByAsync("dan", ByTeam));

        await _portal.Get<TeamStore>().DeleteAsync(TestPortal.Admin, "ops");
        await SetTeamAsync("ops", "ann");

        Assert.Equal("1 in all; ann 1", await SeenByAsync("ann", ByUser));
        Assert.Equal("4 in all; data 2, ops (deleted) 2, none 1", await SeenByAsync("admin", ByTeam));
    }

    private Task SetTeamAsync(string name, params string[] members) =>
        _portal.Get<TeamStore>().SaveAsync(TestPortal.Admin, new TeamDefinition(name, members, []));

    private async Task<string> SeenByAsync(string name, UsageRequest request)
    {
        var caller = Caller.Named(name, name == "admin" ? Role.Admin : Role.Analyst);
        var teams = await _portal.Get<Database>().ReadAsync(db => db.TeamsOfAsync(caller.Key));
        var report = await _portal.Get<UsageQueries>().ReadAsync(caller with { Teams = teams }, request);
        var lines = report.Lines.Select(line => $"{line.Name ?? "none"} {line.Figures.Jobs}");
        return $"{report.Total.Jobs} in all; {string.Join(", ", lines)}";
    }
}
