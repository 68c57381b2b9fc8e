using System.Net.Http.Headers;
using System.Text;
using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.Extensions.Options;
using Portal.Api;

namespace Portal.Auth;

/// <summary>Lets in a request that carries a token.</summary>
internal sealed class TokenAuthentication(IOptionsMonitor<AuthenticationSchemeOptions> options, ILoggerFactory logger, UrlEncoder encoder, StartupToken token)
    : AuthenticationHandler<AuthenticationSchemeOptions>(options, logger, encoder)
{
    public const string Name = "Token";

    /// <summary>The token as <c>Bearer</c>, or as the Basic password, which is what Genie's Python client can send.</summary>
    public static string? Presented(HttpRequest request)
    {
        if (AuthenticationHeaderValue.TryParse(request.Headers.Authorization, out var header))
        {
            if (header.Scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase)) return header.Parameter ?? "";
            if (header.Scheme.Equals("Basic", StringComparison.OrdinalIgnoreCase)) return BasicPassword(header.Parameter ?? "");
        }

        // A browser cannot set a header on a WebSocket, so SignalR's client sends its token in the query.
        return request.Path.StartsWithSegments("/hubs") ? request.Query["access_token"].FirstOrDefault() : null;
    }

    protected override Task<AuthenticateResult> HandleAuthenticateAsync() => Task.FromResult(Presented(Request) switch
    {
        null => AuthenticateResult.NoResult(),
        var presented when token.Matches(presented) => AuthenticateResult.Success(new AuthenticationTicket(CallerClaims.Admin.ToPrincipal(Name), Name)),
        _ => AuthenticateResult.Fail("The token is not valid."),
    });

    protected override Task HandleChallengeAsync(AuthenticationProperties properties)
    {
        Response.Headers.WWWAuthenticate = "Bearer";
        var cause = Presented(Request) is null ? "This needs a token." : "The token is not valid.";
        return Context.WriteErrorAsync(StatusCodes.Status401Unauthorized, $"{cause} Send the one in the data folder's `token` file as `Authorization: Bearer <token>`, or as the Basic password.");
    }

    private static string BasicPassword(string encoded)
    {
        var bytes = new byte[encoded.Length];
        return Convert.TryFromBase64String(encoded, bytes, out var length) && Encoding.UTF8.GetString(bytes, 0, length).Split(':', 2) is [_, var password] ? password : "";
    }
}
