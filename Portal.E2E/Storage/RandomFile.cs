using System.Security.Cryptography;

namespace Portal.E2E.Storage;

internal static class RandomFile
{
    /// <summary>Writes a file in which no two megabytes are alike, and returns its SHA-256.</summary>
    public static string Write(string path, int megabytes)
    {
        var block = new byte[1 << 20];
        new Random(megabytes).NextBytes(block);
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        using var file = File.Create(path);
        for (var index = 0; index < megabytes; index++)
        {
            BitConverter.TryWriteBytes(block, index);
            hash.AppendData(block);
            file.Write(block);
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }
}
