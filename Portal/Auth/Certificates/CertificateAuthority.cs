using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Options;
using Portal.Core;
using Portal.Core.Access;
using Portal.Core.Auth;

namespace Portal.Auth.Certificates;

/// <summary>Finds out who holds a client certificate. Its common name reads <c>user:role1,role2</c>.</summary>
internal sealed class CertificateAuthority(
    IOptions<CertificateOptions> options,
    Accounts accounts,
    CredentialChecker checker
)
{
    private const string ClientAuthentication = "1.3.6.1.5.5.7.3.2";

    private readonly X509Certificate2Collection _trusted = Load(options.Value.Authority);

    /// <summary>Downloads are off, so that a stranger's certificate cannot make the server fetch URLs.</summary>
    public X509ChainPolicy Policy()
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(_trusted);
        policy.ExtraStore.AddRange(_trusted);
        policy.ApplicationPolicy.Add(new Oid(ClientAuthentication));
        return policy;
    }

    /// <exception cref="CredentialException" />
    public async Task<Admission> CheckAsync(string pem)
    {
        using var certificate = Parse(pem);
        using var chain = new X509Chain { ChainPolicy = Policy() };
        if (!chain.Build(certificate))
        {
            throw new CredentialException(
                "That certificate has expired, is not for clients, "
                    + "or is not from the authority that Portal trusts. Ask for a new one."
            );
        }

        var serial = CertificateOptions.NormalizeSerial(certificate.SerialNumber);
        if (options.Value.Revoked.Any(revoked => CertificateOptions.NormalizeSerial(revoked) == serial))
            throw new CredentialException("That certificate has been revoked. Ask for a new one.");

        var commonName = certificate.GetNameInfo(X509NameType.SimpleName, forIssuer: false);
        if (
            commonName.Split(':') is not [var user, var roles]
            || !AccountNames.IsUsable(user)
            || roles.Split(',').Max(Roles.Parse) is not { } role
        )
        {
            throw new CredentialException(
                "That certificate's common name must read `user:role1,role2`, with `admin`, "
                    + "`analyst` or `runner` among the roles."
            );
        }

        var account = await accounts.GetOrAddByNameAsync(user);
        return await checker.CheckAsync(new ExternalCredential(account.Key, role, certificate.NotAfter));
    }

    private static X509Certificate2 Parse(string pem)
    {
        try
        {
            return X509Certificate2.CreateFromPem(pem);
        }
        catch (CryptographicException)
        {
            throw new CredentialException(
                "The proxy passed on something that is not a certificate. Have it send URL-encoded PEM."
            );
        }
    }

    private static X509Certificate2Collection Load(string path)
    {
        const string Remedy =
            $"Set {CertificateOptions.Section}:Authority to a PEM file with the authority's certificate.";
        try
        {
            X509Certificate2Collection certificates = [];
            certificates.ImportFromPemFile(path);
            return certificates.Count > 0
                ? certificates
                : throw new StartupException($"There is no certificate in {path}. {Remedy}");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException)
        {
            throw new StartupException($"Cannot read {path}: {error.Message} {Remedy}", error);
        }
    }
}
