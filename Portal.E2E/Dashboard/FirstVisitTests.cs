using Portal.E2E.Support;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Dashboard;

public sealed class FirstVisitTests(SharedServices shared)
{
    [Fact]
    public async Task One_click_after_the_printed_link_an_example_is_running_and_its_log_moves()
    {
        var server = await shared.ServerAsync();
        await using var visit = await shared.VisitAsync(server);
        await visit.Page.GotoAsync(server.Link);

        await visit.Page.Locator(".example", new() { HasText = "Watch live progress" }).ClickAsync();

        await Expect(visit.Page.Locator(".log-view")).ToContainTextAsync("1229 primes up to 10000");
        await Expect(visit.Page.Locator(".log-view")).ToContainTextAsync("2262 primes up to 20000");
        Assert.Empty(visit.Errors);
        await server.Api.KillAsync(visit.JobId);
    }
}
