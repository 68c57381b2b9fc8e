using System.Security.Claims;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Web;
using ITfoxtec.Identity.Saml2;
using ITfoxtec.Identity.Saml2.Schemas;
using ITfoxtec.Identity.Saml2.Schemas.Metadata;
using Microsoft.IdentityModel.Tokens.Saml2;
using Portal.Testing;

namespace Portal.Tests.Auth.Saml;

/// <summary>Writes the messages that a real provider never would. The browser tests sign in at a real one.</summary>
internal sealed class TestIdentityProvider : IDisposable
{
    public const string Id = "urn:test:provider";
    public const string Portal = "https://portal.invalid/";

    private readonly TempFolder _temp = new();

    public TestIdentityProvider() => Publish(Certificate);

    public X509Certificate2 Certificate { get; } = NewCertificate();

    public string MetadataFile => _temp.PathOf("metadata.xml");

    public string[] Settings =>
        [
            $"--Portal:PublicUrl={Portal}",
            $"--Portal:Auth:Saml:Metadata={MetadataFile}",
            "--Portal:Auth:Saml:AdminGroups:0=admins",
            "--Portal:Auth:FailuresPerMinute=1000",
        ];

    public static X509Certificate2 NewCertificate()
    {
        using var key = RSA.Create(2048);
        return new CertificateRequest(
            "CN=provider",
            key,
            HashAlgorithmName.SHA256,
            RSASignaturePadding.Pkcs1
        ).CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
    }

    public static string RequestIdOf(Uri redirect)
    {
        var request = new ITfoxtec.Identity.Saml2.Http.HttpRequest
        {
            Method = "GET",
            Query = HttpUtility.ParseQueryString(redirect.Query),
        };
        return new Saml2RedirectBinding()
            .ReadSamlRequest(request, new Saml2AuthnRequest(new Saml2Configuration()))
            .IdAsString;
    }

    public void Publish(params X509Certificate2[] certificates)
    {
        var provider = new EntityDescriptor(new Saml2Configuration { Issuer = Id }, signMetadata: false)
        {
            IdPSsoDescriptor = new IdPSsoDescriptor
            {
                SigningCertificates = certificates,
                SingleSignOnServices =
                [
                    new() { Binding = ProtocolBindings.HttpRedirect, Location = new("https://provider.invalid/in") },
                ],
                SingleLogoutServices =
                [
                    new() { Binding = ProtocolBindings.HttpRedirect, Location = new("https://provider.invalid/out") },
                ],
            },
        };
        File.WriteAllText(MetadataFile, new Saml2Metadata(provider).CreateMetadata().ToXml());
    }

    /// <summary>A sound answer for `ada`, in which only the assertion is signed, until <paramref name="change"/> has had its way.</summary>
    public string Answer(string requestId, Action<Saml2AuthnResponse, Saml2Assertion>? change = null)
    {
        var settings = new Saml2Configuration
        {
            Issuer = Id,
            SigningCertificate = Certificate,
            AuthnResponseSignType = Saml2AuthnResponseSignTypes.SignAssertion,
        };
        var response = new Saml2AuthnResponse(settings)
        {
            InResponseToAsString = requestId,
            Status = Saml2StatusCodes.Success,
            Destination = new Uri($"{Portal}saml/acs"),
            SessionIndex = requestId,
            NameId = new Saml2NameIdentifier("subject-1", NameIdentifierFormats.Persistent),
            ClaimsIdentity = new ClaimsIdentity([
                new(ClaimTypes.NameIdentifier, "subject-1"),
                new("uid", "ada"),
                new("groups", "admins"),
            ]),
        };
        var assertion = response.CreateSecurityToken($"{Portal}saml/metadata").Assertion;
        change?.Invoke(response, assertion);
        return new Saml2PostBinding().Bind(response).XmlDocument.OuterXml;
    }

    /// <summary>The path and query of a request that ends one of `ada`'s sessions, or all.</summary>
    public string Logout(string? sessionIndex, Action<Saml2LogoutRequest>? change = null)
    {
        var request = new Saml2LogoutRequest(new Saml2Configuration { Issuer = Id, SigningCertificate = Certificate })
        {
            Destination = new Uri($"{Portal}saml/logout"),
            NameId = new Saml2NameIdentifier("subject-1", NameIdentifierFormats.Persistent),
            SessionIndex = sessionIndex,
        };
        change?.Invoke(request);
        return $"saml/logout{new Saml2RedirectBinding().Bind(request).RedirectLocation.Query}";
    }

    public static FormUrlEncodedContent FormOf(string xml) =>
        new([new("SAMLResponse", Convert.ToBase64String(Encoding.UTF8.GetBytes(xml)))]);

    public void Dispose() => _temp.Dispose();
}
