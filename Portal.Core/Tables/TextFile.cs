using System.Text;

namespace Portal.Core.Tables;

/// <summary>A text file of any size, in whichever encoding it was saved.</summary>
/// <param name="Encoding">It throws at a byte that it cannot read.</param>
internal sealed record TextFile(string Path, TextSample Start, Encoding Encoding)
{
    private const int BufferChars = 1 << 16;

    public bool IsGuessed => Encoding.CodePage == TextSample.Windows1252.CodePage;

    /// <exception cref="PortalException">It is not text.</exception>
    public static TextFile Open(string path)
    {
        var bytes = new byte[TextSample.MaxBytes];
        using (var file = File.OpenRead(path))
            bytes = bytes[..file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false)];

        if (bytes is [0x1f, 0x8b, ..] or [(byte)'P', (byte)'K', 3, 4, ..] or [0xd0, 0xcf, 0x11, 0xe0, ..])
        {
            throw new PortalException(
                Refusal.Invalid,
                "It is a workbook or an archive, not text: save or unpack it as CSV."
            );
        }

        var start = TextSample.Decode(bytes, isWhole: bytes.Length < TextSample.MaxBytes);
        var strict = (Encoding)start.Encoding.Clone();
        strict.DecoderFallback = DecoderFallback.ExceptionFallback;
        var found = new TextFile(path, start, strict);
        if (found.IsReadable())
            return found;

        // The first letter that is not plain may come after the start.
        return Ascii.IsValid(bytes) && start.Encoding is UTF8Encoding
            ? found with
            {
                Encoding = TextSample.Windows1252,
            }
            : throw new PortalException(
                Refusal.Invalid,
                $"Some of its bytes are not valid {start.Encoding.WebName}: save it again, as UTF-8."
            );
    }

    /// <summary>Without the byte-order mark.</summary>
    public StreamReader Read() => new(Path, Encoding, detectEncodingFromByteOrderMarks: false, BufferChars);

    public void CopyTo(TextWriter target)
    {
        using var reader = Read();
        var buffer = new char[BufferChars];
        for (int count; (count = reader.Read(buffer)) > 0; )
            target.Write(buffer, 0, count);
    }

    private bool IsReadable()
    {
        try
        {
            CopyTo(TextWriter.Null);
            return true;
        }
        catch (DecoderFallbackException)
        {
            return false;
        }
    }
}
