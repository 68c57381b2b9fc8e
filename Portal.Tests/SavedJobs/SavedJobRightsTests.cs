using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.SavedJobs;
using Portal.Tests.Support;
using static Portal.Tests.SavedJobs.TestSavedJobs;
using static Portal.Tests.Support.TestPeople;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.SavedJobs;

public sealed class SavedJobRightsTests : IAsyncLifetime
{
    private const string Password = "correct-horse-battery";

    private static readonly SavedJobDefinition Report = Script("") with
    {
        Request = Bash("echo $word $PASSWORD ${#PASSWORD}").WithSecrets("PASSWORD"),
        Parameters = [new() { Name = "word", Default = "hello" }],
    };

    private TestPortal _portal = null!;
    private Caller _ana = null!;
    private Caller _ben = null!;

    private SavedJobControl Control => _portal.Get<SavedJobControl>();

    public async ValueTask InitializeAsync()
    {
        _portal = await TestPortal.StartAsync();
        _ana = await _portal.SignInAsync("ana");
        _ben = await _portal.SignInAsync("ben");
        await _portal.SetSecretAsync(_ana, "PASSWORD", Password);
    }

    public ValueTask DisposeAsync() => _portal.DisposeAsync();

    [Fact]
    public async Task A_runner_gets_the_result_of_their_own_runs_and_nothing_else()
    {
        await _portal.SignInAsync("rita", Role.Runner);
        await _portal.SetTeamAsync("sales", ["rita"]);
        var rita = await _portal.SignInAsync("rita", Role.Runner);
        await _portal.SaveAsync("report", Report.Letting("team:sales", SavedShare.Run), _ana);
        var owners = await _portal.StartSavedAsync(_ana, "report");
        var queries = _portal.Get<SavedJobQueries>();

        var job = await _portal.EndOfAsync(await _portal.StartSavedAsync(rita, "report", "word=servus"));

        Assert.Equal((JobState.Succeeded, "ana"), (job.State, job.User));
        Assert.Matches($@"^servus \*+ {Password.Length}\n$", _portal.Read(job));
        Assert.Equal(job.Id, (await _portal.Get<JobQueries>().OpenAsync(rita, job.Id)).Id);
        Assert.Equal(["report"], (await queries.ListFormsAsync(rita)).Select(saved => saved.Id));
        var seen = await _portal.SavedAsync("report", rita);
        Assert.Equal([job.Id], seen.Runs.Select(view => view.Run.JobId));
        Assert.Null(seen.Forecast);
        await RefusalAsync(Refusal.NotFound, () => _portal.Get<JobQueries>().OpenAsync(rita, owners.Id));
        await RefusalAsync(Refusal.Forbidden, () => queries.ReadDefinitionAsync(rita, "report"));
        await RefusalAsync(Refusal.Forbidden, () => Control.PauseAsync(rita, "report"));
        await RefusalAsync(Refusal.Forbidden, () => _portal.SaveAsync("own", Script("true"), rita));
    }

    [Fact]
    public async Task Viewers_read_earlier_runs_until_the_share_is_taken_back()
    {
        await _portal.SaveAsync("report", Report, _ana);
        var job = await _portal.EndOfAsync(await _portal.StartSavedAsync(_ana, "report"));
        await RefusalAsync(Refusal.NotFound, () => _portal.SavedAsync("report", _ben));

        await _portal.SaveAsync("report", Report.Letting("ben", SavedShare.View), _ana);
        Assert.Equal(job.Id, (await _portal.Get<JobQueries>().OpenAsync(_ben, job.Id)).Id);
        Assert.Contains(
            "only to view",
            await RefusalAsync(Refusal.Forbidden, () => _portal.StartSavedAsync(_ben, "report"))
        );
        await RefusalAsync(Refusal.Forbidden, () => Control.TakeOverAsync(_ben, "report", null));

        await _portal.SaveAsync("report", Report, _ana);
        await RefusalAsync(Refusal.Forbidden, () => _portal.Get<JobQueries>().OpenAsync(_ben, job.Id));
        Assert.Contains(
            "is taken",
            await RefusalAsync(Refusal.Forbidden, () => _portal.SaveAsync("report", Script("true"), _ben))
        );
    }

    [Fact]
    public async Task An_editor_must_take_it_over_to_change_it_and_it_then_has_only_their_secrets()
    {
        await _portal.SaveAsync("report", Report.Letting("ben", SavedShare.Edit), _ana);
        Assert.Contains(
            "take it over first",
            await RefusalAsync(Refusal.Forbidden, () => _portal.SaveAsync("report", Script("env"), _ben))
        );
        await RefusalAsync(Refusal.Conflict, () => Control.TakeOverAsync(_ben, "report", revision: 7));

        await Control.TakeOverAsync(_ben, "report", revision: 1);

        var taken = await _portal.SavedAsync("report", _ana);
        Assert.Equal(("ben", true, false), (taken.Saved.OwnerName, taken.Rights.TakesOver, taken.Rights.Controls));
        Assert.Contains("`PASSWORD`", taken.Forecast!.Refusal);
    }

    [Fact]
    public async Task An_owner_can_only_offer_it_so_nothing_runs_with_anothers_secrets_unasked()
    {
        await _portal.SignInAsync("rita", Role.Runner);
        await _portal.SaveAsync("report", Report, _ben);
        await RefusalAsync(Refusal.Invalid, () => Control.HandOverAsync(_ben, "report", "rita"));

        Assert.False(await Control.HandOverAsync(_ben, "report", "ana"));
        var offered = (await _portal.SavedAsync("report", _ana)).Saved;
        Assert.Equal((_ben.Key, _ana.Key), (offered.OwnerKey, offered.OfferedTo));

        await Control.TakeOverAsync(_ana, "report", offered.Revision);
        Assert.Equal(JobState.Succeeded, (await _portal.RunSavedAsync("report")).State);
    }

    [Fact]
    public async Task What_an_analyst_wrote_never_runs_with_an_admins_trust()
    {
        await _portal.SaveAsync("report", Script("true"), _ana);

        await Control.TakeOverAsync(Admin, "report", null);
        await _portal.SaveAsync("report", Script("true; true"));
        var copy = await _portal
            .Get<SavedJobStore>()
            .SaveAsync(Admin, null, await _portal.Get<SavedJobDrafts>().OfCopyAsync(Admin, "report"));

        Assert.Equal(Trust.Analyst, (await _portal.RunSavedAsync("report")).Details.Trust);
        Assert.Equal(Trust.Analyst, copy.Saved.Trust);
    }

    [Fact]
    public async Task A_guest_whose_start_is_refused_is_sent_to_the_owner()
    {
        await _portal.SaveAsync("report", Report.Letting("ana", SavedShare.Run), _ben);

        var refused = await Assert.ThrowsAsync<PortalException>(() => _portal.StartSavedAsync(_ana, "report"));

        Assert.Equal("It cannot start as things are now: ask ben, who can see why on its page.", refused.Message);
    }
}
