namespace Portal.Core.Tables;

/// <summary>The text of a CSV or TSV file from its first row on, with its separator.</summary>
/// <param name="Notes">What was guessed.</param>
internal sealed record TableReading(string Text, char Separator, IReadOnlyList<string> Notes)
{
    /// <param name="separator">Null to detect it.</param>
    public static TableReading Of(TextSample sample, string fileName, char? separator = null)
    {
        if (separator is '"' or '\r' or '\n' or ' ')
            throw new PortalException(Refusal.Malformed, "A quote, a space or a line break cannot be the separator.");

        var text = sample.Text;

        // Excel's way to name the separator.
        if (text is ['s', 'e', 'p', '=', var declared, '\r' or '\n', ..])
        {
            text = text[6..];
            separator ??= declared;
        }

        // Empty lines before the header are not rows.
        text = text.TrimStart('\r', '\n');

        List<string> notes = sample.Warning is { } warning ? [warning] : [];
        if (separator is null)
        {
            (separator, var rival) = TableLayout.DetectSeparator(text, fileName);
            if (rival is not null)
            {
                notes.Add(
                    $"It was split at {PluralOf(separator.Value)}, but {PluralOf(rival.Value)} fit as well. "
                        + "If the columns look wrong, choose another separator."
                );
            }
        }

        return new TableReading(text, separator.Value, notes);
    }

    /// <summary>Each enumeration starts from the top.</summary>
    public IEnumerable<TextRecord> Records()
    {
        foreach (var record in new DelimitedText(Text, Separator).Records())
            yield return record;
    }

    private static string PluralOf(char separator) =>
        separator switch
        {
            ',' => "commas",
            ';' => "semicolons",
            '|' => "bars",
            _ => "tabs",
        };
}
