namespace Portal.Core.Tables;

/// <param name="Number">As a spreadsheet counts it.</param>
/// <param name="Cells">One for each column.</param>
internal sealed record TableRow(long Number, IReadOnlyList<string> Cells);

/// <summary>Reads all of a CSV or TSV file in flat memory. Unlike a preview, it refuses a row that it could misread.</summary>
internal sealed class TableFile
{
    private const int ChunkChars = 1 << 20;
    private const int MaxRowChars = 16 << 20;

    private readonly TextFile _file;
    private readonly int _skippedChars;
    private readonly int _titles;

    /// <param name="separator">Null to detect it.</param>
    public TableFile(string path, char? separator = null)
    {
        _file = TextFile.Open(path);
        var reading = TableReading.Of(_file.Start with { Warning = null }, path, separator);
        var start = reading.Records().Take(TableLayout.MaxRowsAboveHeader + 50).ToList();
        _skippedChars = _file.Start.Text.Length - reading.Text.Length;
        _titles = TableLayout.CountRowsAboveHeader(start);
        Separator = reading.Separator;
        Header = start.ElementAtOrDefault(_titles)?.Cells.Select(name => name.Trim()).ToList()
            ?? throw Refuse("It is empty.");
        Notes =
        [
            .. _file.IsGuessed ? ["It is not UTF-8, so it was read as Windows-1252."] : Array.Empty<string>(),
            .. _titles > 0
                ? [$"The {Wording.Count(_titles, "line")} above its header were taken for a title."]
                : Array.Empty<string>(),
            .. reading.Notes,
        ];
    }

    public char Separator { get; }

    public IReadOnlyList<string> Header { get; }

    /// <summary>What was guessed.</summary>
    public IReadOnlyList<string> Notes { get; }

    public static PortalException Refuse(string message) => new(Refusal.Invalid, message);

    /// <summary>Letter case counts only if it tells two columns apart.</summary>
    public int ColumnOf(string name)
    {
        var comparer = Header.Contains(name) ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;
        return Header.Index().Where(column => comparer.Equals(column.Item, name.Trim())).ToList() switch
        {
            [var only] => only.Index,
            [] => throw Refuse($"It has no column named {Wording.Quote(name)}. It has {Wording.SomeValues(Header)}."),
            _ => throw Refuse($"It has several columns named {Wording.Quote(name)}: rename all but one."),
        };
    }

    /// <summary>Two stray quotes make one cell of all that lies between them.</summary>
    public bool LooksLikeRows(string cell) =>
        cell.Contains('\n') && Header.Count > 1 && cell.Count(Separator) >= Header.Count - 1;

    /// <summary>Those below the header that have anything in them. Each enumeration reads the file anew.</summary>
    public IEnumerable<TableRow> Rows()
    {
        var number = 0L;
        foreach (var (cells, hasOpenQuote) in Records())
        {
            if (hasOpenQuote)
                throw Refuse($"A quote in row {number + 1:N0} is never closed.");

            if (++number <= _titles + 1 || cells.All(string.IsNullOrWhiteSpace))
                continue;

            if (!cells.Skip(Header.Count).All(string.IsNullOrWhiteSpace))
            {
                throw Refuse(
                    $"Row {number:N0} has {cells.Count} cells, and the header has {Header.Count}: put quotes around a cell that holds the separator."
                );
            }

            yield return new TableRow(
                number,
                [.. Header.Select((_, column) => cells.ElementAtOrDefault(column) ?? "")]
            );
        }
    }

    private IEnumerable<TextRecord> Records()
    {
        using var reader = _file.Read();
        reader.ReadBlock(new char[_skippedChars]);
        var buffer = new char[ChunkChars];
        for (var (rest, isLast) = ("", false); !isLast; )
        {
            var count = reader.ReadBlock(buffer);
            isLast = count < buffer.Length;
            var text = string.Concat(rest, buffer.AsSpan(0, count));
            var rows = new DelimitedText(isLast ? text.TrimEnd('\0', '\x1a') : text, Separator);
            var taken = 0;

            // A row that ends near the chunk's end may go on in the next, if only with the rest of its line break.
            foreach (
                var record in rows.Records()
                    .TakeWhile(_ => isLast || (rows.Position < text.Length - 2 && !rows.HasEndedInQuotes))
            )
            {
                taken = rows.Position;
                yield return record;
            }

            rest = isLast ? "" : text[taken..];
            if (rest.Length > MaxRowChars)
            {
                throw Refuse(
                    $"A row has more than {MaxRowChars:N0} characters: look for a quote that is never closed."
                );
            }
        }
    }
}
