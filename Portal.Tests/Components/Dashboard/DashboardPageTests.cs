using Bunit;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Portal.Api.Jobs;
using Portal.Components.Dashboard;
using Portal.Core.Access;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Search;
using Portal.Core.Scheduling;
using Portal.Tests.Support;

namespace Portal.Tests.Components.Dashboard;

public sealed class DashboardPageTests
{
    [Theory]
    [InlineData("")]
    [InlineData("?period=7d")]
    public async Task Each_count_leads_to_a_list_of_exactly_that_many_jobs(string address)
    {
        await using var portal = await TestPortal.StartAsync();
        JobState[] states = [JobState.Succeeded, JobState.Succeeded, JobState.Failed, JobState.Killed, JobState.Failed];
        await PastJob.StoreAsync(
            portal,
            Enumerable
                .Range(1, 200)
                .Select(n => new PastJob($"{n}")
                {
                    Created = DateTimeOffset.UtcNow.AddMinutes(-n * n / 3.0),
                    State = states[n % 5],
                    Cluster = n % 3 == 0 ? "a&b c" : "prod",
                })
        );
        await portal.SubmitAsync(TestPortal.Bash(TestPortal.Gate));
        await using var pages = new PageContext(portal);

        var page = pages.Open<DashboardPage>(address);

        await page.WaitForAssertionAsync(() =>
            Assert.Equal("1", page.Find(".figure.group-running strong").TextContent)
        );
        var links = await page.InvokeAsync(() =>
            page.FindAll(".figure, .cluster-load a, .chart-bars a")
                .Select(link => (Address: link.GetAttribute("href")!, Shown: link.TextContent))
                .ToList()
        );
        Assert.InRange(links.Count, 25, 60);
        foreach (var (link, shown) in links)
        {
            var query = JobListQuery.Parse(new QueryCollection(QueryHelpers.ParseQuery(link["jobs".Length..])));
            var found = await portal
                .Get<JobSearch>()
                .SearchAsync(
                    TestPortal.Admin,
                    query.ToFilter(DateTimeOffset.UtcNow),
                    JobOrder.NewestFirst,
                    new JobSlice(0, 1)
                );
            Assert.Equal(CountIn(shown), found.Total);
        }
    }

    [Fact]
    public async Task An_analyst_is_told_that_the_queue_is_paused_but_not_why_anothers_job_failed()
    {
        await using var portal = await TestPortal.StartAsync();
        await portal.RunAsync(TestPortal.Bash("exit 3"));
        await portal.Get<QueueControl>().PauseAsync(TestPortal.Admin, "Disk swap");
        await using var admin = new PageContext(portal);
        await using var analyst = new PageContext(portal, Caller.Named("ana", Role.Analyst));

        var all = admin.Open<DashboardPage>("");
        var some = analyst.Open<DashboardPage>("");

        Assert.Contains(
            "Exit code 3",
            (await all.WaitForElementAsync(".failures")).TextContent,
            StringComparison.Ordinal
        );
        Assert.DoesNotContain(
            "Exit code",
            (await some.WaitForElementAsync(".failures")).TextContent,
            StringComparison.Ordinal
        );
        Assert.Equal("The queue is paused, so no job starts. Disk swap", some.Find(".notice").TextContent);
    }

    [Theory]
    [InlineData(4, "Try a kill", true)]
    [InlineData(5, "Try a kill", false)]
    [InlineData(1, "Real work", false)]
    public async Task The_examples_come_first_only_for_a_newcomer(int jobs, string name, bool first)
    {
        await using var portal = await TestPortal.StartAsync();
        await PastJob.StoreAsync(
            portal,
            Enumerable.Range(0, jobs).Select(n => new PastJob($"{n}") { User = "admin", Name = name })
        );
        await using var pages = new PageContext(portal);

        var page = pages.Open<DashboardPage>("");

        await page.WaitForAssertionAsync(() =>
            Assert.Equal(
                first ? ["examples", "figures"] : ["figures", "examples"],
                page.FindAll(".examples, .figures").Select(part => part.ClassName)
            )
        );
    }

    [Theory]
    [InlineData(1, 2)]
    [InlineData(7, 8)]
    [InlineData(20, 20)]
    [InlineData(21, 40)]
    [InlineData(1450, 1600)]
    public void The_chart_is_scaled_to_a_round_number(int most, long top) =>
        Assert.Equal(top, OutcomeChart.AxisTop(most));

    // A figure's note holds a period and a share, and a bar holds a count for each outcome.
    private static int CountIn(string text) =>
        text.Split(["last", "now"], StringSplitOptions.None)[0]
            .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
            .Sum(word => int.TryParse(word, out var count) ? count : 0);
}
