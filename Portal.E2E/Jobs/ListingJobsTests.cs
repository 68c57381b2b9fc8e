using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using Portal.E2E.Support;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Jobs;

public sealed class ListingJobsTests(SharedServices shared)
{
    /// <summary>Sets this test's jobs apart on the shared server.</summary>
    private readonly string _tag = $"list:{Guid.NewGuid():N}";

    [Fact]
    public async Task Filters_and_the_order_are_kept_in_the_address_through_a_reload_and_back()
    {
        var server = await shared.ServerAsync();
        await RunAsync(
            server,
            ("Daily revenue", "ann", "true"),
            ("Weekly revenue", "bob", "exit 1"),
            ("Churn model", "ann", "exit 1")
        );
        await using var visit = await shared.SignInAsync(server, "jobs");
        var page = visit.Page;

        await page.GetByLabel("Tags", new() { Exact = true }).FillAsync(_tag);
        await Expect(Names(visit)).ToHaveTextAsync(["Churn model", "Weekly revenue", "Daily revenue"]);
        await page.GetByLabel("Search by name or id").PressSequentiallyAsync("reven");
        await Expect(Names(visit)).ToHaveTextAsync(["Weekly revenue", "Daily revenue"]);
        await visit.Button("Job").ClickAsync();
        await Expect(Names(visit)).ToHaveTextAsync(["Daily revenue", "Weekly revenue"]);
        await visit.Button("Failed").ClickAsync();
        await Expect(page).ToHaveURLAsync(new Regex(@"q=reven&state=failed&tag=list.*&sort=name$"));

        await page.ReloadAsync();
        await Expect(Names(visit)).ToHaveTextAsync(["Weekly revenue"]);
        await page.GetByLabel("User", new() { Exact = true }).FillAsync("ann");
        await Expect(page.GetByText("No job matches these filters.")).ToBeVisibleAsync();
        await page.GoBackAsync();
        await Expect(Names(visit)).ToHaveTextAsync(["Weekly revenue"]);
        await Expect(page.GetByLabel("User", new() { Exact = true })).ToHaveValueAsync("");
        Assert.Empty(visit.Errors);
    }

    [Fact]
    public async Task The_next_page_has_the_rest_and_is_kept_through_a_reload()
    {
        var server = await shared.ServerAsync();
        await RunAsync(server, [.. Enumerable.Range(1, 51).Select(number => ($"Part {number}", "ann", "true"))]);
        await using var visit = await shared.SignInAsync(server, $"jobs?tag={_tag}");
        await Expect(visit.Page.Locator(".job-pager")).ToHaveTextAsync("1–50 of 51");

        await visit.Button("Next page").ClickAsync();
        await Expect(visit.Page).ToHaveURLAsync(new Regex("page=2"));
        await visit.Page.ReloadAsync();

        await Expect(Names(visit)).ToHaveTextAsync(["Part 1"]);
        await Expect(visit.Button("Next page")).ToBeDisabledAsync();
    }

    [Fact]
    public async Task Times_are_filtered_in_the_viewers_zone()
    {
        var server = await shared.ServerAsync();
        await RunAsync(server, ("Today", "ann", "true"));
        await using var visit = await shared.SignInAsync(
            server,
            $"jobs?tag={_tag}",
            new() { TimezoneId = "Asia/Kolkata" }
        );
        await Expect(Names(visit)).ToHaveCountAsync(1);

        await visit.Page.GetByLabel("Submitted", new() { Exact = true }).SelectOptionAsync("Between…");
        await visit.Page.GetByLabel("Before").FillAsync("1970-01-01T05:31");

        await Expect(visit.Page).ToHaveURLAsync(new Regex("before=60000$"));
        await Expect(Names(visit)).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task New_jobs_appear_by_themselves_and_several_are_killed_at_once()
    {
        var server = await shared.ServerAsync();
        await using var visit = await shared.SignInAsync(server, $"jobs?tag={_tag}");
        await Expect(visit.Page.GetByText("No job matches these filters.")).ToBeVisibleAsync();
        var ids = await SubmitAsync(
            server,
            ("first", "ann", ApiClient.Gate),
            ("spared", "ann", ApiClient.Gate),
            ("third", "bob", ApiClient.Gate)
        );
        await Expect(visit.Page.Locator("[data-state=Running]")).ToHaveCountAsync(3);

        await visit.Page.GetByLabel("Select all unfinished jobs").CheckAsync();
        await visit.Page.GetByLabel("Select spared").UncheckAsync();
        await Expect(visit.Page.GetByText("2 jobs selected")).ToBeVisibleAsync();
        await visit.Button("Kill").ClickAsync();
        await visit.Button("Kill 2 jobs").ClickAsync();

        await Expect(visit.Page.Locator("tbody [data-state]")).ToHaveTextAsync(["Killed", "Running", "Killed"]);
        await server.Api.KillAsync(ids[1]);
        Assert.Empty(visit.Errors);
    }

    [Fact]
    public async Task The_export_holds_what_the_filters_match_with_formulas_disarmed()
    {
        var server = await shared.ServerAsync();
        var ids = await RunAsync(server, ("=HYPERLINK(\"x\"), größe", "ann", "exit 3"), ("left out", "ann", "true"));
        await using var visit = await shared.SignInAsync(server, $"jobs?tag={_tag}&state=failed");

        var download = await visit.Page.RunAndWaitForDownloadAsync(() => visit.Button("Export CSV").ClickAsync());

        var path = await download.PathAsync();
        var lines = await File.ReadAllLinesAsync(path);
        Assert.Equal([0xEF, 0xBB, 0xBF], (await File.ReadAllBytesAsync(path))[..3]);
        Assert.StartsWith("id,name,state,user,", lines[0], StringComparison.Ordinal);
        Assert.StartsWith(
            $"{ids[0]},\"'=HYPERLINK(\"\"x\"\"), größe\",Failed,ann,",
            Assert.Single(lines[1..]),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task The_link_that_Genies_clients_print_shows_that_job()
    {
        var server = await shared.ServerAsync();
        var ids = await RunAsync(server, ("wanted", "ann", "true"), ("other", "ann", "true"));

        await using var visit = await shared.SignInAsync(server, $"jobs?id={ids[0]}&rowId={ids[0]}");

        await Expect(Names(visit)).ToHaveTextAsync(["wanted"]);
        await visit.Link("wanted").ClickAsync();
        await Expect(visit.JobState).ToHaveTextAsync("Succeeded");
    }

    [Fact]
    public async Task The_dashboard_shows_a_failure_as_it_happens_and_leads_to_it()
    {
        await using var server = await PortalProcess.StartAsync();
        await using var visit = await shared.SignInAsync(server);
        var failed = visit.Page.Locator(".figure", new() { HasText = "Failed" });
        await Expect(failed.Locator("strong")).ToHaveTextAsync("0");

        await RunAsync(server, ("broken", "ann", "exit 7"), ("fine", "ann", "true"));

        await Expect(visit.Page.Locator(".failures")).ToContainTextAsync("Exit code 7");
        await visit.Link("7d").ClickAsync();
        await Expect(failed).ToContainTextAsync(new Regex(@"50%\s*last 7 days"));
        await failed.ClickAsync();
        await Expect(Names(visit)).ToHaveTextAsync(["broken"]);
        Assert.Empty(visit.Errors);
    }

    private static ILocator Names(Visit visit) => visit.Page.Locator(".job-table .main-cell a");

    private async Task<List<string>> SubmitAsync(
        PortalProcess server,
        params (string Name, string User, string Script)[] jobs
    )
    {
        var ids = new List<string>();
        foreach (var (name, user, script) in jobs)
        {
            var request = ApiClient.Bash(script, name);
            request["user"] = user;
            request["tags"] = new JsonArray(_tag);
            ids.Add(await server.Api.SubmitAsync(request));
        }

        return ids;
    }

    private async Task<List<string>> RunAsync(
        PortalProcess server,
        params (string Name, string User, string Script)[] jobs
    )
    {
        var ids = await SubmitAsync(server, jobs);
        foreach (var id in ids)
            await server.Api.EndOfAsync(id);

        return ids;
    }
}
