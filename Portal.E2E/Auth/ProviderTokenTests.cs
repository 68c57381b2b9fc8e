using System.Net;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Portal.E2E.Auth.Support;
using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.E2E.Auth;

[Collection<OnOneSite>]
public sealed class ProviderTokenTests(Site site)
{
    private const string Me = "api/portal/me";

    [Fact]
    public async Task A_jwt_from_the_provider_is_accepted_only_if_it_is_meant_for_portal()
    {
        Assert.Equal("other analyst", await WhoIsAsync(await site.Provider.ClientJwtAsync("portal")));
        Assert.Contains(
            "another audience",
            await RefusalOfAsync(await site.Provider.ClientJwtAsync("billing")),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task A_token_as_Okta_writes_it_belongs_to_the_account_of_the_sign_in()
    {
        await WhoIsAsync(site.Provider.Jwt("00u-okta", claims => claims["preferred_username"] = "okta-user"));

        Assert.Equal("okta-user analyst", await WhoIsAsync(site.Provider.Jwt("login@example.com", claims =>
                {
                    claims["uid"] = "00u-okta";
                    claims["cid"] = "portal";
                })));
        Assert.Equal(
            "sub-plain analyst",
            await WhoIsAsync(site.Provider.Jwt("sub-plain", claims => claims["uid"] = "00u-okta"))
        );
    }

    [Theory]
    [InlineData("expired", "has expired")]
    [InlineData("endless", "not valid")]
    [InlineData("unsigned", "not signed by the provider")]
    [InlineData("forged", "not signed by the provider")]
    [InlineData("wrong audience", "another audience")]
    [InlineData("wrong issuer", "another issuer")]
    [InlineData("ID token", "is an ID token")]
    public async Task A_faulty_jwt_is_refused_with_its_fault(string fault, string expected)
    {
        using var strangersKey = RSA.Create(2048);
        Assert.Equal("sub-jwt analyst", await WhoIsAsync(site.Provider.Jwt("sub-jwt")));

        var token = fault switch
        {
            "expired" => site.Provider.Jwt("sub-jwt", claims =>
                claims["exp"] = DateTimeOffset.UtcNow.AddSeconds(-30).ToUnixTimeSeconds()
            ),
            "endless" => site.Provider.Jwt("sub-jwt", claims => claims.Remove("exp")),
            "unsigned" => site.Provider.Jwt("sub-jwt", algorithm: "none"),
            "forged" => site.Provider.Jwt("sub-jwt", key: strangersKey),
            "wrong audience" => site.Provider.Jwt("sub-jwt", claims => claims["aud"] = "billing"),
            "wrong issuer" => site.Provider.Jwt("sub-jwt", claims => claims["iss"] = "http://localhost/other"),
            _ => site.Provider.Jwt("sub-jwt", claims => claims["nonce"] = "1"),
        };

        Assert.Contains(expected, await RefusalOfAsync(token), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("")]
    [InlineData("a.b.c")]
    [InlineData("e30.e30.")]
    [InlineData("a.b.c.d.e")]
    [InlineData("portal_unknown")]
    public async Task Nonsense_is_refused(string token) =>
        Assert.Contains("That token", await RefusalOfAsync(token), StringComparison.Ordinal);

    [Fact]
    public async Task A_token_that_says_nothing_of_groups_does_not_make_a_runner_an_analyst()
    {
        var withGroups = site.Provider.Jwt("sub-modest", claims =>
            claims["realm_access"] = new JsonObject { ["roles"] = new JsonArray(Site.Runners) }
        );

        Assert.Equal("sub-modest runner", await WhoIsAsync(withGroups));
        Assert.Equal("sub-modest runner", await WhoIsAsync(site.Provider.Jwt("sub-modest")));
    }

    [Fact]
    public async Task An_opaque_token_works_until_the_provider_revokes_it_and_another_clients_never_does()
    {
        await site.Provider.DefineAsync("sub-opaque", "opaque", [Site.Runners]);
        var token = await site.Provider.OpaqueTokenAsync("sub-opaque");
        Assert.Equal("opaque runner", await WhoIsAsync(token));
        Assert.Contains(
            "another audience",
            await RefusalOfAsync(await site.Provider.OpaqueTokenAsync("sub-opaque", "other")),
            StringComparison.Ordinal
        );

        await site.Provider.RevokeAsync(token);

        using var client = site.Client(token);
        await Eventually.True(async () => (await client.GetAsync(Me)).StatusCode == HttpStatusCode.Unauthorized);
    }

    [Fact]
    public Task The_start_up_token_is_off() => RefusalOfAsync(site.Server.Token);

    [Fact]
    public async Task No_secret_reaches_the_log_an_error_or_a_job()
    {
        var good = site.Provider.Jwt("sub-discreet");
        var bad = site.Provider.Jwt("sub-discreet", claims => claims["aud"] = "billing");
        using var client = site.Client(good);
        var id = await client.SubmitAsync(ApiClient.Bash("env"));
        await client.EndOfAsync(id);

        var shown = string.Concat(await client.OutputAsync(id), await RefusalOfAsync(bad), site.Server.Output);

        Assert.Contains("GENIE_JOB_ID", shown, StringComparison.Ordinal);
        Assert.All(
            [good, bad, TestProvider.ClientSecret, site.Server.Api.DefaultRequestHeaders.Authorization!.Parameter!],
            secret => Assert.DoesNotContain(secret, shown, StringComparison.Ordinal)
        );
    }

    private async Task<string> WhoIsAsync(string token)
    {
        using var client = site.Client(token);
        var me = await client.GetJsonAsync(Me);
        return $"{me["user"]} {me["role"]}";
    }

    private async Task<string> RefusalOfAsync(string token)
    {
        using var client = site.Client(token);
        return await client.RefusalAsync(HttpStatusCode.Unauthorized, HttpMethod.Get, Me);
    }
}
