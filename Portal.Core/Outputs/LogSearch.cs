using System.Buffers;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Portal.Core.Outputs;

/// <summary>
/// One pass over a file, in blocks of whole lines, that counts the matching lines and keeps a page of them.
/// </summary>
internal sealed class LogSearch(
    SafeFileHandle file,
    SearchQuery query,
    LineMatcher matcher,
    int blockSize = 128 * 1024,
    int longestLine = 16 * 1024 * 1024
)
{
    private const byte Newline = (byte)'\n';
    private const int ExcerptBytes = 1000;

    private readonly Queue<Hit> _kept = new();
    private long _total;
    private long _lastMatchingLine;
    private long _line;
    private long _lineStart;

    /// <summary>How many bytes it has been through.</summary>
    public long SearchedBytes { get; private set; }

    /// <param name="firstLine">The number of the line that holds the query's start.</param>
    /// <param name="checkpoint">Called often. It may pause the search, or end it by throwing.</param>
    public SearchResult Run(long firstLine, Action checkpoint)
    {
        _line = firstLine;
        _lineStart = query.From;
        // Bytes appended meanwhile are left to the next search, or a fast-writing job would keep this one from ending.
        var end = Math.Min(query.To, RandomAccess.GetLength(file));
        var size = blockSize;
        for (var offset = query.From; offset < end; )
        {
            SearchedBytes = offset - query.From;
            checkpoint();
            using var scratch = MemoryPool<byte>.Shared.Rent(size);
            var count = (int)Math.Min(size, end - offset);
            var read = RandomAccess.Read(file, scratch.Memory.Span[..count], offset);
            var block = scratch.Memory[..read];
            if (block.Length < size)
            {
                Scan(block, offset, checkpoint);
                break;
            }

            var wholeLines = block.Span.LastIndexOf(Newline) + 1;
            if (wholeLines > 0)
            {
                Scan(block[..wholeLines], offset, checkpoint);
                offset += wholeLines;
                size = blockSize;
            }
            else if (size < longestLine)
            {
                size *= 2;
            }
            else
            {
                // An overlong line is scanned in pieces, which overlap by more than the longest query, in bytes.
                Scan(block, offset, checkpoint);
                offset += size - Math.Min(size / 2, 4 * LineMatcher.MaxQueryLength);
            }
        }

        return new SearchResult(
            [.. _kept.Select(Describe)],
            _total,
            new SearchResume(_lineStart, _lastMatchingLine == _line ? _total - 1 : _total)
        );
    }

    private void Scan(ReadOnlyMemory<byte> block, long offset, Action checkpoint)
    {
        var counted = 0;
        if (block.Span.Contains(ShownText.Escape))
            ScanAsShown(block.Span, OnMatch, checkpoint);
        else
            matcher.Scan(block.Span, OnMatch, checkpoint);

        CountLinesUpTo(block.Length);

        void OnMatch(int start, int length)
        {
            CountLinesUpTo(start);
            if (_line == _lastMatchingLine)
                return;

            _lastMatchingLine = _line;
            _total++;
            if (query.Last || _kept.Count < query.Limit)
                _kept.Enqueue(new Hit(_line, _lineStart, offset + start, length));
            if (_kept.Count > query.Limit)
                _kept.Dequeue();
        }

        void CountLinesUpTo(int index)
        {
            var passed = block.Span[counted..index];
            if (passed.LastIndexOf(Newline) is >= 0 and var last)
            {
                _line += passed.Count(Newline);
                _lineStart = offset + counted + last + 1;
            }

            counted = index;
        }
    }

    private void ScanAsShown(ReadOnlySpan<byte> block, LineMatcher.MatchHandler found, Action checkpoint)
    {
        using var scratch = MemoryPool<byte>.Shared.Rent(block.Length);
        var shown = new ShownText(block, scratch.Memory.Span);
        matcher.Scan(
            scratch.Memory.Span[..shown.Length],
            (start, length) =>
            {
                var match = shown.InBlock(start, length);
                found(match.Start, match.Length);
            },
            checkpoint
        );
    }

    private SearchMatch Describe(Hit hit)
    {
        var from =
            hit.Offset + hit.Length - hit.LineStart <= ExcerptBytes
                ? hit.LineStart
                : Math.Max(hit.LineStart, hit.Offset - (ExcerptBytes / 5));
        Span<byte> text = stackalloc byte[ExcerptBytes];
        text = text[..RandomAccess.Read(file, text, from)];
        if (text.IndexOf(Newline) is >= 0 and var end)
            text = text[..end].TrimEnd((byte)'\r');

        var match = text[(int)Math.Min(hit.Offset - from, text.Length)..];
        return new SearchMatch(
            hit.Line,
            hit.LineStart,
            Encoding.UTF8.GetString(text),
            hit.Offset,
            ShownText.Of(match[..Math.Min(hit.Length, match.Length)])
        );
    }

    private readonly record struct Hit(long Line, long LineStart, long Offset, int Length);
}
