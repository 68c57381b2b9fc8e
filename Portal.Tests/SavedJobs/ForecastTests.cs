using Portal.Core;
using Portal.Core.Impact;
using Portal.Core.Jobs;
using Portal.Core.Registry;
using Portal.Core.SavedJobs;
using Portal.Tests.Sequencing;
using Portal.Tests.Support;
using static Portal.Tests.SavedJobs.TestSavedJobs;
using static Portal.Tests.Support.TestPortal;

namespace Portal.Tests.SavedJobs;

/// <summary>Will tonight's run work?</summary>
public sealed class ForecastTests : IAsyncLifetime
{
    private TestPortal _portal = null!;

    public async ValueTask InitializeAsync() => _portal = await TestPortal.StartAsync();

    public ValueTask DisposeAsync() => _portal.DisposeAsync();

    [Fact]
    public async Task It_follows_the_registry_and_the_impact_preview_names_the_saved_jobs_first()
    {
        await _portal.EditRegistryAsync(TestRegistry.AddSpark);
        await _portal.SaveAsync("any", Spark("type:sparksubmit"));
        await _portal.SaveAsync("old", Spark("ver:1.6.1"));
        Assert.Equal((null, "`spark161` on `prod`"), await ForecastAsync("old"));

        var impact = await _portal
            .Get<ImpactPreview>()
            .OfAsync(Admin, registry => registry.Remove<Command>("spark161"));
        await _portal.EditRegistryAsync(registry => registry.Remove<Command>("spark161"));

        Assert.Equal(
            [(ImpactKind.Moved, "any"), (ImpactKind.Refused, "old")],
            impact.SavedJobs.Select(group => (group.Kind, Assert.Single(group.Examples).Id))
        );
        Assert.Equal((null, "`spark200` on `prod`"), await ForecastAsync("any"));
        var refusal = (await ForecastAsync("old")).Refusal;
        Assert.Contains("ver:1.6.1", refusal);
        Assert.Equal(refusal, (await Assert.ThrowsAsync<PortalException>(() => _portal.RunSavedAsync("old"))).Message);

        static SavedJobDefinition Spark(string tag) =>
            Script("") with
            {
                Request = Bash("") with
                {
                    ClusterCriteria =
                    [
                        ["sched:sla"],
                    ],
                    CommandCriteria = [tag],
                },
            };
    }

    [Fact]
    public async Task It_names_a_secret_that_is_missing_or_whose_team_the_owner_has_left()
    {
        await _portal.SignInAsync("ana");
        await _portal.SetTeamAsync("data", ["ana"]);
        await _portal.SaveAsync(
            "load",
            Script("") with
            {
                Request = Bash("true").WithSecrets("data/TOKEN"),
            },
            await _portal.SignInAsync("ana")
        );
        Assert.Contains("TOKEN", (await ForecastAsync("load")).Refusal);

        await _portal.SetSecretAsync(Admin, "TOKEN", "a-long-enough-value", SecretOwnerKind.Team, "data");
        Assert.Null((await ForecastAsync("load")).Refusal);

        await _portal.SetTeamAsync("data", []);
        Assert.Contains("data", (await ForecastAsync("load")).Refusal);
    }

    [Fact]
    public async Task It_names_a_saved_job_before_it_that_is_paused_no_longer_shared_or_never_due_with_it()
    {
        var (ana, ben) = (await _portal.SignInAsync("ana"), await _portal.SignInAsync("ben"));
        var extract = Script("true").At("0 2 1 1 *");
        var load = Script("").Following("extract") with { Request = Bash("true").Needing("job:extract/stdout") };
        await _portal.SaveAsync("extract", extract.Letting("ben", SavedShare.View), ana);
        await _portal.SaveAsync("load", load, ben);
        await _portal.SaveAsync("later", load.At("0 3 1 1 *"), ben);
        Assert.Null((await ForecastAsync("load")).Refusal);
        Assert.Contains("which has no run at", (await ForecastAsync("later")).Refusal);

        await _portal.Get<SavedJobControl>().PauseAsync(ana, "extract");
        Assert.Equal("It runs after `extract`, which is paused.", (await ForecastAsync("load")).Refusal);

        await _portal.SaveAsync("extract", extract, ana);
        Assert.Contains("whose runs ben may not read", (await ForecastAsync("load")).Refusal);
    }

    [Fact]
    public async Task It_names_a_pipeline_that_can_never_get_this_far()
    {
        await _portal.SaveAsync("three", Script("true").At("0 3 1 1 *"));
        await _portal.SaveAsync("five", Script("true").At("0 5 1 1 *"));
        await _portal.SaveAsync("both", Script("true").At("0 3,5 1 1 *"));
        await _portal.SaveAsync("never", Script("true").Following("three", "five"));
        await _portal.SaveAsync("later", Script("true").Following("never"));
        await _portal.SaveAsync("sometimes", Script("true").Following("both", "five"));
        await _portal.SaveAsync("forgetful", Script("") with { Request = Bash("true").Needing("job:five/stdout") });
        var run = await _portal.RunSavedAsync("three");
        await _portal.SaveAsync("pinned", Script("") with { Request = Bash("true").Needing($"job:{run.Id}/stdout") });

        Assert.Contains("which are not due at the same time", (await ForecastAsync("never")).Refusal);
        Assert.Equal(
            "It runs after `never`, whose own next run would not start.",
            (await ForecastAsync("later")).Refusal
        );
        Assert.Null((await ForecastAsync("sometimes")).Refusal);
        Assert.Contains("`five`, which is a saved job", (await ForecastAsync("forgetful")).Refusal);
        Assert.Contains(
            "the same run each time",
            Assert.Single((await _portal.SavedAsync("pinned")).Forecast!.Warnings)
        );
    }

    private async Task<(string? Refusal, string? Route)> ForecastAsync(string id)
    {
        var forecast = (await _portal.SavedAsync(id)).Forecast!;
        return (forecast.Refusal, forecast.Route);
    }
}
