using System.Security.Cryptography;
using System.Text;
using Portal.Core;

namespace Portal.Auth;

/// <summary>The admin token of token mode. It is made once, and kept where only the server's account can read it.</summary>
internal sealed class StartupToken
{
    public const string FileName = "token";

    private readonly byte[] _hash;

    public StartupToken(DataFolder data)
    {
        var path = data.PathOf(FileName);
        Value = File.Exists(path) ? File.ReadAllText(path).Trim() : "";
        if (Value.Length == 0)
        {
            Value = RandomNumberGenerator.GetHexString(48, lowercase: true);
            File.Delete(path);
            using var writer = new StreamWriter(path, DataFolder.PrivateFile(FileMode.CreateNew));
            writer.Write(Value);
        }

        _hash = Hash(Value);
    }

    public string Value { get; }

    /// <summary>Goes into the cookie, so that replacing the token ends the sign-ins made with the old one.</summary>
    public string Fingerprint => Convert.ToHexString(_hash.AsSpan(0, 8));

    public bool Matches(string presented) => CryptographicOperations.FixedTimeEquals(Hash(presented.Trim()), _hash);

    private static byte[] Hash(string token) => SHA256.HashData(Encoding.UTF8.GetBytes(token));
}
