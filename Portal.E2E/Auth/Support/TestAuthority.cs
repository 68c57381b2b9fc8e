using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Portal.Testing;

namespace Portal.E2E.Auth.Support;

/// <summary>A certificate authority that lives as long as the tests do.</summary>
internal sealed class TestAuthority : IDisposable
{
    public TestAuthority()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = Request("Test authority", key);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        Certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-10), DateTimeOffset.UtcNow.AddDays(10));
    }

    public X509Certificate2 Certificate { get; }

    /// <summary>With its private key. It serves for a client, and for a server on 127.0.0.1.</summary>
    public X509Certificate2 Issue(string commonName, int daysLeft = 1, byte[]? serial = null)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = Request(commonName, key);
        var addresses = new SubjectAlternativeNameBuilder();
        addresses.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(addresses.Build());
        using var issued = request.Create(
            Certificate,
            DateTimeOffset.UtcNow.AddDays(-5),
            DateTimeOffset.UtcNow.AddDays(daysLeft),
            serial ?? RandomNumberGenerator.GetBytes(8)
        );
        return issued.CopyWithPrivateKey(key);
    }

    /// <summary>A client that trusts this authority's servers, and shows a certificate if given one.</summary>
    public HttpClient Client(Uri server, X509Certificate2? certificate = null)
    {
        var handler = new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = false };
        handler.SslOptions.CertificateChainPolicy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            CustomTrustStore = { Certificate },
            RevocationMode = X509RevocationMode.NoCheck,
        };
        if (certificate is not null)
            handler.SslOptions.LocalCertificateSelectionCallback = (_, _, _, _, _) => certificate;

        return new HttpClient(handler) { BaseAddress = server };
    }

    public void Dispose() => Certificate.Dispose();

    private static CertificateRequest Request(string commonName, ECDsa key)
    {
        var subject = new X500DistinguishedNameBuilder();
        subject.AddCommonName(commonName);
        return new CertificateRequest(subject.Build(), key, HashAlgorithmName.SHA256);
    }

    /// <summary>Writes <c>authority.pem</c>, and <c>server.pem</c> and <c>server.key</c> for 127.0.0.1.</summary>
    public (string Authority, string Certificate, string Key) WriteServerFiles(TempFolder folder)
    {
        using var certificate = Issue("127.0.0.1");
        return (
            folder.Write("authority.pem", Certificate.ExportCertificatePem()),
            folder.Write("server.pem", certificate.ExportCertificatePem()),
            folder.Write("server.key", certificate.GetECDsaPrivateKey()!.ExportPkcs8PrivateKeyPem())
        );
    }
}
