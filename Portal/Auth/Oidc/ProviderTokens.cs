using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.Extensions.Caching.Memory;
using Microsoft.Extensions.Options;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;
using Portal.Auth.Providers;
using Portal.Core.Access;
using Portal.Core.Auth;

namespace Portal.Auth.Oidc;

/// <summary>Checks the provider's access tokens: a JWT by its signature, any other by introspection.</summary>
internal sealed partial class ProviderTokens(
    OidcProvider provider,
    Accounts accounts,
    CredentialChecker checker,
    IOptions<OidcOptions> options,
    ITokenOwners? owners = null
) : IDisposable
{
    private const string NotValid =
        "That token is not valid. Get a new one from the provider, or make one on Portal's Tokens page.";

    /// <summary>
    /// Hashes of opaque tokens that were valid before. They are still introspected while other clients' failures have
    /// their address rate-limited.
    /// </summary>
    private readonly MemoryCache _knownTokens = new(new MemoryCacheOptions { SizeLimit = 10_000 });

    /// <exception cref="CredentialException" />
    public async Task<Admission> CheckAsync(string token, Func<bool> mayAskProvider)
    {
        var isJwt = OidcProvider.IsJwt(token);
        var claims = isJwt ? await VerifyAsync(token) : await IntrospectAsync(token, mayAskProvider);
        var credential = await ToCredentialAsync(claims);

        // A JWT holds until it expires, but the provider can revoke any other token.
        if (!isJwt)
            credential = credential with { VerifyWithIssuer = () => VerifyUnchangedAsync(token, credential.Role) };

        return await checker.CheckAsync(credential);
    }

    public void Dispose() => _knownTokens.Dispose();

    private static DateTimeOffset ExpiryOf(ProviderClaims claims)
    {
        var isNumber = long.TryParse(claims["exp"], CultureInfo.InvariantCulture, out var seconds);
        return isNumber && seconds < DateTimeOffset.MaxValue.ToUnixTimeSeconds()
            ? DateTimeOffset.FromUnixTimeSeconds(seconds)
            : DateTimeOffset.MaxValue;
    }

    private async Task<ProviderClaims> VerifyAsync(string token)
    {
        var result = await provider.VerifyAsync(token, options.Value.ApiAudience);
        if (!result.IsValid)
            throw new CredentialException(Explain(result.Exception));

        // ID and logout tokens have the same issuer and may have the same audience, but they grant nothing.
        var claims = new ProviderClaims().AddPayloadOf(token);
        var isIdToken =
            (claims["nonce"] ?? claims["at_hash"]) is not null && (claims["scope"] ?? claims["scp"]) is null;
        return isIdToken || ((JsonWebToken)result.SecurityToken).IsLogoutToken()
            ? throw new CredentialException("That token is an ID token or a logout token. Send the access token.")
            : claims;
    }

    private string Explain(Exception? failure) =>
        failure switch
        {
            SecurityTokenExpiredException => "That token has expired. Get a new one from the provider.",
            SecurityTokenInvalidAudienceException => WrongAudience(),
            SecurityTokenInvalidIssuerException =>
                $"That token has another issuer. Get one from {options.Value.Authority}.",
            SecurityTokenInvalidSignatureException =>
                $"That token is not signed by the provider. Get one from {options.Value.Authority}.",
            _ => NotValid,
        };

    private string WrongAudience() =>
        $"That token is meant for another audience. Ask the provider for one for `{options.Value.ApiAudience}`.";

    private async Task<ProviderClaims> IntrospectAsync(string token, Func<bool> mayAskProvider)
    {
        var hash = TokenSecrets.Hash(token);
        if (!BearerToken().IsMatch(token))
            throw new CredentialException(NotValid);
        if (!_knownTokens.TryGetValue(hash, out _) && !mayAskProvider())
            throw new CredentialException(AccessRefusals.TooMany);

        var claims = await provider.IntrospectAsync(token) is { } answer ? new ProviderClaims().Add(answer) : null;
        var issuer = (await provider.MetadataAsync()).Issuer;
        if (
            claims?["active"] != "true"
            || (claims["iss"] ?? issuer) != issuer
            || !"Bearer".Equals(claims["token_type"] ?? "Bearer", StringComparison.OrdinalIgnoreCase)
        )
        {
            _knownTokens.Remove(hash);
            throw new CredentialException(NotValid);
        }

        // A token that names no audience counts only if it was issued to Portal's own client.
        var meantForPortal = claims.All.GetValueOrDefault("aud")?.Contains(options.Value.ApiAudience)
            ?? claims["client_id"] == options.Value.ClientId;
        if (!meantForPortal)
            throw new CredentialException(WrongAudience());

        _knownTokens.Set(
            hash,
            true,
            new MemoryCacheEntryOptions { Size = 1, SlidingExpiration = TimeSpan.FromHours(1) }
        );
        if (!claims.All.ContainsKey(options.Value.RoleClaim) && await provider.UserInfoAsync(token) is { } userInfo)
            claims.Add(userInfo);

        return claims;
    }

    private async Task VerifyUnchangedAsync(string token, Role? role)
    {
        var claims = await IntrospectAsync(token, mayAskProvider: () => true);
        if (StatedRoleOf(claims) != role)
            throw new CredentialException("That token's role has just changed. Try again.");
    }

    /// <summary>Null if the token has no role claim.</summary>
    private Role? StatedRoleOf(ProviderClaims claims)
    {
        if (!claims.All.ContainsKey(options.Value.RoleClaim))
            return null;

        var grant = options.Value.RoleOf(claims.All);
        return grant.Role ?? throw NoRole(grant);
    }

    /// <summary>
    /// Makes an account for somebody new. An existing one is never changed, because an access token often holds fewer
    /// claims than a sign-in does.
    /// </summary>
    private async Task<ExternalCredential> ToCredentialAsync(ProviderClaims claims)
    {
        var subject = claims["sub"]
            ?? claims["client_id"]
            ?? throw new CredentialException("That token names no subject. Ask the provider for one that does.");
        var metadata = await provider.MetadataAsync();
        var key = (owners is null ? null : await owners.KeyOfAsync(claims))
            ?? await KeyOfAsync(metadata.Issuer, subject, claims);
        var grant = options.Value.RoleOf(claims.All);
        var groups = options.Value.GroupsOf(claims.All);
        var account = await accounts.FindAsync(key);
        if (account is null && grant.Role is not null)
        {
            var name = options.Value.NameOf(claims, subject);
            account = await accounts.RecordPersonAsync(key, name, grant.Role, groups, options.Value.EmailOf(claims));
        }

        var statedRole = StatedRoleOf(claims);
        if (statedRole is null && account?.Role is null)
            throw NoRole(grant);

        return new ExternalCredential(key, statedRole, ExpiryOf(claims)) { Groups = groups };
    }

    /// <summary>
    /// In Okta's access tokens `sub` is the login, and `uid` is the `sub` of a sign-in. Somebody who has only ever used tokens
    /// may have their account under the login.
    /// </summary>
    private async Task<string> KeyOfAsync(string issuer, string subject, ProviderClaims claims)
    {
        var bySubject = OidcProvider.KeyOf(issuer, subject);
        if (claims["cid"] is null || claims["uid"] is not { } user)
            return bySubject;

        var byUser = OidcProvider.KeyOf(issuer, user);
        return await accounts.FindAsync(byUser) is null && await accounts.FindAsync(bySubject) is not null
            ? bySubject
            : byUser;
    }

    private static CredentialException NoRole(RoleGrant grant) =>
        new($"That token's owner has no role in Portal. {grant.Reason}");

    /// <summary>What RFC 6750 allows, within a length that no real token passes.</summary>
    [GeneratedRegex(@"^[A-Za-z0-9._~+/=-]{1,8192}\z")]
    private static partial Regex BearerToken();
}
