using System.Text;

namespace Portal.Core.Outputs;

/// <summary>A block of a log without its escape sequences, as the log view shows it, with the way back to the file's offsets.</summary>
internal sealed class ShownText
{
    public const byte Escape = 0x1b;

    // For each run of kept bytes, where it starts here and in the block.
    private readonly List<int> _shownStarts = [];
    private readonly List<int> _rawStarts = [];

    /// <param name="target">As long as the block.</param>
    public ShownText(ReadOnlySpan<byte> block, Span<byte> target)
    {
        for (var at = 0; at < block.Length; )
        {
            var run = block[at..].IndexOf(Escape) is >= 0 and var index ? index : block.Length - at;
            if (run > 0)
            {
                _shownStarts.Add(Length);
                _rawStarts.Add(at);
                block.Slice(at, run).CopyTo(target[Length..]);
                Length += run;
            }

            at += run + SequenceLength(block[(at + run)..]);
        }
    }

    public int Length { get; }

    public static string Of(ReadOnlySpan<byte> bytes)
    {
        var shown = new byte[bytes.Length];
        return Encoding.UTF8.GetString(shown, 0, new ShownText(bytes, shown).Length);
    }

    /// <summary>The place in the block of a match here, with the sequences that lie within it.</summary>
    public (int Start, int Length) InBlock(int start, int length) =>
        (RawOffset(start), length == 0 ? 0 : RawOffset(start + length - 1) + 1 - RawOffset(start));

    /// <summary>No sequence takes a line's end with it, so the lines keep their numbers.</summary>
    private static int SequenceLength(ReadOnlySpan<byte> text)
    {
        if (text is [Escape, (byte)']', .. var title])
        {
            var end = title.IndexOfAny((byte)'\a', Escape, (byte)'\n');
            return end < 0 ? text.Length : 2 + end + (title[end] == '\a' ? 1 : 0);
        }

        var at = Math.Min(text.Length, text is [Escape, (byte)'[', ..] ? 2 : 1);
        var firstFinal = at == 2 ? '@' : '0';
        while (at < text.Length && text[at] >= ' ' && text[at] < firstFinal)
            at++;

        return at < text.Length && text[at] >= firstFinal && text[at] <= '~' ? at + 1 : at;
    }

    private int RawOffset(int shown)
    {
        var run = _shownStarts.BinarySearch(shown) is var found && found >= 0 ? found : ~found - 1;
        return run < 0 ? 0 : _rawStarts[run] + shown - _shownStarts[run];
    }
}
