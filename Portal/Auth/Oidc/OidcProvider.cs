using System.Net;
using System.Text.Json;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.Extensions.Options;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using Microsoft.IdentityModel.Tokens;
using Portal.Core;

namespace Portal.Auth.Oidc;

/// <summary>
/// Portal's own calls to the provider. They share the sign-in handler's HTTP client, and its cache of metadata and
/// keys.
/// </summary>
internal sealed partial class OidcProvider(IOptionsMonitor<OpenIdConnectOptions> handlers, ILogger<OidcProvider> logger)
{
    private static readonly TimeSpan ClockSkew = TimeSpan.FromSeconds(5);
    private static readonly JsonWebTokenHandler Jwts = new();

    private OpenIdConnectOptions Handler => handlers.Get(OidcSignIn.Scheme);

    public static string KeyOf(string issuer, string subject) => $"oidc:{issuer}|{subject}";

    public static bool IsJwt(string token) => Jwts.CanReadToken(token);

    public async Task<OpenIdConnectConfiguration> MetadataAsync()
    {
        try
        {
            return await Handler.ConfigurationManager!.GetConfigurationAsync(CancellationToken.None);
        }
        catch (InvalidOperationException error)
        {
            throw Unavailable(error.GetBaseException().Message);
        }
    }

    /// <summary>Checks a JWT's signature, issuer, audience and lifetime.</summary>
    public async Task<TokenValidationResult> VerifyAsync(string token, string audience)
    {
        var metadata = await MetadataAsync();
        var result = await Jwts.ValidateTokenAsync(
            token,
            new TokenValidationParameters
            {
                ValidIssuer = metadata.Issuer,
                ValidAudience = audience,
                IssuerSigningKeys = metadata.SigningKeys,
                ClockSkew = ClockSkew,
            }
        );

        // The provider may have a new key. The library spaces such fetches out.
        if (result.Exception is SecurityTokenSignatureKeyNotFoundException)
            Handler.ConfigurationManager!.RequestRefresh();

        return result;
    }

    /// <summary>Introspects a token (RFC 7662). Null without an introspection endpoint or a client secret.</summary>
    public async Task<JsonElement?> IntrospectAsync(string token)
    {
        var endpoint = (await MetadataAsync()).IntrospectionEndpoint;
        if (string.IsNullOrEmpty(endpoint) || string.IsNullOrEmpty(Handler.ClientSecret))
            return null;

        using var request = new HttpRequestMessage(HttpMethod.Post, endpoint)
        {
            Content = new FormUrlEncodedContent([
                new("token", token),
                new("token_type_hint", "access_token"),
                new("client_id", Handler.ClientId),
                new("client_secret", Handler.ClientSecret),
            ]),
        };
        return await SendAsync(request, HttpStatusCode.BadRequest);
    }

    /// <summary>Null if the token does not open user info, as one meant only for an API does not.</summary>
    public async Task<JsonElement?> UserInfoAsync(string token)
    {
        if ((await MetadataAsync()).UserInfoEndpoint is not { Length: > 0 } endpoint)
            return null;

        using var request = new HttpRequestMessage(HttpMethod.Get, endpoint);
        request.Headers.Authorization = new("Bearer", token);
        return await SendAsync(
            request,
            HttpStatusCode.BadRequest,
            HttpStatusCode.Unauthorized,
            HttpStatusCode.Forbidden
        );
    }

    /// <param name="refusals">The statuses that are about the token, and not a fault.</param>
    private async Task<JsonElement?> SendAsync(HttpRequestMessage request, params HttpStatusCode[] refusals)
    {
        try
        {
            using var response = await Handler.Backchannel.SendAsync(request);
            return refusals.Contains(response.StatusCode)
                ? null
                : JsonElement.Parse(await response.EnsureSuccessStatusCode().Content.ReadAsStringAsync());
        }
        catch (Exception error) when (error is HttpRequestException or TaskCanceledException or JsonException)
        {
            throw Unavailable($"{request.RequestUri}: {error.Message}");
        }
    }

    private PortalException Unavailable(string reason)
    {
        LogUnavailable(Handler.Authority, reason);
        return new PortalException(
            Refusal.Unavailable,
            $"Portal cannot reach the sign-in provider that {OidcOptions.Section}:Authority names. "
                + "Try again shortly; an admin can find the cause in the server's log."
        );
    }

    [LoggerMessage(LogLevel.Warning, "The sign-in provider {Authority} gave no usable answer: {Reason}")]
    private partial void LogUnavailable(string? authority, string reason);
}
