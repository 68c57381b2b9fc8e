using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Audit;
using Portal.Core.Auth;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Search;
using Portal.Core.Sharing;
using Portal.Core.Teams;
using Portal.Tests.Support;
using static Portal.Tests.Support.TestPeople;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.Teams;

public sealed class SharingTests : IAsyncLifetime
{
    private TestPortal _portal = null!;
    private Caller _ann = null!;
    private Caller _bob = null!;
    private Caller _rita = null!;

    private JobSharing Sharing => _portal.Get<JobSharing>();

    public async ValueTask InitializeAsync()
    {
        _portal = await StartAsync();
        await _portal.SetTeamAsync("data", [], "engineers");
        _ann = await _portal.SignInAsync("ann");
        _bob = await _portal.SignInAsync("bob");
        _rita = await _portal.SignInAsync("rita", Role.Runner, "engineers");
    }

    public ValueTask DisposeAsync() => _portal.DisposeAsync();

    [Fact]
    public async Task A_reader_reads_until_the_share_ends_and_neither_kills_nor_shares()
    {
        var job = await _portal.SubmitAsync(_ann, Bash(Gate));
        Assert.Contains("belongs to ann", await RefusalAsync(Refusal.Forbidden, () => OpenAsync(_bob, job)));

        await _portal.ShareAsync(_ann, job, "bob", "team:DATA");
        Assert.Equal((job.Id, job.Id), ((await OpenAsync(_bob, job)).Id, (await OpenAsync(_rita, job)).Id));
        await RefusalAsync(Refusal.Forbidden, () => _portal.Get<JobKiller>().KillAsync(_bob, job.Id));
        await RefusalAsync(Refusal.Forbidden, () => _portal.ShareAsync(_rita, job));

        await _portal.ShareAsync(_ann, job, "user:bob");
        await RefusalAsync(Refusal.NotFound, () => OpenAsync(_rita, job));
        var entries = await _portal.Get<AuditLog>().SearchAsync(Admin, new AuditFilter { Subject = job.Id }, 10);
        Assert.Equal(
            ["""{"sharedWith":["user:bob"]}""", """{"sharedWith":["team:data","user:bob"]}"""],
            entries.Select(entry => entry.After)
        );
        Assert.Equal(("unshared", "Removed the team data"), (entries[0].Action, entries[0].Note));
    }

    [Fact]
    public async Task A_new_team_with_an_old_name_gets_none_of_its_jobs()
    {
        var job = await _portal.SubmitAsync(_ann, Bash("true").SharedWith("team:data"));

        await _portal.Get<TeamStore>().DeleteAsync(Admin, "data");
        await _portal.SetTeamAsync("data", ["bob"]);

        var bob = await _portal.RecheckAsync(_bob);
        await RefusalAsync(Refusal.Forbidden, () => OpenAsync(bob, job));
        Assert.Empty(await Sharing.ReadAsync(_ann, job.Id));
    }

    [Fact]
    public async Task A_new_account_with_a_removed_ones_name_gets_nothing_that_was_shared_with_it()
    {
        var eve = await _portal.Get<Accounts>().GetOrAddByNameAsync("eve");
        await Sharing.ChangeDefaultAsync(_ann, _ => ["user:eve"]);
        var alone = await _portal.SubmitAsync(_ann, Bash("true"));
        var withBob = await _portal.SubmitAsync(_ann, Bash("true").SharedWith("user:eve", "user:bob"));

        await _portal.Get<Accounts>().RemoveAsync(Admin, eve.Key);
        var successor = (await _portal.Get<Accounts>().GetOrAddByNameAsync("eve")).As(Role.Runner)!;

        await RefusalAsync(Refusal.NotFound, () => OpenAsync(successor, alone));
        Assert.Equal("", await ListAsync(successor, new()));
        Assert.Equal("user:bob", await ReadersOfAsync(Task.FromResult(withBob)));
        Assert.Empty(await Sharing.ReadDefaultAsync(_ann));
    }

    [Fact]
    public async Task The_list_filters_by_mine_shared_and_team_and_shows_a_runner_what_is_shared()
    {
        await _portal.SubmitAsync(_ann, Bash("true") with { Id = "private" });
        await _portal.SubmitAsync(_ann, Bash("true").SharedWith("team:data", "user:rita") with { Id = "twice" });
        await _portal.SubmitAsync(_ann, Bash("true").SharedWith("user:bob") with { Id = "for-bob" });
        await _portal.SubmitAsync(_bob, Bash("true").SharedWith("team:data") with { Id = "bobs" });
        await _portal.SubmitAsync(Admin, Bash("true").SharedWith("team:data") with { Id = "ritas", User = "rita" });

        Assert.Equal("ritas bobs twice", await ListAsync(_rita, new()));
        Assert.Equal("ritas", await ListAsync(_rita, new() { Ownership = JobOwnership.Mine }));
        Assert.Equal("bobs twice", await ListAsync(_rita, new() { Ownership = JobOwnership.Shared }));
        Assert.Equal("twice", await ListAsync(_rita, new() { Text = "twi" }));
        Assert.Equal("for-bob", await ListAsync(_bob, new() { Ownership = JobOwnership.Shared }));
        Assert.Equal("ritas bobs twice", await ListAsync(Admin, new() { Team = "data" }));
        await RefusalAsync(Refusal.Forbidden, () => ListAsync(_bob, new() { Team = "data" }));
        Assert.Contains(
            "no team `dta`",
            await RefusalAsync(Refusal.Malformed, () => ListAsync(_bob, new() { Team = "dta" }))
        );
    }

    [Fact]
    public async Task A_default_shares_new_jobs_unless_the_request_says_otherwise_and_a_rerun_is_shared_like_its_original()
    {
        var before = await _portal.SubmitAsync(_ann, Bash("true"));
        await Sharing.ChangeDefaultAsync(_ann, _ => ["team:data"]);
        var forBob = await _portal.SubmitAsync(_ann, Bash("true").SharedWith("user:bob"));

        Assert.Equal("team:data", await ReadersOfAsync(_portal.SubmitAsync(_ann, Bash("true"))));
        await _portal.StartAgainAsync();
        var reruns = _portal.Get<JobReruns>();
        Assert.Equal("team:data", await ReadersOfAsync(_portal.SubmitAsync(Admin, Bash("true") with { User = "ann" })));
        Assert.Equal("", await ReadersOfAsync(_portal.SubmitAsync(_ann, Bash("true").SharedWith())));
        Assert.Equal("", await ReadersOfAsync(reruns.RunAgainAsync(_ann, before.Id, JobOrigin.Unknown)));
        Assert.Equal("user:bob", await ReadersOfAsync(reruns.RunAgainAsync(_ann, forBob.Id, JobOrigin.Unknown)));

        // A reader's re-run is their own job.
        await _portal.ShareAsync(_ann, forBob, "user:bob", "team:data");
        Assert.Equal("", await ReadersOfAsync(reruns.RunAgainAsync(_bob, forBob.Id, JobOrigin.Unknown)));
    }

    [Theory]
    [InlineData("team:dta", "no team `dta`")]
    [InlineData("user:bobby", "nobody named `bobby`")]
    [InlineData("group:data", "No person or team is named `group:data`")]
    [InlineData("rita", "write `user:rita` or `team:rita`")]
    public async Task An_unknown_reader_is_named_and_nothing_changes(string reader, string message)
    {
        await _portal.SetTeamAsync("rita", []);
        var job = await _portal.SubmitAsync(_ann, Bash("true").SharedWith("user:bob") with { Id = "only" });

        Assert.Contains(
            message,
            await RefusalAsync(Refusal.Invalid, () => _portal.ShareAsync(_ann, job, "team:data", reader))
        );
        Assert.Contains(
            message,
            await RefusalAsync(Refusal.Invalid, () => _portal.SubmitAsync(_ann, Bash("true").SharedWith(reader)))
        );

        Assert.Equal("user:bob", await ReadersOfAsync(Task.FromResult(job)));
        Assert.Equal("only", await ListAsync(Admin, new()));
    }

    [Fact]
    public async Task Changes_at_the_same_time_are_all_kept_also_while_the_job_ends()
    {
        var job = await _portal.SubmitAsync(_ann, Bash("true"));
        string[] added = ["team:data", "user:bob", "user:rita"];

        await Task.WhenAll(
            added.Select(reader => Task.Run(() => Sharing.ChangeAsync(_ann, job.Id, readers => [.. readers, reader])))
        );

        Assert.Equal(string.Join(' ', added), await ReadersOfAsync(_portal.EndOfAsync(job)));
    }

    private Task<Job> OpenAsync(Caller caller, Job job) =>
        _portal.Get<JobQueries>().OpenWithDetailsAsync(caller, job.Id);

    private async Task<string> ReadersOfAsync(Task<Job> job) =>
        string.Join(' ', (await Sharing.ReadAsync(Admin, (await job).Id)).Select(Grantees.Label));

    private async Task<string> ListAsync(Caller caller, JobFilter filter)
    {
        var page = await _portal
            .Get<JobSearch>()
            .SearchAsync(caller, filter, JobOrder.NewestFirst, new JobSlice(0, 10));
        Assert.Equal(page.Jobs.Count, page.Total);
        return string.Join(' ', page.Jobs.Select(job => job.Id));
    }
}
