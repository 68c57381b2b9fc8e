using System.Globalization;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using Portal.E2E.Support;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Shell;

/// <summary>Double clicks, the keyboard, quick hands and restarts.</summary>
public sealed class EverydayUseTests(SharedServices shared)
{
    [Fact]
    public async Task The_dashboard_leads_with_own_work_and_the_search_finds_only_what_one_may_see()
    {
        await using var server = await PortalProcess.StartAsync();
        var request = ApiClient.Bash("exit 3");
        request["name"] = "Nightly load";
        await server.Api.EndOfAsync(await server.Api.SubmitAsync(request));
        var schedule = new { cron = "0 2 * * *", zone = "UTC" };
        await server.Api.PutAsJsonAsync(
            "api/portal/saved-jobs/fine",
            new
            {
                name = "Nightly report",
                request,
                schedule,
            }
        );
        request["commandCriteria"] = new JsonArray("type:gone");
        await server.Api.PutAsJsonAsync(
            "api/portal/saved-jobs/broken",
            new
            {
                name = "Weekly report",
                request,
                schedule,
            }
        );
        var waiting = ApiClient.Bash(ApiClient.Gate);
        waiting["name"] = "Slow import";
        await server.Api.SubmitAsync(waiting);
        await using var visit = await shared.SignInAsync(server);
        var page = visit.Page;

        await Expect(page.Locator(".own-work li"))
            .ToContainTextAsync([
                new Regex("Nightly load.*Exit code 3", RegexOptions.Singleline),
                new Regex("Slow import"),
                new Regex("Weekly report.*It would not start", RegexOptions.Singleline),
                new Regex("Nightly report"),
            ]);

        await page.Keyboard.PressAsync("Control+k");
        await Expect(page.GetByLabel("Name or id")).ToBeFocusedAsync();
        await page.Keyboard.TypeAsync("night");
        await Expect(page.Locator(".quick-search a > :first-child"))
            .ToHaveTextAsync(["Nightly report", "Nightly load"]);
        foreach (var key in (string[])["ArrowDown", "ArrowDown", "Enter"])
            await page.Keyboard.PressAsync(key);

        await Expect(page.Locator(".job-failure")).ToContainTextAsync("It printed nothing.");

        await Expect(visit.Link("Tokens")).ToBeHiddenAsync();
        await visit.Button("Toggle Access").ClickAsync();
        await visit.Link("Tokens").ClickAsync();
        await visit.Field("Name").FillAsync("theirs");
        await visit.Field("User").FillAsync("a-runner");
        await visit.Button("Make token").ClickAsync();
        var token = await page.GetByLabel("Token", new() { Exact = true }).InnerTextAsync();
        await using var runner = await shared.VisitAsync(server);
        await runner.Page.GotoAsync($"signin?token={token}");
        await Expect(runner.Page.Locator(".app-drawer a"))
            .ToHaveTextAsync(["Dashboard", "Workflows", "Jobs", "Files", "Usage", "Teams", "Tokens"]);
        await runner.Button("Search Portal").ClickAsync();
        await runner.Page.GetByLabel("Name or id").FillAsync("l");
        await Expect(runner.Page.Locator(".quick-search [role=status]")).Not.ToBeEmptyAsync();
        await Expect(runner.Page.Locator(".quick-search"))
            .Not.ToContainTextAsync(new Regex("Nightly|Weekly|Clusters|Commands"));

        await visit.Button("Revoke theirs").ClickAsync();
        await visit.Button("Revoke").ClickAsync();
        await Expect(page.Locator(".new-token")).ToHaveCountAsync(0);
        Assert.Empty(visit.Errors);
    }

    [Fact]
    public async Task A_double_click_counts_once_and_a_form_is_saved_and_checked_by_keyboard()
    {
        await using var server = await PortalProcess.StartAsync();
        await using var visit = await shared.SignInAsync(server, "clusters/local");
        var page = visit.Page;
        var rows = page.Locator("[data-pane=list] .list-row");
        await Expect(rows).ToHaveCountAsync(2);

        await DoubleClickAsync(rows.First.Locator("[data-action=Remove]"), () => Expect(rows).ToHaveCountAsync(1));
        await visit.Button("Save list").PressAsync("Enter");
        await Expect(page.GetByText("Saved the list.")).ToBeVisibleAsync();
        await Expect(rows).ToHaveCountAsync(1);
        await Expect(page.Locator(".list-footer")).ToBeFocusedAsync();

        await page.GotoAsync("applications/-/new");
        await visit.Field("Name").FillAsync("Tools");
        await page.Locator("#field-setupFile").FillAsync("setup.sh");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Locator("#field-setupFile-notes")).ToContainTextAsync("No job could fetch setup.sh");
        await page.Locator("#field-setupFile").FillAsync("/opt/setup.sh");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Locator("h1")).ToHaveTextAsync("Tools");

        await page.GotoAsync("commands/bash/edit");
        var criteria = page.GetByLabel("Cluster tags");
        await visit.Button("Add a criterion").ClickAsync();
        await visit.Button("Add a criterion").ClickAsync();
        await Expect(criteria).ToHaveCountAsync(2);
        await DoubleClickAsync(visit.Button("Remove criterion 1"), () => Expect(criteria).ToHaveCountAsync(1));
        await visit.Button("Add an image").ClickAsync();
        await Expect(visit.Field("Image key")).ToBeVisibleAsync();
        await Expect(criteria).ToHaveCountAsync(1);
        page.Dialog += (_, leave) => leave.AcceptAsync();

        await page.GotoAsync("clusters/local");
        await rows.Locator("[data-action=Remove]").ClickAsync();
        await Expect(rows).ToHaveCountAsync(0);
        await DoubleClickAsync(page.Locator("[data-action=Add]").First, () => Expect(rows).ToHaveCountAsync(1));
        await rows.Locator("[data-action=Remove]").ClickAsync();
        await Expect(rows).ToHaveCountAsync(0);

        await page.GotoAsync("admin");
        var node = page.GetByRole(AriaRole.Table, new() { Name = "Nodes" });
        await DoubleClickAsync(node.GetByRole(AriaRole.Button), () => Expect(node).ToContainTextAsync("Drained"));
        await visit.Link("Dashboard").ClickAsync();
        await Expect(page.GetByText("Every node is drained")).ToBeVisibleAsync();
        Assert.Empty(visit.Errors);

        // As a person's, whose second click comes after the page has changed.
        async Task DoubleClickAsync(ILocator button, Func<Task> changed)
        {
            await button.ClickAsync();
            await changed();
            await page.Mouse.DownAsync(new() { ClickCount = 2 });
            await page.Mouse.UpAsync(new() { ClickCount = 2 });
        }
    }

    [Fact]
    public async Task A_reader_keeps_their_place_over_a_restart_and_reaches_links_and_folders_by_keyboard()
    {
        await using var server = await PortalProcess.StartAsync();
        var id = await server.Api.SubmitAsync(ApiClient.Bash("seq -f 'line %g' 50000; mkdir out; touch out/table"));
        await server.Api.EndOfAsync(id);
        await using var visit = await shared.SignInAsync(server, $"jobs/{id}/log");
        var page = visit.Page;
        await page.Locator("[data-log=query]").FillAsync("line 4999");
        await Expect(page.Locator("[data-log=count]")).ToHaveTextAsync("1 of 11");
        await visit.Field("Go to line").FillAsync("20000");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Locator(".log-chosen")).ToHaveTextAsync("line 20000");
        await page.Locator("[data-log=viewport]").PressAsync("Tab");
        await Expect(page.Locator(".log-chosen a")).ToBeFocusedAsync();

        await server.StartAgainAsync();

        await Expect(page.Locator("[data-log=count]")).ToHaveTextAsync("– of 11");
        await Expect(page.GetByText("line 20000", new() { Exact = true })).ToBeInViewportAsync();

        await page.GotoAsync($"jobs/{id}");
        await page.GetByRole(AriaRole.Tab, new() { Name = "Files" }).ClickAsync();
        await page.Locator(".files-folder", new() { HasText = "out" }).PressAsync("Enter");
        await Expect(page.Locator(".files-file", new() { HasText = "table" })).ToBeFocusedAsync();
    }

    [Fact]
    public async Task The_list_knows_today_and_exports_what_was_just_typed()
    {
        var server = await shared.ServerAsync();
        var request = ApiClient.Bash("true");
        request["name"] = "zyzzyva";
        await server.Api.SubmitAsync(request);
        await server.Api.SubmitAsync(ApiClient.Bash("true"));
        await using var visit = await shared.SignInAsync(server, "jobs", new() { TimezoneId = "Asia/Kolkata" });
        var page = visit.Page;

        await page.GetByLabel("Search by name or id").FillAsync("zyzzyva");
        var export = await page.RunAndWaitForDownloadAsync(() => visit.Button("Export CSV").ClickAsync());
        Assert.Equal(2, (await File.ReadAllLinesAsync(await export.PathAsync())).Length);

        await page.GetByLabel("Submitted", new() { Exact = true }).SelectOptionAsync("Today");
        await Expect(page).ToHaveURLAsync(new Regex(@"from=\d+"));
        var from = DateTimeOffset.FromUnixTimeMilliseconds(
            long.Parse(Regex.Match(page.Url, @"from=(\d+)").Groups[1].Value, CultureInfo.InvariantCulture)
        );
        Assert.Equal(new TimeSpan(18, 30, 0), from.TimeOfDay);
        await Expect(page.GetByLabel("Submitted", new() { Exact = true })).ToHaveValueAsync("today");
        Assert.Empty(visit.Errors);
    }

    [Theory]
    [InlineData("a%2Fb")]
    [InlineData("c%2fd")]
    public async Task An_id_that_looks_like_an_escaped_slash_has_its_page(string id)
    {
        var server = await shared.ServerAsync();
        var request = ApiClient.Bash("true");
        request["id"] = id;
        request["name"] = "slashed";
        await server.Api.PostAsJsonAsync("api/v3/jobs", request);
        await server.Api.PostAsJsonAsync(
            "api/v3/applications",
            new
            {
                id,
                name = "slashed",
                user = "admin",
                version = "1",
                status = "ACTIVE",
            }
        );
        await using var visit = await shared.SignInAsync(server);

        foreach (var section in (string[])["jobs", "applications"])
        {
            await visit.Page.GotoAsync($"{section}/{Uri.EscapeDataString(id)}");
            await Expect(visit.Page.Locator("h1")).ToHaveTextAsync("slashed");
        }
    }
}
