using System.Net;
using System.Text.Json.Nodes;
using Microsoft.Playwright;
using Portal.E2E.Auth.Support;
using Portal.E2E.Support;
using Portal.Testing;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Auth;

[Collection<OnOneSite>]
public sealed class SingleSignOnTests(Site site, SharedServices shared)
{
    [Theory]
    [InlineData("admin", Site.Admins, false)]
    [InlineData("analyst", "unmapped", false)]
    [InlineData("runner", Site.Runners, false)]
    [InlineData("admin", Site.Admins, true)]
    [InlineData("analyst", Site.Analysts, true)]
    [InlineData("runner", Site.Runners, true)]
    public async Task A_person_signs_in_gets_their_groups_role_returns_to_their_link_and_signs_out(
        string role,
        string group,
        bool proxied
    )
    {
        var root = proxied ? await site.ProxyAsync() : site.Server.Url;
        await site.Provider.DefineAsync($"sub-{role}", $"an-{role}", ["staff", group], inIdToken: proxied);

        await using var visit = await site.SignInAsync(shared, $"sub-{role}", "profile?from=a%20link", root);

        await Expect(visit.Page.Locator("[data-role]")).ToHaveTextAsync(role);
        await Expect(visit.Page.Locator(".claims")).ToContainTextAsync($"staff, {group}");
        await Expect(visit.Link("Submit")).ToHaveCountAsync(role == "runner" ? 0 : 1);
        Assert.Equal($"{root}profile?from=a%20link", visit.Page.Url);

        await visit.Button("Sign out").ClickAsync();
        await visit.Button("Leave").ClickAsync();
        await visit.Link("Sign in with single sign-on").ClickAsync();
        await Expect(visit.Button("Continue")).ToBeVisibleAsync();
        Assert.Empty(visit.Errors);
    }

    [Fact]
    public async Task With_300_groups_the_cookie_stays_small_and_the_sign_in_survives_a_restart()
    {
        await site.Provider.DefineAsync(
            "sub-busy",
            "busy",
            [.. Enumerable.Range(0, 299).Select(_ => Guid.NewGuid().ToString()), Site.Admins],
            inIdToken: true
        );
        await using var visit = await site.SignInAsync(shared, "sub-busy");
        Assert.InRange(
            (await visit.Page.Context.CookiesAsync([site.Server.Url.ToString()])).Sum(cookie => cookie.Value.Length),
            1,
            600
        );

        await site.RestartAsync();

        await visit.Page.GotoAsync("profile");
        await Expect(visit.Page.Locator("[data-role]")).ToHaveTextAsync("admin");
        Assert.Equal(200, (await visit.Page.APIRequest.GetAsync("api/portal/me")).Status);
        await visit.Button("Sign out").ClickAsync();
        await visit.Button("Leave").ClickAsync();
        await Expect(visit.Link("Sign in with single sign-on")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task Signing_out_in_one_tab_ends_the_page_in_another_and_the_cookie_for_good()
    {
        await using var visit = await site.SignInAsync(shared, "sub-two-tabs");
        var other = await visit.Page.Context.NewPageAsync();
        await other.GotoAsync("tokens");
        await Expect(other.Locator("h1")).ToHaveTextAsync("Tokens");
        using var copy = new ApiClient(site.Server.Url, null);
        copy.DefaultRequestHeaders.Add(
            "Cookie",
            $"portal={(await visit.Page.Context.CookiesAsync()).Single(cookie => cookie.Name == "portal").Value}"
        );
        await copy.GetJsonAsync("api/portal/me");

        await visit.Button("Sign out").ClickAsync();
        await visit.Button("Leave").ClickAsync();

        await Expect(other.Locator("h1")).ToHaveTextAsync("Your sign-in has ended");
        await copy.ExpectAsync(HttpStatusCode.Unauthorized, HttpMethod.Get, "api/portal/me");
        await other.GetByRole(AriaRole.Link, new() { Name = "Sign in again" }).ClickAsync();
        await Expect(other.GetByRole(AriaRole.Button, new() { Name = "Continue" })).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_provider_that_takes_the_clients_secret_only_in_a_header_gets_it_there()
    {
        await using var provider = new TestProvider { SecretMethod = "client_secret_basic" };
        var url = new Uri($"http://127.0.0.1:{Ports.Reserve()}/");
        await provider.StartAsync(url);
        await using var server = await PortalProcess.StartAsync([
            .. provider.Settings,
            $"--Kestrel:Endpoints:A:Url={url}",
        ]);
        await using var visit = await shared.VisitAsync(server);
        server.Api.DefaultRequestHeaders.Authorization = new("Bearer", await provider.OpaqueTokenAsync("sub-basic"));

        await visit.Page.GotoAsync("tokens");
        await visit.Field("Account").FillAsync("sub-basic");
        await visit.Button("Continue").ClickAsync();

        await Expect(visit.Page.Locator("h1")).ToHaveTextAsync("Tokens");
        Assert.Equal("sub-basic", (string?)(await server.Api.GetJsonAsync("api/portal/me"))["user"]);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task The_providers_logout_token_ends_an_open_page_and_is_never_confused_with_an_access_token(
        bool namesSubject
    )
    {
        await site.Provider.DefineAsync("sub-leaver", "leaver", []);
        await using var bystander = await site.SignInAsync(shared, "sub-bystander");
        await using var visit = await site.SignInAsync(shared, "sub-leaver");
        using var provider = new ApiClient(site.Server.Url, null);
        Task SendAsync(HttpStatusCode expected, string token) =>
            provider.ExpectAsync(
                expected,
                HttpMethod.Post,
                "signout/sso",
                new FormUrlEncodedContent([new("logout_token", token)])
            );
        static void AsLogout(JsonObject claims) =>
            claims["events"] = new JsonObject
            {
                ["http://schemas.openid.net/event/backchannel-logout"] = new JsonObject(),
            };
        using var script = site.Client(site.Provider.Jwt("sub-leaver", AsLogout));

        await script.ExpectAsync(HttpStatusCode.Unauthorized, HttpMethod.Get, "api/portal/me");
        foreach (
            var wrong in (string[])
                ["", site.Provider.Jwt("sub-leaver"), site.Provider.Jwt("sub-leaver", AsLogout, algorithm: "none")]
        )
        {
            await SendAsync(HttpStatusCode.BadRequest, wrong);
        }

        Assert.Equal(200, (await visit.Page.APIRequest.GetAsync("api/portal/me")).Status);
        await SendAsync(HttpStatusCode.OK, site.Provider.Jwt("sub-leaver", claims =>
            {
                AsLogout(claims);
                claims["sid"] = "session-of-sub-leaver";
                claims.Remove(namesSubject ? "sid" : "sub");
            }));

        await Expect(visit.Page.Locator("h1")).ToHaveTextAsync("Your sign-in has ended");
        Assert.Equal(200, (await bystander.Page.APIRequest.GetAsync("api/portal/me")).Status);
    }

    [Fact]
    public async Task Behind_the_proxy_a_job_made_for_a_name_is_that_persons_to_watch_and_its_links_are_public()
    {
        await site.Provider.DefineAsync("sub-watcher", "watcher", []);
        await using var visit = await site.SignInAsync(shared, "sub-watcher", root: await site.ProxyAsync());
        var request = ApiClient.Bash($"echo first; {ApiClient.Gate}; echo second");
        request["user"] = "watcher";
        var id = await site.Server.Api.SubmitAsync(request);

        await visit.Page.GotoAsync($"jobs/{id}/log");
        await Expect(visit.Page.GetByText("first", new() { Exact = true })).ToBeVisibleAsync();
        site.Server.OpenGate(id);
        await Expect(visit.Page.GetByText("second", new() { Exact = true })).ToBeVisibleAsync();

        var job = (await (await visit.Page.APIRequest.GetAsync($"api/v3/jobs/{id}")).JsonAsync())!.Value;
        var output = job.GetProperty("_links").GetProperty("output").GetProperty("href").GetString();
        Assert.Equal($"{site.PublicUrl}api/v3/jobs/{id}/output", output);
        Assert.Equal("first\nsecond\n", await (await visit.Page.APIRequest.GetAsync($"{output}/stdout")).TextAsync());
        var session = (await visit.Page.Context.CookiesAsync()).Single(cookie => cookie.Name == "portal");
        Assert.Equal((true, true, "/portal"), (session.Secure, session.HttpOnly, session.Path));
        Assert.Empty(visit.Errors);
    }

    [Fact]
    public async Task A_proxy_may_strip_the_sub_path_and_no_header_chooses_the_address()
    {
        using var proxy = new ApiClient(site.Server.Url, null);
        proxy.DefaultRequestHeaders.Add("X-Forwarded-Host", "other.example");

        var redirect = await proxy.ExpectAsync(HttpStatusCode.Found, HttpMethod.Get, "jobs");

        Assert.Equal(
            $"{site.PublicUrl}signin/sso?returnUrl=%2Fportal%2Fjobs",
            redirect.Headers.Location!.OriginalString
        );
    }

    [Fact]
    public async Task A_sign_in_cancelled_at_the_provider_is_explained_and_can_be_tried_again()
    {
        await using var visit = await shared.VisitAsync(site.Server);
        await visit.Page.GotoAsync("signin/sso?returnUrl=//other.example");

        await visit.Button("Cancel").ClickAsync();
        await Expect(visit.Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("cancelled");
        await visit.Link("Sign in with single sign-on").ClickAsync();
        await visit.Page.GetByLabel("Account").FillAsync("sub-hesitant");
        await visit.Button("Continue").ClickAsync();

        await Expect(visit.Page).ToHaveURLAsync(site.Server.Url.ToString());
    }

    [Fact]
    public async Task The_admin_page_says_that_analysts_can_read_the_servers_files()
    {
        await site.Provider.DefineAsync("sub-warned", "warned", [Site.Admins]);

        await using var visit = await site.SignInAsync(shared, "sub-warned", "admin");

        await Expect(visit.Page.GetByText("Analysts can read the server's files.")).ToBeVisibleAsync();
    }
}
