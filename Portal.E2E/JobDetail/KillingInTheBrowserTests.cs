using Portal.E2E.Support;
using Portal.Testing;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.JobDetail;

public sealed class KillingInTheBrowserTests(SharedServices shared)
{
    [Fact]
    public async Task Kill_ends_a_job_that_ignores_term_and_has_a_detached_child()
    {
        var server = await shared.ServerAsync();
        var id = await server.Api.SubmitAsync(
            ApiClient.Bash("setsid sleep 600 & trap '' TERM; echo $!; echo $$; sleep 600")
        );
        await using var visit = await shared.SignInAsync(server, $"jobs/{id}");
        await Expect(visit.Page.Locator(".log-line")).ToHaveCountAsync(2);

        await visit.Button("Kill").ClickAsync();
        await visit.Button("Cancel").ClickAsync();
        await Expect(visit.Button("Cancel")).ToHaveCountAsync(0);
        Assert.Equal("RUNNING", await server.Api.StatusAsync(id));

        await visit.Button("Kill").ClickAsync();
        await visit.Button("Kill job").ClickAsync();

        await Expect(visit.JobState).ToHaveTextAsync("Killed");
        Assert.Equal([false, false], Processes.IdsIn(await server.Api.OutputAsync(id)).Select(Processes.IsAlive));
        Assert.Empty(visit.Errors);
    }
}
