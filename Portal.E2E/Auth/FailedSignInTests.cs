using System.Net;
using Portal.E2E.Auth.Support;
using Portal.E2E.Support;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Auth;

public sealed class FailedSignInTests(SharedServices shared)
{
    [Fact]
    public async Task Failures_are_audited_up_to_a_limit_past_which_they_get_429_while_a_good_token_still_works()
    {
        await using var server = await PortalProcess.StartAsync("--Portal:Auth:FailuresPerMinute=2");
        using var guesser = new ApiClient(server.Url, "a-wrong-guess");
        await guesser.ExpectAsync(HttpStatusCode.Unauthorized, HttpMethod.Get, "api/v3/jobs");
        await guesser.ExpectAsync(HttpStatusCode.Unauthorized, HttpMethod.Get, "signin?token=a-wrong-guess");

        // No proxy is trusted, so a client cannot choose the address that it is counted by.
        guesser.DefaultRequestHeaders.Add("X-Forwarded-For", "192.0.2.1");
        var limited = await guesser.ExpectAsync(HttpStatusCode.TooManyRequests, HttpMethod.Get, "api/v3/jobs");
        await guesser.ExpectAsync(HttpStatusCode.TooManyRequests, HttpMethod.Get, "signin?token=a-wrong-guess");

        Assert.Equal(TimeSpan.FromMinutes(1), limited.Headers.RetryAfter!.Delta);
        using var runner = new ApiClient(server.Url, (string?)(await server.Api.PostJsonAsync("api/portal/tokens", new { name = "test", user = "r", role = "runner" }))["token"]);
        await runner.ExpectAsync(HttpStatusCode.Forbidden, HttpMethod.Post, "api/v3/jobs", ApiClient.Bash("true"));
        await (await shared.SignInAsync(server)).DisposeAsync();
        var log = await server.Api.GetStringAsync("api/portal/audit");
        Assert.Equal(2, log.Split("From 127.0.0.1: That token is not valid").Length - 1);
        Assert.Contains("POST /api/v3/jobs", log, StringComparison.Ordinal);
        Assert.Contains("With a token, from 127.0.0.1", log, StringComparison.Ordinal);
        Assert.DoesNotContain("a-wrong-guess", log + server.Output, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_person_without_a_role_and_a_provider_that_is_down_are_each_explained()
    {
        await using var server = await PortalProcess.StartAsync();
        var admin = (string)(await server.Api.PostJsonAsync("api/portal/tokens", new { name = "tests" }))["token"]!;
        await using var visit = await shared.VisitAsync(server);
        async Task RestartAsync(params string[] arguments)
        {
            await server.StartAgainAsync(arguments);
            server.Api.DefaultRequestHeaders.Authorization = new("Bearer", admin);
        }

        await using (var provider = new TestProvider())
        {
            await provider.StartAsync(server.Url);
            await RestartAsync([.. provider.Settings, "--Portal:Auth:Oidc:DefaultRole=None"]);
            await visit.Page.GotoAsync("");
            await visit.Page.GetByLabel("Account").FillAsync("outsider");
            await visit.Button("Continue").ClickAsync();
            await Expect(visit.Page.Locator(".refused")).ToContainTextAsync("outsider has no role in Portal: ask an admin for one. The provider sent no claim groups");
            using var script = new ApiClient(server.Url, provider.Jwt("outsider"));
            Assert.Contains("no role", await script.RefusalAsync(HttpStatusCode.Unauthorized, HttpMethod.Get, "api/v3/jobs"), StringComparison.Ordinal);
        }

        await RestartAsync();
        await visit.Page.GotoAsync("");
        await Expect(visit.Page.Locator(".refused")).ToContainTextAsync("Portal cannot reach the sign-in provider");
        using var waiting = new ApiClient(server.Url, "an-opaque-token");
        await waiting.ExpectAsync(HttpStatusCode.ServiceUnavailable, HttpMethod.Get, "api/v3/jobs");
    }
}
