using System.Buffers;
using System.Text;

namespace Portal.Core.Masking;

/// <summary>
/// Replaces secrets in one stream of bytes with <c>***</c>, however the stream is cut into writes. It holds back only
/// what may be the start of a secret. Line breaks stay, so that line numbers do.
/// </summary>
internal sealed class SecretMasker(SecretPatterns patterns)
{
    public const string Mask = "***";

    private readonly ArrayBufferWriter<byte> _output = new();
    private readonly ArrayBufferWriter<byte> _joined = new();
    private byte[] _held = [];

    /// <summary>How many of the held bytes a mask in the output stands for already. Secrets may overlap.</summary>
    private int _masked;

    public static string MaskText(SecretPatterns patterns, string text) =>
        patterns.IsEmpty
            ? text
            : Encoding.UTF8.GetString(new SecretMasker(patterns).Process(Encoding.UTF8.GetBytes(text), isFinal: true));

    /// <summary>Returns what can be written now. It is valid until the next call.</summary>
    /// <param name="isFinal">Whether the stream ends with these bytes, so that nothing is held back.</param>
    public ReadOnlySpan<byte> Process(ReadOnlySpan<byte> input, bool isFinal = false)
    {
        if (patterns.IsEmpty)
            return input;

        var bytes = _held.Length == 0 ? input : JoinToHeld(input);
        var done = _masked;
        var end = bytes.Length;
        _output.ResetWrittenCount();
        for (var from = 0; patterns.Find(bytes, from, isFinal) is var (start, length); from = start + 1)
        {
            if (length == 0)
            {
                end = start;
                break;
            }

            if (start >= done)
            {
                _output.Write(bytes[done..start]);
                _output.Write("***"u8);
                done = start;
            }

            if (start + length > done)
            {
                WriteLineBreaks(bytes[done..(start + length)]);
                done = start + length;
            }
        }

        _held = bytes[end..].ToArray();
        _masked = Math.Max(done - end, 0);

        // The usual case needs no copy.
        if (done == 0)
            return bytes[..end];

        _output.Write(bytes[Math.Min(done, end)..end]);
        return _output.WrittenSpan;
    }

    /// <summary>Most writes end in the first letter of some form, so a new array for each would be costly.</summary>
    private ReadOnlySpan<byte> JoinToHeld(ReadOnlySpan<byte> input)
    {
        _joined.ResetWrittenCount();
        _joined.Write(_held);
        _joined.Write(input);
        return _joined.WrittenSpan;
    }

    private void WriteLineBreaks(ReadOnlySpan<byte> secret)
    {
        for (var lines = secret.Count((byte)'\n'); lines > 0; lines--)
            _output.Write("\n***"u8);
    }
}
