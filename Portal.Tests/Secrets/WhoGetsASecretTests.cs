using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Audit;
using Portal.Core.Auth;
using Portal.Core.Jobs;
using Portal.Core.Scheduling;
using Portal.Core.Secrets;
using Portal.Tests.Support;
using static Portal.Tests.Support.TestPeople;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Secrets;

public sealed class WhoGetsASecretTests : IAsyncLifetime
{
    /// <summary>Writes the value to a file, which is not masked.</summary>
    private static readonly JobRequest Reveal = Bash("""printf %s "$DB" > got""");

    private TestPortal _portal = null!;
    private Caller _ann = null!;
    private Caller _bob = null!;

    private SecretStore Store => _portal.Get<SecretStore>();

    public async ValueTask InitializeAsync()
    {
        _portal = await StartAsync();
        await _portal.SetTeamAsync("data", [], "engineers");
        await _portal.SetTeamAsync("sales", [], "sellers");
        _ann = await _portal.SignInAsync("ann", Role.Analyst, "engineers", "sellers");
        _bob = await _portal.SignInAsync("bob");
    }

    public ValueTask DisposeAsync() => _portal.DisposeAsync();

    [Fact]
    public async Task The_nearest_owner_wins_and_two_teams_must_be_told_apart()
    {
        Assert.Equal("", await GotAsync(_ann, Reveal));
        await _portal.SetSecretAsync(Admin, "DB", "the cluster's", SecretOwnerKind.Cluster, "local");
        Assert.Equal("the cluster's", await GotAsync(_ann, Reveal));
        await _portal.StartAgainAsync();
        Assert.Equal("the cluster's", await GotAsync(_ann, Reveal));

        await _portal.SetSecretAsync(Admin, "DB", "the command's", SecretOwnerKind.Command, "bash");
        await _portal.SetSecretAsync(_ann, "DB", "data's value", SecretOwnerKind.Team, "data");
        Assert.Equal("the command's", await GotAsync(_ann, Reveal));
        Assert.Equal("data's value", await GotAsync(_ann, Reveal.WithSecrets("DB")));

        await _portal.SetSecretAsync(_ann, "DB", "sales' value", SecretOwnerKind.Team, "sales");
        Assert.Contains(
            "`data/DB` and `sales/DB`",
            await RefusalAsync(Refusal.Invalid, () => GotAsync(_ann, Reveal.WithSecrets("DB")))
        );

        await _portal.SetSecretAsync(_ann, "DB", "ann's own\nvalue\n");
        Assert.Equal("ann's own\nvalue\n", await GotAsync(_ann, Reveal.WithSecrets("DB")));
        Assert.Equal("sales' value", await GotAsync(_ann, Reveal.WithSecrets("sales/DB")));
    }

    [Theory]
    [InlineData("NONE", false, "There is no secret `NONE` for bob")]
    [InlineData("OWN", false, "There is no secret `OWN` for bob")]
    [InlineData("DB", true, "belongs to the team data, which bob is not in")]
    [InlineData("data/DB", true, "belongs to the team data, which bob is not in")]
    [InlineData("dta/DB", false, "no team `dta`")]
    public async Task A_missing_or_forbidden_secret_shows_in_the_preview_and_is_refused(
        string entry,
        bool isForbidden,
        string message
    )
    {
        await _portal.SetSecretAsync(_ann, "OWN", "ann's own value");
        await _portal.SetSecretAsync(_ann, "DB", "data's value", SecretOwnerKind.Team, "data");
        var request = Reveal.WithSecrets(entry);

        var refusal = await RefusalAsync(isForbidden ? Refusal.Forbidden : Refusal.Invalid, () =>
            _portal.SubmitAsync(_bob, request)
        );

        Assert.Contains(message, refusal);
        Assert.Equal(refusal, (await _portal.Get<JobPlanner>().PreviewAsync(_bob, request)).Refusal?.Message);
    }

    [Fact]
    public async Task A_rerun_by_somebody_else_gets_neither_the_owners_secrets_nor_an_admins()
    {
        await _portal.SetSecretAsync(_ann, "DB", "ann's own value");
        await _portal.SetSecretAsync(Admin, "DB", "the admin's value");
        var job = await _portal.SubmitAsync(_ann, Reveal.WithSecrets("DB").SharedWith("user:bob"));
        Task<Job> RerunAsync(Caller caller) =>
            _portal.Get<JobReruns>().RunAgainAsync(caller, job.Id, JobOrigin.Unknown);

        Assert.Contains("no secret `DB` for bob", await RefusalAsync(Refusal.Invalid, () => RerunAsync(_bob)));
        Assert.Contains(
            "does not get the secret `DB` of ann",
            await RefusalAsync(Refusal.Forbidden, () => RerunAsync(Admin))
        );

        await _portal.SetSecretAsync(_bob, "DB", "bob's own value");
        Assert.Equal("bob's own value", await GotAsync(await RerunAsync(_bob)));
        Assert.Equal("ann's own value", await GotAsync(await RerunAsync(_ann)));
    }

    [Fact]
    public async Task An_admin_who_submits_for_somebody_brings_that_persons_secrets_or_else_their_own()
    {
        await _portal.SetSecretAsync(_ann, "DB", "ann's own value");
        await _portal.SetSecretAsync(Admin, "DB", "the admin's value");

        Assert.Equal("ann's own value", await GotAsync(Admin, Reveal.WithSecrets("DB") with { User = "ann" }));
        Assert.Equal("the admin's value", await GotAsync(Admin, Reveal.WithSecrets("DB") with { User = "etl" }));
    }

    [Fact]
    public async Task A_waiting_job_gets_the_value_and_rights_of_its_launch_and_deleting_names_it()
    {
        await _portal.SetSecretAsync(_ann, "DB", "the first value");
        await _portal.SetSecretAsync(_ann, "GONE", "soon deleted");
        await _portal.SetSecretAsync(_ann, "TEAMS", "data's value", SecretOwnerKind.Team, "data");
        await _portal.Get<QueueControl>().PauseAsync(Admin, null);
        var changed = await _portal.SubmitAsync(_ann, Reveal.WithSecrets("DB"));
        var deleted = await _portal.SubmitAsync(_ann, Reveal.WithSecrets("GONE") with { Id = "needs-it" });
        var left = await _portal.SubmitAsync(_ann, Reveal.WithSecrets("TEAMS"));

        await _portal.SetSecretAsync(_ann, "DB", "the second value");
        Assert.Equal(
            ["1 waiting job cannot start without it: `needs-it`."],
            await Store.DeleteAsync(_ann, new SecretAddress("GONE"))
        );
        await _portal.SetTeamAsync("data", []);
        await _portal.Get<QueueControl>().ResumeAsync(Admin);

        Assert.Equal("the second value", await GotAsync(changed));
        Assert.Contains("`GONE` of ann was deleted", (await _portal.EndOfAsync(deleted)).Message);
        Assert.Contains("ann has left that team", (await _portal.EndOfAsync(left)).Message);
        Assert.Null((await _portal.ReloadAsync(left)).Started);
    }

    [Fact]
    public async Task Only_its_owners_list_and_change_a_secret_and_each_use_and_change_is_audited()
    {
        await _portal.SetSecretAsync(_ann, "DB", "the first value", SecretOwnerKind.Team, "data");
        await _portal.SetSecretAsync(_ann, "DB", "the second value", SecretOwnerKind.Team, "data");
        var job = await _portal.EndOfAsync(await _portal.SubmitAsync(_ann, Reveal.WithSecrets("DB")));
        var address = new SecretAddress("DB", SecretOwnerKind.Team, "data");

        Assert.Empty(await Store.ListAsync(_bob));
        Assert.Equal(job.Id, Assert.Single(await Store.ListAsync(_ann)).LastJobId);
        await RefusalAsync(Refusal.Forbidden, () => Store.SetAsync(_bob, address, "bob's value"));
        await RefusalAsync(Refusal.Forbidden, () => Store.DeleteAsync(_bob, address));
        await RefusalAsync(Refusal.Forbidden, () =>
            Store.DeleteAsync(_bob, new SecretAddress("DB", SecretOwnerKind.Person, "ann"))
        );
        await RefusalAsync(Refusal.Forbidden, () =>
            _portal.SetSecretAsync(_ann, "DB", "a value", SecretOwnerKind.Cluster, "local")
        );
        Assert.Contains(job.Id, Assert.Single(await Store.DeleteAsync(Admin, address)));

        var entries = await _portal
            .Get<AuditLog>()
            .SearchAsync(Admin, new AuditFilter { Kind = "secret", Subject = "DB" }, 10);
        Assert.Equal(
            ["admin deleted", "ann used", "ann changed", "ann created"],
            entries.Select(entry => $"{entry.User} {entry.Action}")
        );
    }

    [Fact]
    public async Task A_page_that_still_shows_a_team_cannot_change_its_secrets_after_leaving_it()
    {
        await _portal.SetTeamAsync("data", []);

        await RefusalAsync(Refusal.Forbidden, () =>
            _portal.SetSecretAsync(_ann, "DB", "a late value", SecretOwnerKind.Team, "data")
        );
        Assert.Empty(await Store.ListAsync(Admin));
    }

    [Fact]
    public async Task Removing_an_account_removes_its_secrets()
    {
        await _portal.SetSecretAsync(_bob, "DB", "bob's own value");

        await _portal.Get<Accounts>().RemoveAsync(Admin, _bob.Key);

        Assert.Empty(await Store.ListAsync(await _portal.SignInAsync("bob")));
    }

    [Theory]
    [InlineData("PATH", "a good value", "`PATH` is reserved")]
    [InlineData("db-password", "a good value", "`db-password` cannot name a variable")]
    [InlineData("DB", " \n", "The value of `DB` is empty")]
    [InlineData("DB", "a\0b", "NUL")]
    [InlineData("DB", null, "has 65,537 bytes, and may have 65,536")]
    public async Task Bad_input_is_named_and_changes_nothing(string name, string? value, string message)
    {
        await _portal.SetSecretAsync(_ann, "DB", "the first value");

        var refusal = await RefusalAsync(Refusal.Invalid, () =>
            _portal.SetSecretAsync(_ann, name, value ?? $"é{new string('x', 65_535)}")
        );

        Assert.Contains(message, refusal);
        Assert.Single(await Store.ListAsync(_ann));
        Assert.Equal("the first value", await GotAsync(_ann, Reveal.WithSecrets("DB")));
    }

    [Fact]
    public async Task A_short_value_is_set_with_a_warning()
    {
        Assert.Contains(
            "too short to mask usefully",
            Assert.Single((await _portal.SetSecretAsync(_ann, "PIN", "1234567")).Warnings)
        );
        Assert.Empty((await _portal.SetSecretAsync(_ann, "PIN", "12345678")).Warnings);
    }

    private async Task<string> GotAsync(Caller caller, JobRequest request) =>
        await GotAsync(await _portal.SubmitAsync(caller, request));

    private async Task<string> GotAsync(Job job)
    {
        job = await _portal.EndOfAsync(job);
        Assert.True(job.State == JobState.Succeeded, $"{job} {_portal.Read(job, JobDirectories.SetupLog)}");
        return _portal.Read(job, "got");
    }
}
