using Microsoft.Win32.SafeHandles;

namespace Portal.Core.Outputs.Results;

/// <summary>Splits a file into its rows' bytes, from any row on, in flat memory.</summary>
/// <param name="format"><c>csv</c>; <c>tsv</c>, which has no quotes; or <c>json</c>, with an object for each row, in a list or not.</param>
internal sealed class RecordReader(SafeFileHandle file, string format, long offset)
{
    private const int MaxRowBytes = 8 << 20;

    private byte[] _buffer = new byte[1 << 16];
    private int _start;
    private int _end;
    private bool _hasAll;

    /// <summary>Where the next row starts.</summary>
    public long Offset { get; private set; } = offset;

    /// <param name="row">Without its line break. The next call overwrites it.</param>
    /// <exception cref="PortalException">The file is not of this format.</exception>
    public bool TryRead(out ReadOnlySpan<byte> row)
    {
        while (true)
        {
            var rest = _buffer.AsSpan(_start.._end);
            var lead = Offset == 0 && rest.StartsWith("\uFEFF"u8) ? 3 : 0;
            if (format == "json")
                lead = rest.Length - rest[lead..].TrimStart("[], \t\r\n"u8).Length;

            Advance(lead);
            rest = rest[lead..];
            var length = format switch
            {
                "csv" => CsvLength(rest),
                "json" => JsonLength(rest),
                _ => rest.IndexOf((byte)'\n') + 1,
            };
            if (length < 0 && _hasAll)
            {
                throw new PortalException(
                    Refusal.Invalid,
                    $"The row at byte {Offset:N0} has a quote that is never closed. Read it as text."
                );
            }

            if (length > 0 || _hasAll)
            {
                row = length > 0 ? rest[..length] : rest;
                Advance(row.Length);
                var isRow = !row.IsEmpty;
                row = row.TrimEnd("\r\n"u8);
                return isRow;
            }

            ReadMore();
        }
    }

    /// <summary>0 if the row does not end here, and -1 if a quote is still open. A quote counts only at the start of a cell, or just after another.</summary>
    private static int CsvLength(ReadOnlySpan<byte> text)
    {
        var (at, closed) = (0, 0);
        while (text[at..].IndexOfAny((byte)'"', (byte)'\n') is >= 0 and var next)
        {
            at += next + 1;
            if (text[at - 1] == '\n')
                return at;

            if (at - 1 != closed && text[at - 2] != ',')
                continue;

            var quoted = text[at..].IndexOf((byte)'"');
            if (quoted < 0)
                return -1;

            closed = at += quoted + 1;
        }

        return 0;
    }

    private int JsonLength(ReadOnlySpan<byte> text)
    {
        if (text is [not (byte)'{', ..])
        {
            throw new PortalException(
                Refusal.Invalid,
                $"It is not a series of JSON objects, as byte {Offset:N0} shows. Read it as text."
            );
        }

        var (depth, isInString) = (0, false);
        for (var at = 0; at < text.Length; at++)
        {
            if (text[at] == '"')
                isInString = !isInString;
            else if (isInString)
                at += text[at] == '\\' ? 1 : 0;
            else if (text[at] == '{')
                depth++;
            else if (text[at] == '}' && --depth == 0)
                return at + 1;
        }

        return 0;
    }

    private void Advance(int count)
    {
        _start += count;
        Offset += count;
    }

    private void ReadMore()
    {
        var kept = _end - _start;
        if (kept >= MaxRowBytes)
        {
            throw new PortalException(
                Refusal.Invalid,
                $"The row at byte {Offset:N0} has over {Wording.Size(MaxRowBytes)}, or a quote that is never closed. Read it as text."
            );
        }

        var next = kept == _buffer.Length ? new byte[2 * kept] : _buffer;
        _buffer.AsSpan(_start.._end).CopyTo(next);
        var read = RandomAccess.Read(file, next.AsSpan(kept), Offset + kept);
        (_buffer, _start, _end, _hasAll) = (next, 0, kept + read, read == 0);
    }
}
