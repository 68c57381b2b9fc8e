using System.Text.RegularExpressions;

namespace Portal.Core.Tables;

/// <summary>Works out what a delimited file does not declare: its separator, and where its header is.</summary>
internal static partial class TableLayout
{
    public const int MaxRowsAboveHeader = 10;

    private const int SampledRows = 50;

    /// <summary>A separator must split at least this share of the rows into the same number of cells.</summary>
    private const double MinShare = 0.5;

    private static readonly string[] MissingValues = ["NA", "N/A", "#N/A", "NaN", "None", "null", @"\N"];

    /// <returns>The best separator, and another that splits the rows just as evenly, if there is one.</returns>
    public static (char Best, char? Rival) DetectSeparator(string text, string fileName)
    {
        var usual = Path.GetExtension(fileName).Equals(".csv", StringComparison.OrdinalIgnoreCase) ? ',' : '\t';

        // The earlier one wins a tie.
        var candidates = AreCommasText(text) ? "\t;,|" : "\t,;|";
        var fits = candidates
            .Select(separator => FitOf(text, separator))
            .Where(fit => fit.Share >= MinShare)
            .OrderByDescending(fit => fit.Share)
            .ToList();

        var best = fits.Find(fit => fit.SplitsHeader) ?? new Fit(usual, Share: 0, SplitsHeader: false);
        var rival = fits.Find(fit => fit.Separator != best.Separator && fit.Share >= best.Share);
        return (best.Separator, rival?.Separator);
    }

    /// <summary>
    /// Counts the titles, and the empty rows among them. A title fills only its first cell, but so does the header
    /// <c>total,</c>. To take data for the header is the worse mistake, so a title needs a further sign.
    /// </summary>
    public static int CountRowsAboveHeader(List<TextRecord> records)
    {
        var above = records.TakeWhile(record => FilledWidth(record) <= 1).ToList();
        var table = records.Skip(above.Count).Where(record => FilledWidth(record) > 0).ToList();
        var hasColumns = table.Count(record => FilledWidth(record) > 1) > Math.Max(1, table.Count / 2);
        if (!hasColumns || above.Count > MaxRowsAboveHeader || above.TrueForAll(record => FilledWidth(record) == 0))
            return 0;

        var isSetApart = FilledWidth(above[^1]) == 0;
        var hasNoSeparator = above.TrueForAll(record => record.Cells.Count == 1);
        var hasNamesAboveNumbers = table[0]
            .Cells.Zip(table[1].Cells)
            .Any(column => IsName(column.First) && IsNumber(column.Second));

        // A row with a number is more likely data than a header of years.
        var isTitle = table[0].Cells.Any(IsNumber) ? isSetApart && hasNoSeparator : isSetApart || hasNamesAboveNumbers;
        return isTitle ? above.Count : 0;
    }

    private static Fit FitOf(string text, char separator)
    {
        var records = new DelimitedText(text, separator).Records().Take(SampledRows).ToList();
        var rows = records.Skip(CountRowsAboveHeader(records)).Where(record => record.Cells is not [""]).ToList();
        var share = rows.Where(row => row.Cells.Count > 1)
            .CountBy(row => row.Cells.Count)
            .Select(equal => (double)equal.Value / rows.Count)
            .DefaultIfEmpty()
            .Max();
        return new Fit(separator, share, SplitsHeader: rows is [{ Cells.Count: > 1 }, ..]);
    }

    /// <summary>As in <c>1,5;2,5</c>, <c>Lee, Ada;5</c> and <c>"a,b";"c,d"</c>.</summary>
    private static bool AreCommasText(string text) =>
        text.Contains("\";\"", StringComparison.Ordinal) || !CommaOutsideNumberOrPhrase().IsMatch(text);

    private static bool IsNumber(string cell) => cell.Any(char.IsDigit) && !cell.Any(char.IsLetter);

    private static bool IsName(string cell) =>
        cell.Any(char.IsLetter) && !MissingValues.Contains(cell.Trim(), StringComparer.OrdinalIgnoreCase);

    private static int FilledWidth(TextRecord record) =>
        record.Cells.Count - record.Cells.Reverse().TakeWhile(string.IsNullOrWhiteSpace).Count();

    [GeneratedRegex(@"(?<!\d),(?! )|,(?![\d ])")]
    private static partial Regex CommaOutsideNumberOrPhrase();

    private sealed record Fit(char Separator, double Share, bool SplitsHeader);
}
