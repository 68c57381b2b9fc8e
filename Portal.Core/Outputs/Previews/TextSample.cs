using System.Text;
using System.Text.Unicode;

namespace Portal.Core.Outputs.Previews;

/// <summary>The start of a file as text, in whichever encoding it was saved.</summary>
/// <param name="IsGuess">Nothing in the file names its encoding, and it is not UTF-8.</param>
/// <param name="IsWhole">False when the file goes on.</param>
internal sealed record TextSample(string Text, Encoding Encoding, bool IsGuess, bool IsWhole)
{
    public const int MaxBytes = 1024 * 1024;

    // UTF-32's mark starts with UTF-16's, so it comes first.
    private static readonly Encoding[] Marked = [Encoding.UTF8, Encoding.UTF32, new UTF32Encoding(bigEndian: true, byteOrderMark: true), Encoding.Unicode, Encoding.BigEndianUnicode];
    private static readonly Encoding Western = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <param name="encoding">A name such as <c>shift_jis</c>, or null to find it out.</param>
    public static TextSample Read(JobFile file, string? encoding = null)
    {
        using var handle = file.Open();
        var size = RandomAccess.GetLength(handle);
        var bytes = new byte[Math.Min(size, MaxBytes)];
        return Decode(bytes.AsSpan(0, RandomAccess.Read(handle, bytes, 0)), isWhole: size <= MaxBytes, encoding);
    }

    public static TextSample Decode(ReadOnlySpan<byte> bytes, bool isWhole, string? encodingName = null)
    {
        var known = encodingName is null ? Detect(bytes, isWhole) : Named(encodingName);
        var encoding = known ?? Western;
        var text = encoding.GetString(bytes.StartsWith(encoding.Preamble) ? bytes[encoding.Preamble.Length..] : bytes).TrimEnd('\0', '\x1a');
        return text.Contains('\0')
            ? throw new PortalException(Refusal.Invalid, $"This file is not text in {encoding.WebName}: it holds NUL bytes. Download it to open it.")
            : new TextSample(text, encoding, IsGuess: known is null, isWhole);
    }

    /// <summary>For a format that cannot be shown in part.</summary>
    public string WholeText() => IsWhole
        ? Text
        : throw new PortalException(Refusal.TooLarge, $"This file is larger than the {Wording.Size(MaxBytes)} that can be formatted. Show it as text, or download it.");

    private static Encoding? Detect(ReadOnlySpan<byte> bytes, bool isWhole)
    {
        foreach (var encoding in Marked)
        {
            if (bytes.StartsWith(encoding.Preamble)) return encoding;
        }

        // In UTF-16, every separator, digit and Latin letter has a zero byte, always on the same side.
        var zeros = new int[2];
        var start = bytes[..Math.Min(bytes.Length, 4096)].TrimEnd((byte)0);
        for (var i = 0; i < start.Length; i++) zeros[i % 2] += start[i] == 0 ? 1 : 0;
        if (zeros[1] > 4 * zeros[0]) return Encoding.Unicode;
        if (zeros[0] > 4 * zeros[1]) return Encoding.BigEndianUnicode;

        // A sample may end in the middle of a character.
        return Utf8.ToUtf16(bytes, new char[bytes.Length], out _, out _, replaceInvalidSequences: false, isFinalBlock: isWhole) == System.Buffers.OperationStatus.InvalidData
            ? null
            : Encoding.UTF8;
    }

    private static Encoding Named(string name) =>
        CodePagesEncodingProvider.Instance.GetEncoding(name)
        ?? Array.Find([.. Marked, Encoding.Latin1], encoding => encoding.WebName.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new PortalException(Refusal.Malformed, $"`{name}` is not a known encoding. Give a name such as `utf-8`, `utf-16`, `windows-1250` or `shift_jis`.");
}
