using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.IdentityModel.Tokens;

namespace Portal.Auth.Oidc;

/// <summary>Reads the keys of a provider that publishes none. A file may hold several, for a change of key.</summary>
internal static class PublicKeys
{
    /// <summary>Empty if the file cannot be read, or holds anything else.</summary>
    public static List<SecurityKey> Read(string path)
    {
        try
        {
            var keys = new List<SecurityKey>();
            for (
                var text = File.ReadAllText(path);
                PemEncoding.TryFind(text, out var pem);
                text = text[pem.Location.End..]
            )
            {
                keys.Add(KeyOf(text[pem.Label], Convert.FromBase64String(text[pem.Base64Data])));
            }

            return keys;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException)
        {
            return [];
        }
    }

    private static SecurityKey KeyOf(string label, byte[] bytes)
    {
        var key =
            label == "CERTIFICATE"
                ? X509CertificateLoader.LoadCertificate(bytes).PublicKey
                : PublicKey.CreateFromSubjectPublicKeyInfo(bytes, out _);
        if (key.GetRSAPublicKey() is { } rsa)
            return new RsaSecurityKey(rsa);

        return new ECDsaSecurityKey(
            key.GetECDsaPublicKey() ?? throw new CryptographicException("It is neither RSA nor EC.")
        );
    }
}
