using Microsoft.Extensions.DependencyInjection;
using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Audit;
using Portal.Core.Auth;
using Portal.Core.Jobs;
using Portal.Core.Registry;
using Portal.Core.Teams;
using Portal.Tests.Support;
using static Portal.Tests.Support.TestPeople;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Teams;

public sealed class TeamTests
{
    [Fact]
    public async Task A_team_holds_its_named_members_and_its_groups_and_only_they_see_who_is_in_it()
    {
        await using var portal = await StartAsync();
        await portal.SignInAsync("ann");
        await portal.SetTeamAsync("Data", ["ANN"], "engineers");
        var ann = await portal.SignInAsync("ann");
        var bob = await portal.SignInAsync("bob", Role.Runner, "engineers");
        var eve = await portal.SignInAsync("eve", Role.Analyst, "Engineers");
        var store = portal.Get<TeamStore>();

        Assert.Equal(["Data", "Data", ""], new[] { ann, bob, eve }.Select(TeamsOf));
        Assert.Equivalent(
            new TeamInfo("Data", ["ann"], ["engineers"], ["bob"]),
            await store.GetAsync(bob, "data"),
            strict: true
        );
        Assert.Equal(new TeamInfo("Data", null, null, null), await store.GetAsync(eve, "data"));
        Assert.Equal("", TeamsOf(await portal.SignInAsync("bob", Role.Runner)));
    }

    [Fact]
    public async Task A_token_keeps_its_owners_groups_no_longer_than_their_role()
    {
        var clock = new AheadClock();
        await using var portal = await StartAsync(services =>
            services.AddSingleton<TimeProvider>(clock).AddSingleton(new DefaultRole(Role.Runner))
        );
        var bob = await portal.SignInAsync("bob", Role.Runner, "engineers");
        await portal.SetTeamAsync("by-group", [], "engineers");
        await portal.SetTeamAsync("by-name", ["bob"]);
        var token = await portal.Get<Tokens>().CreateAsync(bob, new TokenRequest("script"));
        var script = bob with { Credential = new TokenCredential(TokenSecrets.Hash(token.Secret)) };

        Assert.Equal("by-group by-name", TeamsOf(await portal.RecheckAsync(script)));
        clock.Ahead = TimeSpan.FromDays(31);
        Assert.Equal("by-name", TeamsOf(await portal.RecheckAsync(script)));
    }

    [Theory]
    [InlineData("data", "nobody", "nobody named `nobody`")]
    [InlineData("da/ta", "ann", "`da/ta` cannot name a team")]
    [InlineData("", "ann", "`` cannot name a team")]
    public async Task Bad_input_is_named_and_changes_nothing(string name, string member, string message)
    {
        await using var portal = await StartAsync();
        await portal.SignInAsync("ann");
        await portal.SetTeamAsync("data", ["ann"], "old");

        Assert.Contains(message, await RefusalAsync(Refusal.Invalid, () => portal.SetTeamAsync(name, [member], "new")));

        var team = Assert.Single(await portal.Get<TeamStore>().ListAsync(Admin));
        Assert.Equal(["ann", "old"], [.. team.Members!, .. team.Groups!]);
    }

    [Fact]
    public async Task Each_change_is_audited_and_saving_the_same_again_is_none()
    {
        await using var portal = await StartAsync();
        await portal.SetTeamAsync("data", ["admin"]);
        await portal.SetTeamAsync("data", ["admin", "Admin"]);
        await portal.SetTeamAsync("data", [], "engineers");
        await portal.Get<TeamStore>().DeleteAsync(Admin, "data");

        var entries = await portal.Get<AuditLog>().SearchAsync(Admin, new AuditFilter { Kind = "team" }, 10);
        Assert.Equal(["deleted", "changed", "created"], entries.Select(entry => entry.Action));
        Assert.Equal(
            ("""{"members":["admin"],"groups":[]}""", """{"members":[],"groups":["engineers"]}"""),
            (entries[1].Before, entries[1].After)
        );
    }

    [Fact]
    public async Task A_file_applies_its_teams_and_resources_together_or_not_at_all()
    {
        await using var portal = await StartAsync();
        await portal.SetTeamAsync("old", []);
        await portal.SetSecretAsync(Admin, "KEY", "a team's value", SecretOwnerKind.Team, "old");
        var store = portal.Get<TeamStore>();
        var registry = portal.Get<RegistryStore>();
        var spare = registry.Current.Get<Cluster>("local") with { Id = "spare" };
        var good = new RegistryDeclaration([new DeclaredResource(spare)], null, Prune: false);
        var bad = new RegistryDeclaration([new DeclaredResource(spare, ["no-such-command"])], null, Prune: false);
        var teams = new TeamDeclaration([new TeamDefinition("data", [], ["engineers"])]);
        async Task<string> StateAsync() =>
            $"{string.Join(' ', (await store.ListAsync(Admin)).Select(team => team.Name))}; {registry.Current.Find<Cluster>("spare")?.Id}";

        await RefusalAsync(Refusal.Invalid, () => store.ApplyAsync(Admin, teams, bad, dryRun: false));
        Assert.Contains(
            "delete `KEY` first",
            await RefusalAsync(Refusal.Conflict, () =>
                store.ApplyAsync(Admin, teams with { Prune = true }, good, dryRun: false)
            )
        );
        Assert.Equal(2, (await store.ApplyAsync(Admin, teams, good, dryRun: true)).Count);
        Assert.Equal("old; ", await StateAsync());

        await store.ApplyAsync(Admin, teams, good, dryRun: false);
        Assert.Equal("data old; spare", await StateAsync());
        Assert.Empty(await store.ApplyAsync(Admin, teams, good, dryRun: false));
    }

    private static string TeamsOf(Caller caller) => string.Join(' ', caller.Teams.Select(team => team.Name));
}
