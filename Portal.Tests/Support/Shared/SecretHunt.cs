using System.Text;

namespace Portal.Testing;

/// <summary>Looks for a secret where it must not be.</summary>
internal static class SecretHunt
{
    /// <summary>The files below a folder that hold the text, as it is or in base64.</summary>
    public static List<string> InFiles(string folder, string secret) =>
        [.. Directory.EnumerateFiles(folder, "*", SearchOption.AllDirectories).Where(file => Holds(file, secret))];

    public static List<string> InCommandLines(string secret) =>
        [
            .. Directory
                .EnumerateDirectories("/proc")
                .Where(folder => char.IsAsciiDigit(Path.GetFileName(folder)[0]))
                .Select(folder => Path.Combine(folder, "cmdline"))
                .Where(file => Holds(file, secret)),
        ];

    public static bool Holds(ReadOnlySpan<byte> bytes, string secret)
    {
        // Whole groups of three bytes, whose base64 does not depend on what follows.
        var plain = Encoding.UTF8.GetBytes(secret);
        var encoded = Encoding.ASCII.GetBytes(Convert.ToBase64String(plain, 0, plain.Length / 3 * 3));
        return bytes.IndexOf(plain) >= 0 || bytes.IndexOf(encoded) >= 0;
    }

    private static bool Holds(string file, string secret)
    {
        try
        {
            using var bytes = new MemoryStream();
            using (var stream = new FileStream(file, FileMode.Open, FileAccess.Read, FileShare.ReadWrite))
                stream.CopyTo(bytes);

            return Holds(bytes.ToArray(), secret);
        }
        catch (IOException) when (!File.Exists(file) || new FileInfo(file).Length == 0)
        {
            // It has gone, or it is the server's lock.
            return false;
        }
    }
}
