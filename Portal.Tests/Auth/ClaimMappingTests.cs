using System.Text.Json;
using Portal.Auth.Oidc;
using Portal.Auth.Providers;
using Portal.Core.Access;

namespace Portal.Tests.Auth;

public sealed class ClaimMappingTests
{
    [Theory]
    [InlineData("groups", """{"groups": ["r", "a"]}""", Role.Admin)]
    [InlineData("groups", """{"groups": "r"}""", Role.Runner)]
    [InlineData("groups", """{"groups": ["A"]}""", null)]
    [InlineData("groups", """{"groups": null, "other": ["a"]}""", null)]
    [InlineData("realm_access.roles", """{"realm_access": {"roles": ["n"]}}""", Role.Analyst)]
    [InlineData("https://example.org/roles", """{"https://example.org/roles": ["a"]}""", Role.Admin)]
    [InlineData("teams.id", """{"teams": [{"id": 7}, {"id": "r"}]}""", Role.Analyst)]
    internal void The_highest_role_of_any_group_is_granted_wherever_the_claim_lies(
        string claim,
        string json,
        Role? expected
    )
    {
        var options = new OidcOptions
        {
            RoleClaim = claim,
            AdminGroups = ["a"],
            AnalystGroups = ["n", "7"],
            RunnerGroups = ["r"],
            DefaultRole = "None",
        };

        Assert.Equal(expected, options.RoleOf(Claims(json).All).Role);
    }

    [Fact]
    public void Groups_from_the_id_token_and_from_user_info_add_up() =>
        Assert.Equal(
            ["a", "b", "c"],
            Claims("""{"groups": ["a", "b"]}""").Add(JsonElement.Parse("""{"groups": ["b", "c"]}""")).All["groups"]
        );

    [Theory]
    [InlineData("""{"name": " someone "}""", "someone")]
    [InlineData("""{"name": ""}""", "subject")]
    [InlineData("""{"name": "two\nlines"}""", "subject")]
    [InlineData("""{"name": "someone~0123abcd"}""", "subject")]
    public void The_subject_stands_in_for_an_unusable_name(string json, string expected) =>
        Assert.Equal(expected, new OidcOptions { NameClaim = "name" }.NameOf(Claims(json), "subject"));

    private static ProviderClaims Claims(string json) => new ProviderClaims().Add(JsonElement.Parse(json));
}
