using System.Security.Cryptography.X509Certificates;
using System.ServiceModel.Security;
using ITfoxtec.Identity.Saml2;
using ITfoxtec.Identity.Saml2.Schemas;
using ITfoxtec.Identity.Saml2.Schemas.Metadata;
using Microsoft.Extensions.Options;
using Portal.Auth.Providers;
using Portal.Core;

namespace Portal.Auth.Saml;

/// <summary>What the provider's metadata says. It is read again from time to time, so its certificate can roll over.</summary>
internal sealed partial class SamlProvider(
    SamlIdentity portal,
    IOptions<SamlOptions> options,
    TimeProvider clock,
    ILogger<SamlProvider> logger
) : ITokenOwners, IDisposable
{
    private static readonly TimeSpan RefreshWait = TimeSpan.FromSeconds(3);

    private readonly HttpClient _http = new()
    {
        Timeout = TimeSpan.FromSeconds(15),
        MaxResponseContentBufferSize = 4 << 20,
    };
    private readonly Lock _gate = new();
    private Task _reading = Task.CompletedTask;
    private volatile Saml2Configuration? _last;
    private DateTimeOffset _readAt;

    public static string KeyOf(Saml2Configuration provider, string subject) =>
        $"saml:{provider.AllowedIssuer}|{subject}";

    /// <exception cref="PortalException">The metadata has never been read, and cannot be now.</exception>
    public async Task<Saml2Configuration> GetAsync()
    {
        Task reading;
        lock (_gate)
        {
            var isStale = clock.GetUtcNow() - _readAt >= TimeSpan.FromSeconds(options.Value.RefreshSeconds);
            if (_reading.IsCompleted && (isStale || _last is null))
            {
                _readAt = clock.GetUtcNow();
                _reading = RefreshAsync();
            }

            reading = _reading;
        }

        // With a copy at hand, a provider that hangs holds up only those who come in the first moments.
        if (_last is null)
            await reading;
        else if (clock.GetUtcNow() < _readAt + RefreshWait)
            await reading.WaitAsync(RefreshWait).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        return _last
            ?? throw new PortalException(
                Refusal.Unavailable,
                $"Portal cannot read the sign-in provider's metadata, which {SamlOptions.Section}:Metadata names. "
                    + "Try again shortly; an admin can find the cause in the server's log."
            );
    }

    public async Task<string?> KeyOfAsync(ProviderClaims token) =>
        options.Value.TokenSubjectClaim is [_, ..] claim && token[claim] is [_, ..] subject
            ? KeyOf(await GetAsync(), subject)
            : null;

    public void Dispose() => _http.Dispose();

    private async Task RefreshAsync()
    {
        var source = options.Value.Metadata;
        try
        {
            var xml = options.Value.IsMetadataUrl
                ? await _http.GetStringAsync(source)
                : await File.ReadAllTextAsync(source);
            _last = Configure(new EntityDescriptor().ReadIdPSsoDescriptor(xml));
        }
        catch (Exception error)
        {
            // The library throws plain exceptions. What was read before holds meanwhile.
            LogUnusable(source, error.Message);
        }
    }

    private Saml2Configuration Configure(EntityDescriptor metadata)
    {
        var provider = metadata.IdPSsoDescriptor
            ?? throw new InvalidDataException("It describes no identity provider.");
        if (provider.SigningCertificates?.Any() != true)
            throw new InvalidDataException("It has no signing certificate.");

        return new Saml2Configuration
        {
            Issuer = portal.EntityId,
            AllowedAudienceUris = { portal.EntityId },
            SigningCertificate = portal.Certificate,
            SignAuthnRequest = true,
            DecryptionCertificates = { portal.Certificate },
            AllowedIssuer = metadata.EntityId,
            SingleSignOnDestination = RedirectOf(provider.SingleSignOnServices)
                ?? throw new InvalidDataException("It has no SingleSignOnService with the HTTP-Redirect binding."),
            SingleLogoutDestination = RedirectOf(provider.SingleLogoutServices),
            SignatureValidationCertificates = [.. provider.SigningCertificates],
            SignatureValidationAlgorithms =
            [
                Saml2SecurityAlgorithms.RsaSha256Signature,
                Saml2SecurityAlgorithms.RsaSha384Signature,
                Saml2SecurityAlgorithms.RsaSha512Signature,
            ],

            // The metadata is what vouches for a certificate, which is usually self-signed.
            CertificateValidationMode = X509CertificateValidationMode.None,
            RevocationMode = X509RevocationMode.NoCheck,
        };

        static Uri? RedirectOf(IEnumerable<EndpointType>? endpoints) =>
            endpoints?.FirstOrDefault(endpoint => endpoint.Binding == ProtocolBindings.HttpRedirect)?.Location;
    }

    [LoggerMessage(
        LogLevel.Warning,
        "The SAML metadata at {Source}, from Portal:Auth:Saml:Metadata, cannot be used: {Reason}"
    )]
    private partial void LogUnusable(string source, string reason);
}
