using System.Text;

namespace Portal.Core.Tables;

/// <summary>One row of delimited text.</summary>
/// <param name="HasOpenQuote">A quote in it is never closed, so its last cell holds the rest of the text.</param>
internal sealed record TextRecord(IReadOnlyList<string> Cells, bool HasOpenQuote);

/// <summary>
/// Reads CSV as a spreadsheet does, and so never fails: rows may differ in length, and a quote counts only at the start
/// of a cell, which leaves <c>5" disk</c> alone. A strict reader would refuse the very files that somebody needs to
/// look at.
/// </summary>
internal sealed class DelimitedText(string text, char separator)
{
    private const char Quote = '"';

    private int _position;
    private bool _quoteOpen;

    /// <summary>False for text that is known to be one row, whose cells then keep every character.</summary>
    public bool EndsAtLineBreak { get; init; } = true;

    /// <summary>Where the next row starts.</summary>
    public int Position => _position;

    /// <summary>Whether the text ended within quotes, so that more of it could change how the last rows are read.</summary>
    public bool HasEndedInQuotes { get; private set; }

    /// <summary>An empty line is a row with one empty cell.</summary>
    public IEnumerable<TextRecord> Records()
    {
        while (_position < text.Length)
        {
            List<string> cells = [ReadCell()];
            while (_position < text.Length && text[_position] == separator)
            {
                _position++;
                cells.Add(ReadCell());
            }

            SkipLineBreak();
            yield return new TextRecord(cells, _quoteOpen);
        }
    }

    /// <summary>A program that writes CRLF to a text file on Windows ends its lines with CR CR LF.</summary>
    private void SkipLineBreak() =>
        _position += text.AsSpan(_position) switch
        {
            ['\r', '\r', '\n', ..] => 3,
            ['\r', '\n', ..] => 2,
            _ => 1,
        };

    /// <summary>Stops at the separator or line break that ends the cell. Spaces around quotes are dropped.</summary>
    private string ReadCell()
    {
        var start = _position;
        while (_position < text.Length && text[_position] == ' ')
            _position++;

        if (_position < text.Length && text[_position] == Quote)
        {
            var quoted = ReadQuoted();
            var rest = ReadPlain();
            var isWhollyQuoted = !_quoteOpen && !rest.AsSpan().ContainsAnyExcept(' ');
            if (isWhollyQuoted)
                return quoted;

            // Databases write tab-separated text without quoting it, so there a quote counts only around a whole cell.
            if (separator != '\t')
                return quoted + rest;

            _quoteOpen = false;
        }

        _position = start;
        return ReadPlain();
    }

    private string ReadPlain()
    {
        var start = _position;
        var rest = text.AsSpan(start);
        var length = EndsAtLineBreak ? rest.IndexOfAny(separator, '\r', '\n') : rest.IndexOf(separator);
        _position = length < 0 ? text.Length : start + length;
        return text[start.._position];
    }

    private string ReadQuoted()
    {
        var cell = new StringBuilder();
        for (_position++; _position < text.Length; _position++)
        {
            // Two quotes stand for one.
            if (text[_position] == Quote)
            {
                _position++;
                if (_position == text.Length || text[_position] != Quote)
                    return (EndsAtLineBreak ? cell.Replace("\r\n", "\n") : cell).ToString();
            }

            cell.Append(text[_position]);
        }

        _quoteOpen = true;
        HasEndedInQuotes = true;
        return cell.ToString();
    }
}
