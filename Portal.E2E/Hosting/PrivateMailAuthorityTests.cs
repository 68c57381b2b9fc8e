using System.Security.Cryptography.X509Certificates;
using Portal.E2E.Auth.Support;
using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.E2E.Hosting;

public sealed class PrivateMailAuthorityTests
{
    [Fact]
    public async Task Without_a_revocation_list_the_failure_names_the_setting_that_lets_the_mail_through()
    {
        using var authority = new TestAuthority();
        using var certificate = authority.Issue("127.0.0.1");
        await using var server = PortalProcess.Prepare("--Portal:Mail:Security=Tls");
        var temp = server.Temp;
        using var mail = await MailServer.StartAsync(
            temp.Write("key.pem", certificate.GetECDsaPrivateKey()!.ExportPkcs8PrivateKeyPem()),
            temp.Write("mail.pem", certificate.ExportCertificatePem())
        );
        server.Program =
        [
            "env",
            $"SSL_CERT_FILE={temp.Write("authority.pem", authority.Certificate.ExportCertificatePem())}",
            .. server.Program,
        ];
        var job = ApiClient.Bash("true");
        job["email"] = "ann@example.com";

        await server.StartAgainAsync(mail.Settings);
        await server.Api.SubmitAsync(job);
        await Eventually.True(() =>
            server.Output.Contains("set Portal:Mail:CheckRevocation to false", StringComparison.Ordinal)
        );

        await server.StartAgainAsync("--Portal:Mail:CheckRevocation=false");
        await server.Api.SubmitAsync(job);
        await Eventually.True(() => mail.Received.Count > 0);
    }
}
