using System.Net;
using Microsoft.Playwright;
using Portal.E2E.Auth.Support;
using Portal.E2E.Support;
using Portal.Testing;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Auth;

public sealed class SamlSignInTests(SharedServices shared)
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task People_sign_in_and_out_at_a_real_provider_and_one_without_a_role_can_change_accounts(bool proxied)
    {
        await using var provider = new SimpleSamlPhp(proxied ? "localhost" : "127.0.0.1");
        await using var server = await PortalProcess.StartAsync();
        var admin = (string)(await server.Api.PostJsonAsync("api/portal/tokens", new { name = "tests" }))["token"]!;
        await server.Api.ExpectAsync(
            HttpStatusCode.OK,
            HttpMethod.Put,
            "api/portal/teams/everybody",
            new { groups = (string[])["staff"] }
        );
        var root = proxied ? new Uri($"https://127.0.0.1:{Ports.Reserve()}/portal/") : server.Url;
        await server.StartAgainAsync(
            "--Portal:Jobs:RunAs=Server",
            "--Portal:Auth:RecheckSeconds=1",
            $"--Portal:PublicUrl={root}",
            $"--Portal:Auth:Saml:Metadata={provider.Metadata}",
            "--Portal:Auth:Saml:SubjectClaim=uid",
            "--Portal:Auth:Saml:DefaultRole=None",
            $"--Portal:Auth:Saml:AdminGroups:0={Site.Admins}",
            $"--Portal:Auth:Saml:AnalystGroups:0={Site.Analysts}",
            $"--Portal:Auth:Saml:RunnerGroups:0={Site.Runners}"
        );
        server.Api.DefaultRequestHeaders.Authorization = new("Bearer", admin);
        await provider.TrustAsync(await server.Api.GetStringAsync("saml/metadata"));
        await using var proxy = proxied ? await StartProxyAsync(server, root) : null;
        await using var visit = await shared.VisitAsync(
            server,
            new() { BaseURL = root.ToString(), IgnoreHTTPSErrors = true }
        );
        var page = visit.Page;

        foreach (var role in (string[])["admin", "analyst", "runner"])
        {
            // By the server's own address, which behind the proxy is not the public one.
            await page.GotoAsync($"{server.Url}profile?from=a%20link");
            await SignInAsync(page, $"the-{role}");

            await Expect(page.Locator("[data-role]")).ToHaveTextAsync(role);
            await Expect(page.Locator("[data-fact=email]")).ToHaveTextAsync($"{role}@example.com");
            await Expect(page.Locator("[data-fact=teams]")).ToHaveTextAsync("everybody");
            await Expect(page.Locator(".claims")).ToContainTextAsync($"staff, portal-{role}s");
            Assert.Equal($"{root}profile?from=a%20link", page.Url);

            await visit.Button("Sign out").ClickAsync();
            await Expect(visit.Link("Sign in with single sign-on")).ToBeVisibleAsync();
        }

        await visit.Link("Sign in with single sign-on").ClickAsync();
        await SignInAsync(page, "the-outsider");
        await Expect(page.GetByRole(AriaRole.Alert)).ToContainTextAsync("the-outsider has no role");
        await visit.Link("Sign out, and try another account").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Alert)).ToHaveCountAsync(0);
        await visit.Link("Sign in with single sign-on").ClickAsync();
        await SignInAsync(page, "the-admin");
        await Expect(visit.Button("Sign out")).ToBeVisibleAsync();

        var atProvider = await page.Context.NewPageAsync();
        await atProvider.GotoAsync(provider.SignOutUrl);
        await Expect(page.Locator("h1")).ToHaveTextAsync("Your sign-in has ended");
        await Expect(atProvider).ToHaveURLAsync($"{provider.Url}logout.php");
    }

    private static async Task SignInAsync(IPage page, string account)
    {
        await page.Locator("#username").FillAsync(account);
        await page.Locator("#password").FillAsync(account);
        await page.Locator("#password").PressAsync("Enter");
    }

    private static async Task<TlsProxy> StartProxyAsync(PortalProcess server, Uri root)
    {
        using var authority = new TestAuthority();
        authority.WriteServerFiles(server.Temp);
        var proxy = TlsProxy.Start(server.Temp, root.Port, server.Url);
        await Eventually.True(() => File.Exists(server.Temp.PathOf("nginx.pid")));
        return proxy;
    }
}
