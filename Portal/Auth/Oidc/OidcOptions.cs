using Portal.Auth.Providers;

namespace Portal.Auth.Oidc;

/// <summary>The settings under <c>Portal:Auth:Oidc</c>. Their defaults are in appsettings.json.</summary>
internal sealed class OidcOptions : ClaimOptions
{
    public const string Section = "Portal:Auth:Oidc";

    public string Authority { get; set; } = "";

    public string ClientId { get; set; } = "";

    public string ClientSecret { get; set; } = "";

    /// <summary>Separated by spaces.</summary>
    public string Scopes { get; set; } = "";

    /// <summary>Whom an access token must be meant for. Empty means the client id.</summary>
    public string Audience { get; set; } = "";

    /// <summary>A PEM file, for a provider without discovery. <see cref="Authority"/> is then its tokens' issuer.</summary>
    public string PublicKey { get; set; } = "";

    public string ApiAudience => Audience.Length > 0 ? Audience : ClientId;

    public static bool IsOn(IConfiguration settings) =>
        !string.IsNullOrEmpty(settings[$"{Section}:{nameof(Authority)}"]) || HasPublicKey(settings);

    public static bool HasPublicKey(IConfiguration settings) =>
        !string.IsNullOrEmpty(settings[$"{Section}:{nameof(PublicKey)}"]);

    public static void AddTo(IServiceCollection services) =>
        Bind<OidcOptions>(services, Section)
            .Validate(
                o => o.PublicKey.Length > 0 || IsSecure(o.Authority),
                $"Set {Section}:Authority to the provider's https address. Plain http is for localhost only."
            )
            .Validate(
                o => o.PublicKey.Length == 0 || o.Authority.Length > 0,
                $"Set {Section}:Authority to the issuer that the access tokens name in `iss`."
            )
            .Validate(
                o => o.PublicKey.Length == 0 || PublicKeys.Read(o.PublicKey).Count > 0,
                $"Set {Section}:PublicKey to a readable PEM file with an RSA or EC public key, or a certificate."
            )
            .Validate(
                o => o.ClientId.Length > 0,
                $"Set {Section}:ClientId to the id that the provider knows Portal by."
            )
            .Validate(
                o => o.Scopes.Split(' ').Contains("openid"),
                $"Include `openid` in {Section}:Scopes, and separate the scopes with spaces."
            );
}
