using System.Net;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using Portal.E2E.Support;

namespace Portal.E2E.Shell;

public sealed partial class EveryPageTests(SharedServices shared)
{
    /// <summary>A folder that gets a picture of every page at both widths and in both themes, for a person to look through.</summary>
    private static readonly string? Screenshots = Environment.GetEnvironmentVariable("PORTAL_SCREENSHOTS");

    private static readonly (ColorScheme Theme, string Other)[] Themes =
    [
        (ColorScheme.Light, "dark"),
        (ColorScheme.Dark, "light"),
    ];

    [Fact]
    public async Task No_page_has_a_serious_accessibility_fault_in_either_theme_or_logs_an_error_or_overflows_a_phone()
    {
        await using var server = await PortalProcess.StartAsync("--Portal:Jobs:MaxRunning=1");
        var run = await ExampleSite.RunWorkflowAsync(server.Api);
        await ExampleSite.FillAsync(server.Api);
        await using var visit = await shared.VisitAsync(server);
        await visit.Page.GotoAsync("signin");
        var faults = await Accessibility.FaultsAsync(visit.Page, "signin");
        await visit.Page.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Dark });
        faults.AddRange(await Accessibility.FaultsAsync(visit.Page, "signin, dark"));
        await visit.Page.GotoAsync(server.Link);

        foreach (var page in SitePages.All.Append(new($"jobs/{run}", ".workflow-steps li")))
            faults.AddRange(await InspectAsync(visit.Page, page));

        faults.AddRange(visit.Errors);
        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    [Fact]
    public async Task No_kind_of_dialog_has_a_serious_accessibility_fault_in_either_theme()
    {
        await using var server = await PortalProcess.StartAsync("--Portal:Jobs:MaxRunning=1");
        await ExampleSite.FillAsync(server.Api);
        await using var visit = await shared.SignInAsync(server, "tokens");

        // Every plain question is this message box.
        await visit.Button("Revoke Reporting notebook").ClickAsync();
        var faults = await InspectDialogAsync(visit.Page, "message box");

        // An impact has three tones: nothing changes, jobs move, and jobs are refused.
        foreach (
            var (path, action, tone) in ((string, string, string)[])
                [
                    ("clusters/query", "Mark as out of service…", "neutral"),
                    ("commands/spark161", "Mark as deprecated…", "info"),
                    ("clusters/prod", "Delete…", "error"),
                ]
        )
        {
            await visit.Page.GotoAsync(path);
            await visit.Button("More").ClickAsync();
            await visit.Page.GetByText(action).ClickAsync();
            await visit.Page.Locator($"[role=dialog] .impact.notice-{tone}").WaitForAsync();
            faults.AddRange(await InspectDialogAsync(visit.Page, $"{tone} impact"));
        }

        faults.AddRange(visit.Errors);
        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    [Fact]
    public async Task A_cluster_name_of_one_long_word_overflows_no_page_of_a_phone()
    {
        await using var server = await PortalProcess.StartAsync();
        var name = new string('w', 90);
        var cluster = await server.Api.GetJsonAsync("api/v3/clusters/local");
        cluster["name"] = name;
        await server.Api.ExpectAsync(HttpStatusCode.NoContent, HttpMethod.Put, "api/v3/clusters/local", cluster);
        var job = await server.Api.SubmitAsync(ApiClient.Bash("true"));
        await server.Api.EndOfAsync(job);
        await using var visit = await shared.SignInAsync(
            server,
            "",
            new()
            {
                ViewportSize = new() { Width = 390, Height = 900 },
            }
        );

        var tooWide = new List<string>();
        foreach (
            var path in (string[])
                [
                    "",
                    "clusters",
                    "clusters/local",
                    "clusters/local/edit",
                    "clusters/-/ranking",
                    "commands/bash",
                    $"jobs/{job}",
                    $"submit?from={job}",
                ]
        )
        {
            await visit.Page.GotoAsync(path);
            await visit.Page.GetByText(name).First.WaitForAsync(new() { State = WaitForSelectorState.Attached });
            await Accessibility.SettleAsync(visit.Page);
            if (await visit.Page.EvaluateAsync<int>("document.documentElement.scrollWidth") > 390)
                tooWide.Add($"/{path}");
        }

        Assert.Empty(tooWide);
    }

    [Fact]
    public void The_list_of_pages_misses_no_route()
    {
        var routes = Directory
            .EnumerateFiles(
                Path.Combine(PortalProcess.Repository, "Portal/Components"),
                "*.razor",
                SearchOption.AllDirectories
            )
            .SelectMany(file => Route().Matches(File.ReadAllText(file)).Select(match => match.Groups[1].Value))
            .ToList();

        Assert.Contains("submit", routes);
        Assert.All(routes, route =>
            Assert.True(
                SitePages.All.Any(page => Regex.IsMatch(page.Path, $@"^{Parameter().Replace(route, "[^/?]+")}(\?|$)")),
                $"Add a page for the route /{route} to {nameof(SitePages)}."
            )
        );
    }

    private static async Task<List<string>> InspectAsync(IPage browser, SitePage page)
    {
        await ShowAsync(browser, 1440, ColorScheme.Light);
        await browser.GotoAsync(page.Path);
        await browser.Locator(page.Shows).First.WaitForAsync();
        await UnfoldAsync(browser);
        var faults = await Accessibility.FaultsAsync(browser, $"/{page.Path}");

        await ShowAsync(browser, 1440, ColorScheme.Dark);
        await Assertions.Expect(browser.GetByLabel("Switch to the light theme")).ToBeVisibleAsync();
        faults.AddRange(await Accessibility.FaultsAsync(browser, $"/{page.Path}, dark", colorsOnly: true));

        await ShowAsync(browser, 390, ColorScheme.Dark);
        await browser.Locator(".mud-drawer--closed").WaitForAsync(new() { State = WaitForSelectorState.Attached });
        await Accessibility.SettleAsync(browser);
        if (await browser.EvaluateAsync<int>("document.documentElement.scrollWidth") is > 390 and var width)
            faults.Add($"/{page.Path}: {width} pixels wide on a phone");

        if (
            await browser.EvaluateAsync<bool>(
                "[...document.querySelectorAll('.table-scroll')].some(table => table.scrollWidth > table.clientWidth)"
            )
        )
        {
            faults.Add($"/{page.Path}: a table is cut off on a phone");
        }

        await PhotographAsync(browser, page);
        return faults;
    }

    private static async Task<List<string>> InspectDialogAsync(IPage browser, string kind)
    {
        var dialog = browser.GetByRole(AriaRole.Dialog);
        await dialog.WaitForAsync();
        await UnfoldAsync(browser);
        var faults = new List<string>();
        foreach (var (theme, other) in Themes)
        {
            await ShowAsync(browser, 1440, theme);
            await Assertions.Expect(browser.GetByLabel($"Switch to the {other} theme")).ToBeVisibleAsync();
            faults.AddRange(await Accessibility.FaultsAsync(browser, $"{kind}, {theme}", dialog));
        }

        return faults;
    }

    private static async Task UnfoldAsync(IPage browser) =>
        await browser.EvaluateAsync("document.querySelectorAll('details').forEach(folded => folded.open = true)");

    private static async Task ShowAsync(IPage browser, int width, ColorScheme theme)
    {
        await browser.SetViewportSizeAsync(width, 900);
        await browser.EmulateMediaAsync(new() { ColorScheme = theme });
    }

    private static async Task PhotographAsync(IPage browser, SitePage page)
    {
        if (Screenshots is null)
            return;

        var name = string.Concat(page.Path.Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '-'));
        foreach (var width in (int[])[390, 1440])
        {
            foreach (var (theme, other) in Themes)
            {
                await ShowAsync(browser, width, theme);
                await Assertions.Expect(browser.GetByLabel($"Switch to the {other} theme")).ToBeVisibleAsync();
                await Assertions.Expect(browser.Locator(".mud-drawer--open")).ToHaveCountAsync(width == 1440 ? 1 : 0);
                await Accessibility.SettleAsync(browser);
                var path = Path.Combine(Screenshots, $"{width}-{theme}-{name}.png");
                await browser.ScreenshotAsync(new() { Path = path, FullPage = true });
            }
        }
    }

    [GeneratedRegex("^@page \"/(.*)\"", RegexOptions.Multiline)]
    private static partial Regex Route();

    [GeneratedRegex(@"\{[^}]*\}")]
    private static partial Regex Parameter();
}
