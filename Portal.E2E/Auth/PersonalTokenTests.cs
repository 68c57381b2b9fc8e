using System.Net;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http.Connections;
using Microsoft.AspNetCore.SignalR.Client;
using Microsoft.Playwright;
using Portal.E2E.Auth.Support;
using Portal.E2E.Support;
using Portal.Testing;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Auth;

[Collection<OnOneSite>]
public sealed class PersonalTokenTests(Site site, SharedServices shared)
{
    [Fact]
    public async Task A_person_makes_a_token_sees_it_once_uses_it_and_revokes_it()
    {
        await site.Provider.DefineAsync("sub-scripter", "scripter", []);
        await using var visit = await site.SignInAsync(shared, "sub-scripter", "tokens");

        await visit.Page.GetByLabel("Name", new() { Exact = true }).FillAsync("laptop");
        await visit.Button("Make token").DblClickAsync();
        var secret = await visit.Page.GetByLabel("Token", new() { Exact = true }).InnerTextAsync();
        using var script = site.Client(secret);
        var id = await script.SubmitAsync(ApiClient.Bash("true"));
        Assert.Equal(200, (await visit.Page.APIRequest.GetAsync($"api/v3/jobs/{id}/request")).Status);
        Assert.DoesNotContain(secret, await script.GetStringAsync("api/portal/tokens"), StringComparison.Ordinal);

        await visit.Button("Revoke laptop").ClickAsync();
        await visit.Page.GetByRole(AriaRole.Dialog).GetByRole(AriaRole.Button, new() { Name = "Revoke" }).ClickAsync();
        await Expect(visit.Page.GetByText("No token has been made yet.")).ToBeVisibleAsync();
        await script.ExpectAsync(HttpStatusCode.Unauthorized, HttpMethod.Get, "api/v3/jobs");
        Assert.Empty(visit.Errors);
    }

    [Theory]
    [InlineData(HttpTransportType.WebSockets)]
    [InlineData(HttpTransportType.ServerSentEvents)]
    [InlineData(HttpTransportType.LongPolling)]
    public async Task An_open_log_stream_ends_when_its_token_is_revoked(HttpTransportType transport)
    {
        var made = await MakeAsync("streamer");
        using var client = site.Client((string)made["token"]!);
        var id = await client.SubmitAsync(ApiClient.Bash($"echo started; {ApiClient.Gate}"));
        await using var hub = new HubConnectionBuilder()
            .WithUrl(new Uri(site.Server.Url, "hubs/jobs"), transport, http =>
                http.AccessTokenProvider = () => Task.FromResult((string?)made["token"])
            )
            .Build();
        await hub.StartAsync();
        await using var stream = hub.StreamAsync<JsonNode>("Tail", id, "stdout", 0).GetAsyncEnumerator();
        Assert.True(await stream.MoveNextAsync());

        await RevokeAsync(made);

        Assert.IsNotType<TimeoutException>(
            await Assert.ThrowsAnyAsync<Exception>(() => stream.MoveNextAsync().AsTask().WaitAsync(Eventually.Timeout))
        );
        await Eventually.True(() => hub.State == HubConnectionState.Disconnected);
        site.Server.OpenGate(id);
    }

    [Fact]
    public async Task A_token_opens_pages_and_they_close_when_it_is_revoked()
    {
        var made = await MakeAsync("kiosk");
        await using var visit = await shared.VisitAsync(site.Server);
        await visit.Page.GotoAsync("signin?returnUrl=/profile");
        await visit.Page.GetByText("Use a token instead").ClickAsync();
        await visit.Page.GetByLabel("Token").FillAsync((string)made["token"]!);
        await visit.Button("Sign in").ClickAsync();
        await Expect(visit.Page.Locator("[data-role]")).ToHaveTextAsync("analyst");

        await RevokeAsync(made);

        await Expect(visit.Page.Locator("h1")).ToHaveTextAsync("Your sign-in has ended");
    }

    [Fact]
    public async Task Another_sites_link_signs_nobody_in()
    {
        using var browser = new ApiClient(site.Server.Url, null);
        browser.DefaultRequestHeaders.Add("Sec-Fetch-Site", "cross-site");

        var page = await browser.ExpectAsync(
            HttpStatusCode.OK,
            HttpMethod.Get,
            $"signin?token={(await MakeAsync("lure"))["token"]}"
        );

        Assert.False(page.Headers.Contains("Set-Cookie"));
    }

    [Fact]
    public async Task An_admin_removes_an_account_and_its_tokens_stop()
    {
        using var retired = site.Client((string)(await MakeAsync("a-retired-service"))["token"]!);
        await site.Provider.DefineAsync("sub-tidy", "tidy", [Site.Admins]);
        await using var visit = await site.SignInAsync(shared, "sub-tidy", "accounts");

        await visit.Button("Remove a-retired-service").ClickAsync();
        await visit.Page.GetByRole(AriaRole.Dialog).GetByRole(AriaRole.Button, new() { Name = "Remove" }).ClickAsync();

        await Expect(visit.Button("Remove a-retired-service")).ToHaveCountAsync(0);
        await retired.ExpectAsync(HttpStatusCode.Unauthorized, HttpMethod.Get, "api/portal/me");
    }

    [Fact]
    public async Task An_admin_is_warned_before_removing_their_own_account()
    {
        await site.Provider.DefineAsync("sub-hasty", "hasty", [Site.Admins]);
        await using var visit = await site.SignInAsync(shared, "sub-hasty", "accounts");

        await visit.Button("Remove hasty").ClickAsync();

        var question = visit.Page.GetByRole(AriaRole.Dialog);
        await Expect(question).ToContainTextAsync("Remove your own account?");
        await Expect(question).ToContainTextAsync("You are signed in as hasty.");
    }

    private Task<JsonNode> MakeAsync(string user) =>
        site.Server.Api.PostJsonAsync(
            "api/portal/tokens",
            new
            {
                name = "test",
                user,
                role = "analyst",
            }
        );

    private Task<HttpResponseMessage> RevokeAsync(JsonNode token) =>
        site.Server.Api.ExpectAsync(HttpStatusCode.NoContent, HttpMethod.Delete, $"api/portal/tokens/{token["id"]}");
}
