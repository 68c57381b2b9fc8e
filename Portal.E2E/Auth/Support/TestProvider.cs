using System.Buffers.Text;
using System.Diagnostics;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.E2E.Auth.Support;

/// <summary>
/// The npm package <c>oidc-provider</c>, as a process of its own. The tests share its signing key, to make the tokens
/// that it never would.
/// </summary>
internal sealed class TestProvider : IAsyncDisposable
{
    public const string ClientSecret = "the client's secret, with + and %";

    private const string KeyId = "test";

    private readonly RSA _key = RSA.Create(2048);
    private readonly Process _process = Process.Start(
        new ProcessStartInfo(
            Requires.Program("node"),
            [Path.Combine(PortalProcess.Repository, "wwwroot-assets/test-services/oidc-provider.js")]
        )
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        }
    )!;

    private ApiClient? _http;

    /// <summary>The only way in which it takes a client's secret.</summary>
    public string SecretMethod { get; init; } = "client_secret_post";

    public string Issuer { get; private set; } = "";

    /// <summary>The least that points Portal at this provider.</summary>
    public string[] Settings =>
        [
            "--Portal:Jobs:RunAs=Server",
            $"--Portal:Auth:Oidc:Authority={Issuer}",
            "--Portal:Auth:Oidc:ClientId=portal",
            $"--Portal:Auth:Oidc:ClientSecret={ClientSecret}",
        ];

    /// <param name="portals">Each address that Portal is reached at, with its final slash.</param>
    public async Task StartAsync(params Uri[] portals)
    {
        var errors = _process.StandardError.ReadToEndAsync();
        async Task<string> LineAsync(string start)
        {
            while (await _process.StandardOutput.ReadLineAsync().WaitAsync(Eventually.Timeout) is { } line)
            {
                if (line.StartsWith(start, StringComparison.Ordinal))
                    return line[start.Length..];
            }

            throw new InvalidOperationException($"The provider did not start: {await errors}");
        }

        Issuer = await LineAsync("issuer ");
        _http = new ApiClient(new Uri(Issuer), null);
        await _process.StandardInput.WriteLineAsync(
            JsonSerializer.Serialize(
                new
                {
                    portals,
                    secret = ClientSecret,
                    key = PrivateKey(),
                    method = SecretMethod,
                }
            )
        );
        await LineAsync("ready");
    }

    /// <summary>
    /// Defines or changes an account. The provider tells its name and groups through user info, or else in the ID
    /// token.
    /// </summary>
    public Task DefineAsync(string subject, string name, string[] groups, bool inIdToken = false) =>
        _http!.ExpectAsync(
            HttpStatusCode.OK,
            HttpMethod.Post,
            "test/account",
            new
            {
                sub = subject,
                claims = new Dictionary<string, object>
                {
                    [inIdToken ? "id_token" : "userinfo"] = new
                    {
                        preferred_username = name,
                        email = $"{subject}@example.com",
                        sid = $"session-of-{subject}",
                        realm_access = new { roles = groups },
                    },
                },
            }
        );

    public async Task<string> OpaqueTokenAsync(string subject, string clientId = "portal") =>
        await (
            await _http!.ExpectAsync(
                HttpStatusCode.OK,
                HttpMethod.Post,
                "test/opaque-token",
                new { sub = subject, clientId }
            )
        ).Content.ReadAsStringAsync();

    /// <summary>A JWT from the provider's token endpoint, for a client that acts as itself.</summary>
    public async Task<string> ClientJwtAsync(string audience) =>
        (string)
            (
                await _http!.PostJsonAsync(
                    "token",
                    Form("other", ("grant_type", "client_credentials"), ("resource", $"urn:{audience}"))
                )
            )["access_token"]!;

    public Task RevokeAsync(string token) =>
        _http!.ExpectAsync(HttpStatusCode.OK, HttpMethod.Post, "token/revocation", Form("portal", ("token", token)));

    /// <summary>A sound access token, until <paramref name="change"/> has had its way with the claims.</summary>
    public string Jwt(string subject, Action<JsonObject>? change = null, RSA? key = null, string algorithm = "RS256")
    {
        var claims = new JsonObject
        {
            ["iss"] = Issuer,
            ["aud"] = "portal",
            ["sub"] = subject,
            ["exp"] = DateTimeOffset.UtcNow.AddHours(1).ToUnixTimeSeconds(),
        };
        change?.Invoke(claims);
        var content = $"{Encode(new { alg = algorithm, kid = KeyId, typ = "at+jwt" })}.{Encode(claims)}";
        var signature =
            algorithm == "none"
                ? []
                : (key ?? _key).SignData(
                    Encoding.ASCII.GetBytes(content),
                    HashAlgorithmName.SHA256,
                    RSASignaturePadding.Pkcs1
                );
        return $"{content}.{Base64Url.EncodeToString(signature)}";
    }

    public async ValueTask DisposeAsync()
    {
        _process.Kill();
        await _process.WaitForExitAsync();
        _process.Dispose();
        _http?.Dispose();
        _key.Dispose();
    }

    private static string Encode(object value) => Base64Url.EncodeToString(JsonSerializer.SerializeToUtf8Bytes(value));

    private static FormUrlEncodedContent Form(string client, params (string Name, string Value)[] fields) =>
        new(
            fields
                .Concat([("client_id", client), ("client_secret", ClientSecret)])
                .Select(field => KeyValuePair.Create(field.Item1, field.Item2))
        );

    private object PrivateKey()
    {
        static string Text(byte[]? number) => Base64Url.EncodeToString(number);

        var key = _key.ExportParameters(includePrivateParameters: true);
        return new
        {
            kty = "RSA",
            kid = KeyId,
            n = Text(key.Modulus),
            e = Text(key.Exponent),
            d = Text(key.D),
            p = Text(key.P),
            q = Text(key.Q),
            dp = Text(key.DP),
            dq = Text(key.DQ),
            qi = Text(key.InverseQ),
        };
    }
}
