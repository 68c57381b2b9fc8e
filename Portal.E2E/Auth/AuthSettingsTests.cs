using Portal.E2E.Auth.Support;
using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.E2E.Auth;

public sealed class AuthSettingsTests : IDisposable
{
    private readonly TempFolder _temp = new();

    [Fact]
    public async Task Single_sign_on_and_certificates_each_need_RunAs_and_the_refusal_explains_the_choices()
    {
        using var authority = new TestAuthority();
        var authorityFile = _temp.Write("authority.pem", authority.Certificate.ExportCertificatePem());

        var refusal = await RefusalAsync(
            "--Portal:Auth:Oidc:Authority=http://localhost:1",
            "--Portal:Auth:Oidc:ClientId=portal",
            $"--Portal:Auth:Certificates:Authority={authorityFile}"
        );

        Assert.All(
            ["With single sign-on", "With client certificates", "`Submitter`", "an account's name", "`Server`"],
            part => Assert.Contains(part, refusal, StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task Every_wrong_setting_is_named_at_once()
    {
        string[] wrong =
        [
            "Portal:Auth:Oidc:Authority=http://provider.invalid",
            "Portal:Auth:Oidc:ClientId=",
            "Portal:Auth:Oidc:DefaultRole=Admin",
            "Portal:Auth:RecheckSeconds=60",
            "Portal:PublicUrl=/portal",
            "Portal:TrustedProxies:0=proxy",
            "Portal:Jobs:PassEnvironment:0=Portal__Auth__Oidc__ClientSecret",
        ];

        var refusal = await RefusalAsync([.. wrong.Select(setting => $"--{setting}")]);

        Assert.All(wrong, setting =>
            Assert.Contains(setting.Split('=')[0].TrimEnd(':', '0'), refusal, StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task Each_wrong_setting_of_saml_and_a_wrong_public_key_are_named()
    {
        var empty = _temp.Write("empty.pem", "");

        var refusal = await RefusalAsync(
            "--Portal:Auth:Saml:Metadata=http://provider.invalid/metadata",
            $"--Portal:Auth:Saml:Certificate={empty}",
            "--Portal:Auth:Saml:DefaultRole=Admin",
            $"--Portal:Auth:Oidc:PublicKey={empty}"
        );

        Assert.All(
            [
                "Saml:Metadata",
                "Saml:Certificate ",
                "Saml:DefaultRole",
                "Portal:PublicUrl",
                "With SAML, analysts",
                "Oidc:PublicKey",
                "in `iss`",
            ],
            part => Assert.Contains(part, refusal, StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task An_authority_file_without_a_certificate_is_named() =>
        Assert.Contains(
            "There is no certificate in",
            await RefusalAsync(
                "--Portal:Jobs:RunAs=Server",
                $"--Portal:Auth:Certificates:Authority={_temp.Write("authority.pem", "")}"
            ),
            StringComparison.Ordinal
        );

    public void Dispose() => _temp.Dispose();

    private async Task<string> RefusalAsync(params string[] settings)
    {
        var (exitCode, _, error) = await Processes.RunAsync(
            PortalProcess.Command(["--data", _temp.PathOf("data"), "--urls", "http://127.0.0.1:0", .. settings])
        );
        Assert.True(exitCode == 1, error);
        return Assert.Single(error.Split('\n', StringSplitOptions.RemoveEmptyEntries));
    }
}
