using Portal.Auth.Providers;
using Portal.Http;

namespace Portal.Auth.Saml;

/// <summary>The settings under <c>Portal:Auth:Saml</c>. Their defaults are in appsettings.json.</summary>
internal sealed class SamlOptions : ClaimOptions
{
    public const string Section = "Portal:Auth:Saml";

    /// <summary>The provider's metadata: a URL or a file.</summary>
    public string Metadata { get; set; } = "";

    public int RefreshSeconds { get; set; }

    /// <summary>Portal's name at the provider. Empty means the address of Portal's metadata.</summary>
    public string EntityId { get; set; } = "";

    /// <summary>A PKCS #12 or PEM file with Portal's certificate and key. Empty means one that Portal makes.</summary>
    public string Certificate { get; set; } = "";

    public string CertificatePassword { get; set; } = "";

    /// <summary>The attribute that tells people apart for good. Empty means the assertion's <c>NameID</c>.</summary>
    public string SubjectClaim { get; set; } = "";

    /// <summary>The claim of an OIDC access token that holds the same value. Empty keeps their accounts apart.</summary>
    public string TokenSubjectClaim { get; set; } = "";

    public bool IsMetadataUrl => Metadata.Contains("://", StringComparison.Ordinal);

    public static bool IsOn(IConfiguration settings) =>
        !string.IsNullOrEmpty(settings[$"{Section}:{nameof(Metadata)}"]);

    public static void AddTo(IServiceCollection services, IConfiguration settings) =>
        Bind<SamlOptions>(services, Section)
            .Validate(
                o => o.IsMetadataUrl ? IsSecure(o.Metadata) : File.Exists(o.Metadata),
                $"Set {Section}:Metadata to the https address of the provider's metadata, or to a file that holds it. Plain http is for localhost only."
            )
            .Validate(o => o.RefreshSeconds >= 0, $"Set {Section}:RefreshSeconds to 0 or more.")
            .Validate(
                o => o.Certificate.Length == 0 || SamlIdentity.TryLoad(o) is not null,
                $"Set {Section}:Certificate to a readable PKCS #12 or PEM file with a certificate and its RSA key, and check {Section}:CertificatePassword."
            )
            .Validate(
                _ => IsSecure(settings[$"Portal:{nameof(PublicAddressOptions.PublicUrl)}"] ?? ""),
                "With SAML, set Portal:PublicUrl to the https address that users open, since assertions must name it. Plain http is for localhost only."
            );
}
