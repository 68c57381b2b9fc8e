using Portal.Core.Tables;

namespace Portal.Core.Outputs.Previews;

/// <summary>
/// The start of a CSV or TSV file. Cells stay the text that they are: no number or date is interpreted.
/// </summary>
/// <param name="Titles">Lines above the header.</param>
/// <param name="Notes">What was guessed or left out.</param>
internal sealed record TablePreview(
    string Encoding,
    string Separator,
    IReadOnlyList<string> Titles,
    IReadOnlyList<string> Header,
    IReadOnlyList<IReadOnlyList<string>> Rows,
    IReadOnlyList<string> Notes
)
{
    public const int MaxRows = 1000;
    public const int MaxColumns = 100;

    /// <param name="separator">Null to detect it.</param>
    public static TablePreview Of(TextSample sample, string fileName, char? separator = null)
    {
        var (text, chosen, guesses) = TableReading.Of(sample, fileName, separator);
        var notes = guesses.ToList();
        var records = ReadRecords(text, chosen, sample.IsWhole);
        var above = TableLayout.CountRowsAboveHeader(records);
        var shown = records.Skip(above).Take(MaxRows + 1).ToList();
        var width = shown.Select(record => record.Cells.Count).DefaultIfEmpty().Max();
        var rows = shown.ConvertAll(record =>
            Enumerable
                .Range(0, Math.Min(width, MaxColumns))
                .Select(column => record.Cells.ElementAtOrDefault(column) ?? "")
                .ToArray()
        );

        if (!sample.IsWhole || records.Count > above + shown.Count)
            notes.Add($"Showing the first {Wording.Count(Math.Max(0, rows.Count - 1), "row")}. The file has more.");
        if (width > MaxColumns)
            notes.Add($"Showing the first {MaxColumns} of {width:N0} columns.");
        if (shown is [.., { HasOpenQuote: true }])
            notes.Add("A quote in the last row is never closed, so its cell holds the rest of the file.");

        return new TablePreview(
            sample.Encoding.WebName,
            $"{chosen}",
            [
                .. records
                    .Take(above)
                    .Select(record => record.Cells[0])
                    .Where(title => !string.IsNullOrWhiteSpace(title)),
            ],
            rows.FirstOrDefault() ?? [],
            [.. rows.Skip(1)],
            notes
        );
    }

    /// <summary>As many as can be shown, and one more to tell whether the file goes on.</summary>
    private static List<TextRecord> ReadRecords(string text, char separator, bool isWhole)
    {
        // Empty lines at the end are not rows, unless there is one column: that is how its empty cells are written.
        if (isWhole && text.Contains(separator))
            text = text.TrimEnd('\r', '\n');

        var records = new DelimitedText(text, separator)
            .Records()
            .Take(TableLayout.MaxRowsAboveHeader + MaxRows + 2)
            .ToList();

        // The sample may end in the middle of a row.
        if (!isWhole && records.Count > 1)
            records.RemoveAt(records.Count - 1);

        return records;
    }
}
