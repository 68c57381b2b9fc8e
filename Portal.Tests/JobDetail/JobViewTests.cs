using Bunit;
using Bunit.TestDoubles;
using Portal.Components.JobDetail;
using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Testing;
using Portal.Tests.Support;

namespace Portal.Tests.JobDetail;

public sealed class JobViewTests
{
    private static readonly Caller Bob = Caller.Named("bob", Role.Analyst);

    [Fact]
    public async Task A_waiting_job_shows_its_place_and_then_moves_along_its_timeline()
    {
        await using var portal = await TestPortal.StartAsync("Portal:Jobs:MaxRunning=1");
        var blocker = await portal.WaitForAsync(
            await portal.SubmitAsync(TestPortal.Bash(TestPortal.Gate)),
            JobState.Running
        );
        await using var pages = portal.ViewedBy(TestPortal.Admin);

        var view = await ShowAsync(pages, (await portal.SubmitAsync(TestPortal.Bash("exit 3"))).Id);

        Assert.StartsWith(
            "Waiting at place 1 in the queue: the only running slot is in use",
            view.Find("[data-fact=wait]").Words(),
            StringComparison.Ordinal
        );
        Assert.Equal(["Queued"], Steps(view, "[data-reached]"));
        Assert.Equal(["Staging", "Running", "End"], Steps(view, ":not([data-reached])"));

        portal.OpenGate(blocker);
        await view.WaitForAssertionAsync(
            () => Assert.Equal(["Queued", "Staging", "Running", "Failed"], Steps(view, "[data-reached]")),
            Eventually.Timeout
        );
        Assert.Empty(view.FindAll("[data-fact=wait]"));
        Assert.Equal(
            ["clusters/local", "commands/bash"],
            view.FindAll(".facts a").Select(link => link.GetAttribute("href"))
        );
        Assert.Equal("3", view.Find("[data-fact=exit-code]").Words());
    }

    [Fact]
    public async Task A_job_that_wrote_too_much_names_the_limit_that_it_had_and_its_setting()
    {
        await using var portal = await TestPortal.StartAsync("Portal:Jobs:MaxOutputBytes=2048");
        var job = await portal.RunAsync(TestPortal.Bash("head -c 2049 /dev/zero >&2; sleep 600"));
        await portal.StartAgainAsync("Portal:Jobs:MaxOutputBytes=4096");
        await using var pages = portal.ViewedBy(TestPortal.Admin);

        var notice = (await ShowAsync(pages, job.Id)).Find("[data-fact=limit]").Words();

        Assert.StartsWith("stderr passed its limit of 2 KB.", notice, StringComparison.Ordinal);
        Assert.Contains("Portal:Jobs:MaxOutputBytes", notice, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Another_analyst_gets_the_row_and_an_explanation_but_nothing_of_the_request()
    {
        await using var portal = await TestPortal.StartAsync();
        var job = await portal.RunAsync(TestPortal.Bash("echo hunter2") with { Name = "Payroll" });
        await using var pages = portal.ViewedBy(Bob);

        var view = await ShowAsync(pages, job.Id);

        Assert.Equal(("Payroll", "Succeeded"), (view.Find("h1").Words(), view.Find("[data-state]").Words()));
        Assert.StartsWith(
            "This job belongs to admin, and is not shared with you.",
            view.Find(".empty-state").Words(),
            StringComparison.Ordinal
        );
        Assert.DoesNotContain("hunter2", view.Markup, StringComparison.Ordinal);
        Assert.Empty(view.FindAll("button"));
    }

    [Fact]
    public async Task An_analyst_who_may_read_every_job_gets_the_request_but_no_kill()
    {
        await using var portal = await TestPortal.StartAsync("Portal:Auth:AnalystsReadAllJobs=true");
        var job = await portal.SubmitAsync(TestPortal.Bash(TestPortal.Gate));
        await using var pages = portal.ViewedBy(Bob);

        var view = await ShowAsync(pages, job.Id);

        Assert.Contains(TestPortal.Gate, view.Find(".job-request").Words(), StringComparison.Ordinal);
        Assert.Equal(
            ["Save", "Edit and run", "Run again", "Copy link"],
            view.FindAll(".page-actions .mud-button-root").Select(button => button.Words())
        );
    }

    [Fact]
    public async Task A_refused_job_shows_its_nearest_candidates_in_place_of_empty_logs()
    {
        await using var portal = await TestPortal.StartAsync();
        await Assert.ThrowsAsync<PortalException>(() =>
            portal.SubmitAsync(
                TestPortal.Bash("true") with
                {
                    Id = "astray",
                    ClusterCriteria =
                    [
                        ["type:yarn"],
                    ],
                }
            )
        );
        await using var pages = portal.ViewedBy(TestPortal.Admin);

        var view = await ShowAsync(pages, "astray");

        Assert.Equal("local lacks type:yarn", view.Find(".candidate-reason").Words());
        Assert.False(view.HasComponent<Stub<JobLogs>>());
        Assert.Empty(view.FindAll(".timeline"));
    }

    [Fact]
    public async Task An_unknown_id_is_named()
    {
        await using var portal = await TestPortal.StartAsync();
        await using var pages = portal.ViewedBy(Bob);

        Assert.Equal(
            "There is no job with the id nightly.",
            (await ShowAsync(pages, "nightly")).Find(".empty-state p").Words()
        );
    }

    [Fact]
    public void A_step_lasts_until_the_next_and_a_job_that_is_stopping_has_only_its_end_ahead()
    {
        var start = DateTimeOffset.UnixEpoch;
        JobStateChange[] history =
        [
            new(JobState.Queued, "", start),
            new(JobState.Staging, "", start.AddSeconds(5)),
            new(JobState.Stopping, "", start.AddSeconds(7)),
        ];

        Assert.Equal(
            [("Queued", 5), ("Staging", 2), ("Stopping", 3), ("End", null)],
            TimelineStep.Of(history, start.AddSeconds(10)).Select(step => (step.Name, step.Lasted?.Seconds))
        );
    }

    private static IEnumerable<string?> Steps(IRenderedComponent<JobView> view, string which) =>
        view.FindAll($".timeline-step{which}").Select(step => step.GetAttribute("data-step"));

    private static async Task<IRenderedComponent<JobView>> ShowAsync(BunitContext pages, string id)
    {
        pages.ComponentFactories.AddStub<JobLogs>();
        var view = pages.Render<JobView>(parameters => parameters.Add(view => view.Id, id));
        await view.WaitForElementAsync("h1", Eventually.Timeout);
        return view;
    }
}
