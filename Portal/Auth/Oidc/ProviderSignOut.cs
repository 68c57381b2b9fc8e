using System.Text.Json;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.Options;
using Microsoft.IdentityModel.JsonWebTokens;
using Portal.Core.Auth;
using Portal.Http;

namespace Portal.Auth.Oidc;

/// <summary>Back-channel logout: the provider tells Portal that somebody's session has ended there.</summary>
internal static class ProviderSignOut
{
    public const string Path = "/signout/sso";

    private const string Event = "http://schemas.openid.net/event/backchannel-logout";

    public static bool IsLogoutToken(this JsonWebToken token) =>
        token.TryGetPayloadValue("events", out JsonElement events)
        && events.ValueKind == JsonValueKind.Object
        && events.TryGetProperty(Event, out _);

    public static async Task ReceiveAsync(
        HttpContext context,
        [FromForm(Name = "logout_token")] string? token,
        OidcProvider provider,
        Sessions sessions,
        IOptions<OidcOptions> options
    )
    {
        context.Response.Headers.CacheControl = "no-store";
        var verified = await provider.VerifyAsync(token ?? "", options.Value.ClientId);
        if (
            verified is not { IsValid: true, SecurityToken: JsonWebToken logout }
            || !logout.IsLogoutToken()
            || (logout.Subject.Length == 0 && SessionOf(logout) is null)
        )
        {
            await context.WriteErrorAsync(
                StatusCodes.Status400BadRequest,
                "`logout_token` must be a logout token that the provider signed for Portal's client, with a `sub` or a `sid`."
            );
            return;
        }

        await sessions.EndAllAsync(
            logout.Subject.Length > 0 ? OidcProvider.KeyOf(logout.Issuer, logout.Subject) : null,
            SessionOf(logout)
        );
    }

    private static string? SessionOf(JsonWebToken logout) =>
        logout.TryGetPayloadValue("sid", out string id) && id is [_, ..] ? id : null;
}
