using System.Text.RegularExpressions;
using Microsoft.Playwright;
using Portal.E2E.Outputs;
using Portal.E2E.Support;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Statistics;

public sealed class StatisticsPanelTests(SharedServices services)
{
    [Fact]
    public async Task The_panel_is_live_counts_the_log_behind_it_and_outlasts_the_job()
    {
        var server = await services.ServerAsync();
        await using var job = await SteeredJob.StartAsync(server);
        await using var visit = await services.SignInAsync(server, $"jobs/{job.Id}");
        await new LogPanel(visit).ExpectStateAsync("live");

        await visit.Tab("Statistics").ClickAsync();
        await Expect(Figure("viewers")).ToHaveTextAsync("1");
        await job.RunAsync("printf %2048s");
        foreach (var name in new[] { "printed", "written", "delivered" })
            await Expect(Figure(name)).ToHaveTextAsync("2 KB");

        await Expect(Figure("peak-memory")).ToHaveTextAsync(new Regex(@"^[\d.]+ [KM]B$"));

        await job.EndAsync();
        await Expect(Figure("viewers")).ToHaveTextAsync("0");
        await visit.Page.ReloadAsync();
        await Expect(Figure("delivered")).ToHaveTextAsync("2 KB");
        await Expect(
                visit.Page.GetByRole(AriaRole.Img, new() { NameRegex = new Regex("^(CPU|Memory|Log throughput) over") })
            )
            .ToHaveCountAsync(3);
        Assert.Empty(visit.Errors);

        ILocator Figure(string name) => visit.Page.Locator($"[data-figure={name}]");
    }
}
