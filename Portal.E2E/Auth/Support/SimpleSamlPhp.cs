using System.Diagnostics;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Portal.Testing;

namespace Portal.E2E.Auth.Support;

/// <summary>
/// Debian's SimpleSAMLphp, on PHP's own web server. It knows Portal by Portal's metadata alone, insists on signed
/// requests, and encrypts its assertions. Each account's password is its name.
/// </summary>
internal sealed class SimpleSamlPhp : IAsyncDisposable
{
    private const string Installed = "/usr/share/simplesamlphp";

    private readonly TempFolder _temp = new();
    private readonly Process _process;

    /// <param name="host">To a browser, `localhost` is another site than 127.0.0.1.</param>
    public SimpleSamlPhp(string host)
    {
        var php = Requires.Program("php");
        Assert.SkipUnless(Directory.Exists(Installed), "simplesamlphp is not installed.");
        Url = new Uri($"http://{host}:{Ports.Reserve()}/");
        WriteSettings();
        _process = Process.Start(
            new ProcessStartInfo(
                "bash",
                [
                    "-c",
                    $"exec {php} -d display_errors=0 -S 127.0.0.1:{Url.Port} -t {Installed}/www &>{_temp.PathOf("server.log")}",
                ]
            )
            {
                Environment = { ["SIMPLESAMLPHP_CONFIG_DIR"] = _temp.Path },
            }
        )!;
    }

    public Uri Url { get; }

    public string Metadata => $"http://127.0.0.1:{Url.Port}/saml2/idp/metadata.php";

    /// <summary>Where somebody signs out at the provider, which then tells Portal.</summary>
    public string SignOutUrl =>
        $"{Url}saml2/idp/SingleLogoutService.php?ReturnTo={Uri.EscapeDataString($"{Url}logout.php")}";

    public Task TrustAsync(string portalMetadata)
    {
        _temp.Write("portal.xml", portalMetadata);
        _temp.Write(
            "config.php",
            File.ReadAllText(_temp.PathOf("config.php"))
                .Replace("/* Portal */", $"['type' => 'xml', 'file' => '{_temp.PathOf("portal.xml")}']")
        );
        return Eventually.True(() =>
            File.Exists(_temp.PathOf("server.log")) && File.ReadAllText(_temp.PathOf("server.log")).Contains("started")
        );
    }

    public async ValueTask DisposeAsync()
    {
        _process.Kill();
        await _process.WaitForExitAsync();
        _process.Dispose();
        _temp.Dispose();
    }

    private void WriteSettings()
    {
        using var key = RSA.Create(2048);
        using var certificate = new CertificateRequest(
            "CN=provider",
            key,
            HashAlgorithmName.SHA256,
            RSASignaturePadding.Pkcs1
        ).CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        _temp.Write("provider.crt", certificate.ExportCertificatePem());
        _temp.Write("provider.key", key.ExportPkcs8PrivateKeyPem());
        _temp.Write(
            "config.php",
            $$"""
            <?php $config = [
              'baseurlpath' => '{{Url}}', 'secretsalt' => 'a salt', 'auth.adminpassword' => 'unused', 'admin.checkforupdates' => false,
              'certdir' => __DIR__, 'loggingdir' => __DIR__, 'tempdir' => __DIR__, 'metadatadir' => __DIR__, 'session.phpsession.savepath' => __DIR__,
              'logging.handler' => 'errorlog', 'timezone' => 'UTC', 'session.cookie.secure' => false, 'technicalcontact_email' => 'na@example.org',
              'enable.saml20-idp' => true, 'module.enable' => ['exampleauth' => true, 'core' => true, 'saml' => true],
              'metadata.sources' => [['type' => 'flatfile'], /* Portal */],
            ];
            """
        );
        _temp.Write(
            "authsources.php",
            """
            <?php $config = ['people' => ['exampleauth:UserPass']];
            foreach (['admin', 'analyst', 'runner', 'outsider'] as $name)
              $config['people']["the-$name:the-$name"] = ['uid' => ["the-$name"], 'mail' => ["$name@example.com"], 'groups' => ['staff', "portal-{$name}s"]];
            """
        );
        _temp.Write(
            "saml20-idp-hosted.php",
            """
            <?php $metadata['urn:test:provider'] = [
              'host' => '__DEFAULT__', 'auth' => 'people', 'privatekey' => 'provider.key', 'certificate' => 'provider.crt',
              'assertion.encryption' => true, 'validate.authnrequest' => true, 'validate.logout' => true, 'sign.logout' => true,
            ];
            """
        );
    }
}
