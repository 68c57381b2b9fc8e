using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.E2E.Auth.Support;

/// <summary>
/// The tests that share one <see cref="Site"/>. They run one at a time, since one of them restarts it.
/// </summary>
[CollectionDefinition]
public sealed class OnOneSite : ICollectionFixture<Site>;

/// <summary>
/// Portal as a team would run it: with single sign-on and client certificates, reached both directly and through a TLS
/// proxy.
/// </summary>
public sealed class Site : IAsyncLifetime
{
    internal const string Admins = "portal-admins";
    internal const string Runners = "portal-runners";
    internal const string Analysts = "portal-analysts";

    private string _adminToken = "";
    private TlsProxy? _proxy;

    internal static byte[] RevokedSerial => [0x0b, 0xad];

    internal TestProvider Provider { get; } = new();

    internal TestAuthority Authority { get; } = new();

    /// <summary>Its <see cref="PortalProcess.Api"/> has an admin's service token.</summary>
    internal PortalProcess Server { get; private set; } = null!;

    internal Uri PublicUrl { get; } = new($"https://127.0.0.1:{Ports.Reserve()}/portal/");

    /// <summary>Where Portal itself speaks TLS.</summary>
    internal Uri TlsUrl { get; } = new($"https://127.0.0.1:{Ports.Reserve()}/");

    public async ValueTask InitializeAsync()
    {
        Server = await PortalProcess.StartAsync();
        _adminToken = (string)
            (
                await Server.Api.PostJsonAsync(
                    "api/portal/tokens",
                    new
                    {
                        name = "tests",
                        user = "tests",
                        role = "admin",
                    }
                )
            )["token"]!;
        await Provider.StartAsync(Server.Url, PublicUrl);

        var (authorityFile, certificateFile, keyFile) = Authority.WriteServerFiles(Server.Temp);
        await RestartAsync([
            .. Provider.Settings,
            "--Portal:Auth:RecheckSeconds=1",
            "--Portal:Auth:FailuresPerMinute=1000",
            "--Portal:Auth:Oidc:RoleClaim=realm_access.roles",
            $"--Portal:Auth:Oidc:AdminGroups:0={Admins}",
            $"--Portal:Auth:Oidc:AnalystGroups:0={Analysts}",
            $"--Portal:Auth:Oidc:RunnerGroups:0={Runners}",
            $"--Portal:PublicUrl={PublicUrl}",
            $"--Portal:TrustedProxies:0={TlsProxy.Address}",
            $"--Portal:Auth:Certificates:Authority={authorityFile}",
            $"--Portal:Auth:Certificates:Header={TlsProxy.CertificateHeader}",
            "--Portal:Auth:Certificates:Revoked:0=0b:ad",
            $"--Kestrel:Endpoints:A:Url={Server.Url}",
            $"--Kestrel:Endpoints:B:Url={TlsUrl}",
            $"--Kestrel:Certificates:Default:Path={certificateFile}",
            $"--Kestrel:Certificates:Default:KeyPath={keyFile}",
        ]);
    }

    /// <summary>The public URL, once the proxy answers there. Only the tests that ask need nginx.</summary>
    internal async Task<Uri> ProxyAsync()
    {
        _proxy ??= TlsProxy.Start(Server.Temp, PublicUrl.Port, Server.Url);
        await Eventually.True(() => File.Exists(Server.Temp.PathOf("nginx.pid")));
        return PublicUrl;
    }

    internal async Task RestartAsync(params string[] moreArguments)
    {
        await Server.StartAgainAsync(moreArguments);
        Server.Api.DefaultRequestHeaders.Authorization = new("Bearer", _adminToken);
    }

    /// <summary>
    /// Opens a page in a fresh browser, and signs in at the provider as the account with this subject.
    /// </summary>
    internal async Task<Visit> SignInAsync(SharedServices shared, string subject, string path = "", Uri? root = null)
    {
        var visit = await shared.VisitAsync(
            Server,
            new() { BaseURL = (root ?? Server.Url).ToString(), IgnoreHTTPSErrors = true }
        );
        await visit.Page.GotoAsync(path);
        await visit.Page.GetByLabel("Account", new() { Exact = true }).FillAsync(subject);
        await visit.Button("Continue").ClickAsync();
        await visit.Page.Locator("h1").WaitForAsync();
        return visit;
    }

    internal ApiClient Client(string token) => new(Server.Url, token);

    public async ValueTask DisposeAsync()
    {
        if (_proxy is not null)
            await _proxy.DisposeAsync();

        await Provider.DisposeAsync();
        Authority.Dispose();
        if (Server is not null)
            await Server.DisposeAsync();
    }
}
