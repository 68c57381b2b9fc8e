using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using ITfoxtec.Identity.Saml2;
using ITfoxtec.Identity.Saml2.Schemas;
using ITfoxtec.Identity.Saml2.Schemas.Metadata;
using Microsoft.Extensions.Options;
using Portal.Core.Persistence;
using Portal.Http;

namespace Portal.Auth.Saml;

/// <summary>Portal as the provider knows it. The addresses come from the settings, never from a request.</summary>
internal sealed class SamlIdentity(
    IOptions<SamlOptions> options,
    IOptions<PublicAddressOptions> address,
    SharedSecrets secrets,
    TimeProvider clock
)
{
    public const string MetadataPath = "saml/metadata";
    public const string AssertionPath = "saml/acs";
    public const string LogoutPath = "saml/logout";

    public Uri Root => address.Value.Url!;

    public Uri AssertionUrl => new(Root, AssertionPath);

    public Uri LogoutUrl => new(Root, LogoutPath);

    public string EntityId => options.Value.EntityId is [_, ..] id ? id : new Uri(Root, MetadataPath).AbsoluteUri;

    /// <summary>Signs requests and opens encrypted assertions. One that Portal makes is in the database, for all nodes.</summary>
    public X509Certificate2 Certificate =>
        field ??=
            options.Value.Certificate.Length > 0
                ? TryLoad(options.Value)!
                : FromPem(secrets.GetOrAdd("saml-certificate", CreatePem()));

    /// <summary>Null unless the settings name a certificate with its RSA key.</summary>
    public static X509Certificate2? TryLoad(SamlOptions settings)
    {
        try
        {
            var text = File.ReadAllText(settings.Certificate);
            var certificate = (PemEncoding.TryFind(text, out _), settings.CertificatePassword) switch
            {
                (false, var password) => X509CertificateLoader.LoadPkcs12FromFile(settings.Certificate, password),
                (true, "") => FromPem(text),
                (true, var password) => X509Certificate2.CreateFromEncryptedPem(text, text, password),
            };
            return certificate.GetRSAPrivateKey() is null ? null : certificate;
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            return null;
        }
    }

    public string WriteMetadata()
    {
        var portal = new EntityDescriptor(new Saml2Configuration { Issuer = EntityId }, signMetadata: false)
        {
            SPSsoDescriptor = new SPSsoDescriptor
            {
                AuthnRequestsSigned = true,
                WantAssertionsSigned = true,
                SigningCertificates = [Certificate],
                EncryptionCertificates = [Certificate],
                SingleLogoutServices =
                [
                    new() { Binding = ProtocolBindings.HttpRedirect, Location = LogoutUrl },
                    new() { Binding = ProtocolBindings.HttpPost, Location = LogoutUrl },
                ],
                AssertionConsumerServices = [new() { Binding = ProtocolBindings.HttpPost, Location = AssertionUrl }],
            },
        };
        return new Saml2Metadata(portal).CreateMetadata().ToXml();
    }

    private static X509Certificate2 FromPem(string text) => X509Certificate2.CreateFromPem(text, text);

    private string CreatePem()
    {
        using var key = RSA.Create(3072);
        var request = new CertificateRequest("CN=Portal", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        using var certificate = request.CreateSelfSigned(clock.GetUtcNow().AddDays(-1), clock.GetUtcNow().AddYears(20));
        return $"{certificate.ExportCertificatePem()}\n{key.ExportPkcs8PrivateKeyPem()}";
    }
}
