using System.Net;
using Portal.E2E.Auth.Support;
using Portal.E2E.Support;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Auth;

public sealed class FailedSignInTests(SharedServices shared)
{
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
            await Expect(visit.Page.Locator(".refused"))
                .ToContainTextAsync(
                    "outsider has no role in Portal: ask an admin for one. The provider sent no claim groups"
                );
            await visit.Link("Sign out, and try another account").ClickAsync();
            await visit.Button("Leave").ClickAsync();
            await visit.Link("Sign in with single sign-on").ClickAsync();
            await Expect(visit.Button("Continue")).ToBeVisibleAsync();
            using var script = new ApiClient(server.Url, provider.Jwt("outsider"));
            Assert.Contains(
                "no role",
                await script.RefusalAsync(HttpStatusCode.Unauthorized, HttpMethod.Get, "api/v3/jobs"),
                StringComparison.Ordinal
            );
        }

        await RestartAsync();
        await visit.Page.GotoAsync("");
        await Expect(visit.Page.Locator(".refused")).ToContainTextAsync("Portal cannot reach the sign-in provider");
        using var waiting = new ApiClient(server.Url, "an-opaque-token");
        await waiting.ExpectAsync(HttpStatusCode.ServiceUnavailable, HttpMethod.Get, "api/v3/jobs");
    }
}
