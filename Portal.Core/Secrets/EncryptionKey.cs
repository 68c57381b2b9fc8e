using System.Security.Cryptography;
using System.Text;

namespace Portal.Core.Secrets;

/// <summary>Encrypts values with AES-256-GCM. The stored format is the nonce, the tag, then the encrypted value.</summary>
internal sealed class EncryptionKey(string text)
{
    private const int NonceBytes = 12;
    private const int TagBytes = 16;

    public const int OverheadBytes = NonceBytes + TagBytes;

    private readonly byte[] _key = Derive(text, "portal secrets key"u8, 32);

    /// <summary>Tells keys apart, and gives nothing of the key away.</summary>
    public string Id { get; } = Convert.ToHexStringLower(Derive(text, "portal secrets key id"u8, 4));

    /// <summary>The value is bound to its secret, so it cannot be moved to another's row.</summary>
    public void Encrypt(Secret secret, string value)
    {
        var plain = Encoding.UTF8.GetBytes(value);
        var stored = new byte[OverheadBytes + plain.Length];
        var nonce = stored.AsSpan(0, NonceBytes);
        var tag = stored.AsSpan(NonceBytes, TagBytes);
        RandomNumberGenerator.Fill(nonce);

        using var aes = new AesGcm(_key, TagBytes);
        aes.Encrypt(nonce, plain, stored.AsSpan(OverheadBytes), tag, Encoding.UTF8.GetBytes(secret.Key));
        secret.Ciphertext = stored;
        secret.KeyId = Id;
    }

    /// <summary>Null if the stored value is damaged.</summary>
    public string? TryDecrypt(Secret secret)
    {
        var stored = secret.Ciphertext.AsSpan();
        if (stored.Length < OverheadBytes)
            return null;

        var plain = new byte[stored.Length - OverheadBytes];
        var tag = stored.Slice(NonceBytes, TagBytes);
        using var aes = new AesGcm(_key, TagBytes);
        try
        {
            aes.Decrypt(stored[..NonceBytes], stored[OverheadBytes..], tag, plain, Encoding.UTF8.GetBytes(secret.Key));
            return Encoding.UTF8.GetString(plain);
        }
        catch (AuthenticationTagMismatchException)
        {
            return null;
        }
    }

    private static byte[] Derive(string text, ReadOnlySpan<byte> purpose, int length) =>
        HKDF.DeriveKey(HashAlgorithmName.SHA256, Encoding.UTF8.GetBytes(text.Trim()), length, info: purpose.ToArray());
}
