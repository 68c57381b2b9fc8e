using System.Text;
using Portal.Core.Archives;

namespace Portal.Core.Tables;

/// <summary>The start of a file as text, in whichever encoding it was saved.</summary>
/// <param name="Warning">Why some letters may be wrong, or null.</param>
/// <param name="IsWhole">False when the file goes on.</param>
internal sealed record TextSample(string Text, Encoding Encoding, string? Warning, bool IsWhole)
{
    public const int MaxBytes = 1024 * 1024;

    private const char Undecodable = '\uFFFD';

    // UTF-32's byte order mark starts with UTF-16's, so it comes first.
    private static readonly Encoding[] EncodingsWithBom =
    [
        Encoding.UTF8,
        Encoding.UTF32,
        new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        Encoding.Unicode,
        Encoding.BigEndianUnicode,
    ];
    public static readonly Encoding Windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <param name="file">It is disposed.</param>
    /// <param name="encoding">A name such as <c>shift_jis</c>, or null to detect it.</param>
    public static async Task<TextSample> ReadAsync(FileContent file, string? encoding = null)
    {
        using var content = file;
        var bytes = await content.ReadStartAsync(MaxBytes);
        return Decode(bytes.Span, isWhole: content.Length <= MaxBytes, encoding);
    }

    public static TextSample Decode(ReadOnlySpan<byte> bytes, bool isWhole, string? encodingName = null)
    {
        var known = encodingName is null ? Detect(bytes, isWhole) : Named(encodingName);
        var encoding = known ?? Windows1252;
        var text = encoding
            .GetString(bytes.StartsWith(encoding.Preamble) ? bytes[encoding.Preamble.Length..] : bytes)
            .TrimEnd('\0', '\x1a');

        // A sample may end in the middle of a character.
        if (!isWhole)
            text = text.TrimEnd(Undecodable);

        if (text.Count(character => character < '\t') > text.Length / 40)
        {
            throw new PortalException(
                Refusal.Invalid,
                $"This file is not text in {encoding.WebName}. Download it to open it."
            );
        }

        var warning =
            known is null
                ? "The file is not UTF-8, so it was read as Windows-1252. "
                    + "If letters look wrong, choose another encoding."
            : text.Contains(Undecodable) ? $"Some bytes are not valid {encoding.WebName}, and show as {Undecodable}."
            : null;
        return new TextSample(text.Replace("\0", "", StringComparison.Ordinal), encoding, warning, isWhole);
    }

    /// <summary>For a format that cannot be shown in part.</summary>
    public string WholeText() =>
        IsWhole
            ? Text
            : throw new PortalException(
                Refusal.TooLarge,
                $"This file is larger than the {Wording.Size(MaxBytes)} that can be formatted. "
                    + "Show it as text, or download it."
            );

    private static Encoding? Detect(ReadOnlySpan<byte> bytes, bool isWhole)
    {
        foreach (var encoding in EncodingsWithBom)
        {
            if (bytes.StartsWith(encoding.Preamble))
                return encoding;
        }

        // In UTF-16, every separator, digit and Latin letter has a zero byte, always on the same side.
        var zeros = new int[2];
        var start = bytes[..Math.Min(bytes.Length, 4096)].TrimEnd((byte)0);
        for (var i = 0; i < start.Length; i++)
            zeros[i % 2] += start[i] == 0 ? 1 : 0;

        if (zeros.Max() > Math.Max(4 * zeros.Min(), start.Length / 25))
            return zeros[1] > zeros[0] ? Encoding.Unicode : Encoding.BigEndianUnicode;

        // Other encodings hardly ever form valid UTF-8 by chance, so a few invalid bytes among valid characters mean
        // corrupt UTF-8.
        var text = Encoding.UTF8.GetString(bytes);
        var invalid = text.AsSpan(0, Math.Max(0, text.Length - (isWhole ? 0 : 1))).Count(Undecodable);
        return invalid == 0 || text.Count(character => !char.IsAscii(character)) > 2 * invalid ? Encoding.UTF8 : null;
    }

    private static Encoding Named(string name) =>
        CodePagesEncodingProvider.Instance.GetEncoding(name)
        ?? Array.Find([.. EncodingsWithBom, Encoding.Latin1], encoding =>
            encoding.WebName.Equals(name, StringComparison.OrdinalIgnoreCase)
        )
        ?? throw new PortalException(
            Refusal.Malformed,
            $"`{name}` is not a known encoding. Give a name such as `utf-8`, `utf-16`, `windows-1250` or `shift_jis`."
        );
}
