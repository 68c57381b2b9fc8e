using System.Net;
using System.Net.Http.Json;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using ITfoxtec.Identity.Saml2;
using ITfoxtec.Identity.Saml2.Schemas;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;
using Microsoft.IdentityModel.Tokens.Saml2;
using Portal.Core.Audit;
using Portal.Testing;
using Portal.Tests.Support;

namespace Portal.Tests.Auth.Saml;

[Trait("Database", "Own")]
public sealed class SamlTests : IDisposable
{
    private static readonly Uri Elsewhere = new("https://other.invalid/saml/acs");

    private readonly TestIdentityProvider _provider = new();

    [Fact]
    public async Task A_faulty_assertion_opens_no_session_and_its_cause_is_audited()
    {
        await using var portal = await HostedPortal.StartAsync(_provider.Settings);
        var (past, future) = (DateTime.UtcNow.AddMinutes(-10), DateTime.UtcNow.AddMinutes(10));
        Func<string, string> With(Action<Saml2AuthnResponse, Saml2Assertion> change) =>
            id => _provider.Answer(id, change);
        static Saml2SubjectConfirmationData Bearer(Saml2Assertion assertion) =>
            assertion.Subject.SubjectConfirmations.Single().SubjectConfirmationData;

        (string Cause, Func<string, string> Answer)[] faults =
        [
            ("Signature is invalid", id => Regex.Replace(_provider.Answer(id), "<Signature.*</Signature>", "")),
            ("Signature is invalid", id => _provider.Answer(id).Replace(">ada<", ">eve<")),
            (
                "Signature is invalid",
                With((response, _) => response.Config.SigningCertificate = TestIdentityProvider.NewCertificate())
            ),
            ("not exactly one Assertion", id =>
                Regex.Replace(_provider.Answer(id), @"<(\w+:)?Assertion .*Assertion>", "$0$0")
            ),
            ("expired", With((_, assertion) => Bearer(assertion).NotOnOrAfter = past)),
            (
                "expired",
                With(
                    (_, assertion) =>
                        assertion.Conditions = new(assertion.Conditions.AudienceRestrictions) { NotOnOrAfter = past }
                )
            ),
            ("not yet valid", With((_, assertion) => assertion.Conditions.NotBefore = future)),
            ("did not ask", With((_, assertion) => Bearer(assertion).InResponseTo = null)),
            ("did not ask", _ => _provider.Answer("_another-browsers")),
            ("audience", With((_, assertion) => assertion.Conditions.AudienceRestrictions.Clear())),
            (
                "audience",
                With(
                    (_, assertion) =>
                        assertion.Conditions = new([new Saml2AudienceRestriction("urn:other")])
                        {
                            NotOnOrAfter = future,
                        }
                )
            ),
            ("another address", With((_, assertion) => Bearer(assertion).Recipient = Elsewhere)),
            ("another address", With((response, _) => response.Destination = Elsewhere)),
            ("issuer", With((_, assertion) => assertion.Issuer = new("urn:other"))),
            (
                "Saml:SubjectClaim",
                With((_, assertion) => assertion.Subject.NameId.Format = NameIdentifierFormats.Transient)
            ),
            ("DTD", id => $"<!DOCTYPE a [<!ENTITY b 'c'>]>{_provider.Answer(id)}"),
            ("root", _ => "not XML"),
        ];
        foreach (var (index, (cause, answer)) in faults.Index())
        {
            var (id, cookie) = await StartAsync(portal);

            Assert.Null(await AnswerAsync(portal, cookie, answer(id)));

            var failures = await FailuresAsync(portal);
            Assert.Equal(index + 1, failures.Count);
            Assert.True(failures[0]!.Contains(cause, StringComparison.OrdinalIgnoreCase), $"{cause}: {failures[0]}");
        }

        Assert.Equal("ada admin", await WhoAsync(portal, await SignInAsync(portal)));
    }

    [Theory]
    [OnEachSharedDatabase]
    public async Task Any_node_takes_the_answer_and_none_takes_it_again(string provider)
    {
        string[] settings = [.. _provider.Settings, .. await SharedDatabases.CreateAsync(provider)];
        await using var a = await HostedPortal.StartAsync(settings);
        await using var b = await HostedPortal.StartAsync(settings);
        var (id, cookie) = await StartAsync(a);
        var answer = _provider.Answer(id);

        var session = await AnswerAsync(b, cookie, answer);

        Assert.Equal("ada admin", await WhoAsync(a, session));
        Assert.Null(await AnswerAsync(a, cookie, answer));
        Assert.Null(await AnswerAsync(b, cookie, answer));
        Assert.All(await FailuresAsync(a), note => Assert.Contains("used before", note));
        Assert.Equal(await CertificateOfAsync(a), await CertificateOfAsync(b));
    }

    [Fact]
    public async Task The_providers_certificate_rolls_over_and_broken_metadata_leaves_the_last_in_use()
    {
        File.WriteAllText(_provider.MetadataFile, "<html>");
        await using var portal = await HostedPortal.StartAsync([
            .. _provider.Settings,
            "--Portal:Auth:Saml:RefreshSeconds=0",
        ]);
        using var client = ClientOf(portal);
        var refused = await client.GetAsync("signin/sso");
        Assert.Equal(HttpStatusCode.ServiceUnavailable, refused.StatusCode);
        Assert.Contains("Portal:Auth:Saml:Metadata", await refused.Content.ReadAsStringAsync());

        using var next = TestIdentityProvider.NewCertificate();
        void SignWithNext(Saml2AuthnResponse response, Saml2Assertion _) => response.Config.SigningCertificate = next;
        _provider.Publish(_provider.Certificate);
        Assert.Null(await SignInAsync(portal, SignWithNext));

        _provider.Publish(_provider.Certificate, next);
        Assert.NotNull(await SignInAsync(portal));
        Assert.NotNull(await SignInAsync(portal, SignWithNext));

        _provider.Publish(next);
        Assert.Null(await SignInAsync(portal));

        File.Delete(_provider.MetadataFile);
        Assert.NotNull(await SignInAsync(portal, SignWithNext));
    }

    [Fact]
    public async Task A_provider_that_hangs_does_not_keep_people_out_who_can_be_checked_with_the_last_metadata()
    {
        using var web = new WebServer();
        var address = web.Serve("metadata", File.ReadAllText(_provider.MetadataFile));
        await using var portal = await HostedPortal.StartAsync([
            .. _provider.Settings,
            $"--Portal:Auth:Saml:Metadata={address}",
            "--Portal:Auth:Saml:RefreshSeconds=0",
        ]);
        Assert.NotNull(await SignInAsync(portal));
        var before = web.Requests("metadata");
        var answer = new TaskCompletionSource();
        web.On("metadata", _ => answer.Task);

        var session = await SignInAsync(portal);

        // Both of the sign-in's steps were done while the one request was open.
        Assert.NotNull(session);
        Assert.Equal(before + 1, web.Requests("metadata"));
        answer.SetResult();
    }

    [Fact]
    public async Task Only_a_fresh_logout_that_the_provider_signed_for_portal_ends_the_session_that_it_names()
    {
        await using var portal = await HostedPortal.StartAsync(_provider.Settings);
        using var client = ClientOf(portal);
        var (id, cookie) = await StartAsync(portal);
        var (first, second) = (await AnswerAsync(portal, cookie, _provider.Answer(id)), await SignInAsync(portal));
        Action<Saml2LogoutRequest>[] faults =
        [
            request => request.Config.SigningCertificate = null,
            request => request.Config.SigningCertificate = TestIdentityProvider.NewCertificate(),
            request => request.Destination = Elsewhere,
            request => request.IssueInstant = DateTimeOffset.UtcNow.AddHours(-1),
        ];
        foreach (var fault in faults)
            Assert.Equal(HttpStatusCode.Unauthorized, (await client.GetAsync(_provider.Logout(id, fault))).StatusCode);

        Assert.NotNull(await WhoAsync(portal, first));

        var done = await client.GetAsync(_provider.Logout(id));
        Assert.StartsWith("https://provider.invalid/out?SAMLResponse=", done.Headers.Location!.OriginalString);
        Assert.Equal((null, "ada admin"), (await WhoAsync(portal, first), await WhoAsync(portal, second)));

        var ofAll = _provider.Logout(sessionIndex: null);
        await client.GetAsync(ofAll);
        Assert.Null(await WhoAsync(portal, second));

        var later = await SignInAsync(portal);
        await client.GetAsync(ofAll);
        Assert.NotNull(await WhoAsync(portal, later));
    }

    [Fact]
    public async Task An_access_token_under_a_fixed_key_acts_as_the_person_who_signs_in_by_saml()
    {
        using var temp = new TempFolder();
        using var key = RSA.Create(2048);
        using var otherKey = RSA.Create(2048);
        using var earlierKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var keys = temp.Write(
            "keys.pem",
            $"{earlierKey.ExportSubjectPublicKeyInfoPem()}\n{key.ExportSubjectPublicKeyInfoPem()}"
        );
        await using var portal = await HostedPortal.StartAsync([
            .. _provider.Settings,
            "--Portal:Auth:Saml:TokenSubjectClaim=sub",
            "--Portal:Auth:Oidc:Authority=the-issuer",
            "--Portal:Auth:Oidc:ClientId=portal",
            $"--Portal:Auth:Oidc:PublicKey={keys}",
        ]);
        await SignInAsync(portal);

        Assert.Equal(
            "ada admin",
            await WhoHasAsync(new(new RsaSecurityKey(key) { KeyId = "any" }, "RS256"), "sub", "subject-1")
        );
        Assert.Equal(
            "a-program analyst",
            await WhoHasAsync(new(new ECDsaSecurityKey(earlierKey), "ES256"), "client_id", "a-program")
        );
        Assert.Null(await WhoHasAsync(new(new RsaSecurityKey(otherKey), "RS256"), "sub", "subject-1"));

        async Task<string?> WhoHasAsync(SigningCredentials signer, string claim, string value)
        {
            var token = new SecurityTokenDescriptor
            {
                Issuer = "the-issuer",
                Audience = "portal",
                SigningCredentials = signer,
                Claims = new Dictionary<string, object> { [claim] = value },
            };
            using var program = portal.Client(new JsonWebTokenHandler().CreateToken(token));
            return await WhoAsync(program);
        }
    }

    public void Dispose() => _provider.Dispose();

    private static HttpClient ClientOf(HostedPortal portal, string? cookie = null)
    {
        var client = portal.Client(null);
        client.DefaultRequestHeaders.Add("X-Forwarded-Host", "portal.invalid");
        if (cookie is not null)
            client.DefaultRequestHeaders.Add("Cookie", cookie);

        return client;
    }

    private static string? CookieOf(HttpResponseMessage response, string start) =>
        response.Headers.TryGetValues("Set-Cookie", out var cookies)
            ? cookies.FirstOrDefault(cookie => cookie.StartsWith(start, StringComparison.Ordinal))?.Split(';')[0]
            : null;

    private static async Task<(string RequestId, string Cookie)> StartAsync(HostedPortal portal)
    {
        using var client = ClientOf(portal);
        var redirect = await client.GetAsync("signin/sso");
        return (TestIdentityProvider.RequestIdOf(redirect.Headers.Location!), CookieOf(redirect, "portal-saml")!);
    }

    /// <summary>The session's cookie, or null if the answer was refused.</summary>
    private static async Task<string?> AnswerAsync(HostedPortal portal, string cookie, string xml)
    {
        using var client = ClientOf(portal, cookie);
        client.DefaultRequestHeaders.Add("Origin", "https://provider.invalid");
        var response = await client.PostAsync("saml/acs", TestIdentityProvider.FormOf(xml));
        var session = CookieOf(response, "portal=");
        Assert.Equal(session is null ? HttpStatusCode.Unauthorized : HttpStatusCode.Found, response.StatusCode);
        return session;
    }

    private static async Task<string?> WhoAsync(HostedPortal portal, string? session)
    {
        using var client = ClientOf(portal, session);
        return await WhoAsync(client);
    }

    private static async Task<string?> WhoAsync(HttpClient client)
    {
        var response = await client.GetAsync("api/portal/me");
        var me = await response.Content.ReadFromJsonAsync<JsonNode>();
        return response.StatusCode == HttpStatusCode.Unauthorized ? null : $"{me!["user"]} {me["role"]}";
    }

    private static async Task<string> CertificateOfAsync(HostedPortal portal)
    {
        using var client = ClientOf(portal);
        return Assert.Single(
            Regex
                .Matches(await client.GetStringAsync("saml/metadata"), "X509Certificate>([^<]{100,})")
                .Select(match => match.Value)
                .Distinct()
        );
    }

    /// <summary>Newest first.</summary>
    private static async Task<List<string?>> FailuresAsync(HostedPortal portal) =>
        [
            .. (await portal.Get<AuditLog>().SearchAsync(TestPortal.Admin, new AuditFilter { Kind = "sign-in" }, 100))
                .Where(entry => entry.Action == "failed")
                .Select(entry => entry.Note),
        ];

    private async Task<string?> SignInAsync(
        HostedPortal portal,
        Action<Saml2AuthnResponse, Saml2Assertion>? change = null
    )
    {
        var (id, cookie) = await StartAsync(portal);
        return await AnswerAsync(portal, cookie, _provider.Answer(id, change));
    }
}
