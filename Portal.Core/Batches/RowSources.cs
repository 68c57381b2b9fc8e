using System.Globalization;
using System.Text.RegularExpressions;
using Portal.Core.Jobs;
using Portal.Core.Jobs.Batches;
using Portal.Core.Tables;

namespace Portal.Core.Batches;

/// <param name="Notes">What was guessed or changed in reading them.</param>
internal sealed record RowSet(IReadOnlyList<IReadOnlyDictionary<string, string>> Rows, IReadOnlyList<string> Notes);

/// <summary>Makes a batch's rows from what people have at hand, for the form and the command line alike.</summary>
internal static partial class RowSources
{
    public static RowSet OfValues(string name, IEnumerable<string> values) =>
        Checked([.. values.Select(value => new Dictionary<string, string> { [name] = value })], []);

    /// <summary>A value on each line. Empty lines, and spaces around a value, do not count.</summary>
    public static RowSet OfLines(string name, string text) =>
        OfValues(
            name,
            text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
        );

    public static bool IsRange(string text) => Range().IsMatch(text);

    /// <summary><c>1..20</c>, <c>01..12</c>, which keeps its zeros, or <c>0..100..10</c>, with a step.</summary>
    public static RowSet OfRange(string name, string text)
    {
        if (Range().Match(text) is not { Success: true, Groups: var parts })
        {
            throw Invalid(
                $"{Wording.Quote(text)} is not a range: write it as `1..20`, or with a step as `0..100..10`."
            );
        }

        var (first, last) = (NumberOf(parts[1]), NumberOf(parts[2]));
        var step = parts[3].Success ? NumberOf(parts[3]) : 1;
        if (step == 0)
            throw Invalid("A range's step must be 1 or more.");

        var count = (Math.Abs(last - first) / step) + 1;
        RequireCount(count);

        var format = parts[1].Value is ['0', _, ..] ? $"D{parts[1].Length}" : "D";
        var numbers = Enumerable.Range(0, (int)count).Select(index => first + (index * step * (last < first ? -1 : 1)));
        return OfValues(name, numbers.Select(number => number.ToString(format, CultureInfo.InvariantCulture)));

        static long NumberOf(Group digits) => long.Parse(digits.Value, CultureInfo.InvariantCulture);
    }

    /// <summary>Each row of one with each row of the other.</summary>
    public static RowSet Combine(RowSet one, RowSet other)
    {
        RequireCount((long)one.Rows.Count * other.Rows.Count);
        if (one.Rows[0].Keys.Intersect(other.Rows[0].Keys).FirstOrDefault() is { } twice)
            throw Invalid($"The rows would have `{twice}` twice: rename one.");

        return new RowSet(
            [.. from left in one.Rows from right in other.Rows select left.Concat(right).ToDictionary()],
            [.. one.Notes, .. other.Notes]
        );
    }

    /// <summary>A CSV or TSV file as a spreadsheet saves it. Its header names the variables.</summary>
    public static RowSet OfTable(string fileName, ReadOnlySpan<byte> bytes)
    {
        if (bytes.StartsWith("PK\x03\x04"u8) || bytes.StartsWith((ReadOnlySpan<byte>)[0xD0, 0xCF, 0x11, 0xE0]))
            throw Invalid($"{Wording.Quote(fileName)} is a workbook or an archive: save the sheet as CSV.");

        var sample = TextSample.Decode(bytes, isWhole: true);
        var table = TableReading.Of(sample, fileName);
        var notes = table.Notes.ToList();
        var above = TableLayout.CountRowsAboveHeader([.. table.Records().Take(100)]);
        if (above > 0)
            notes.Add($"The header was taken from below {Wording.Count(above, "line")} of titles.");

        var records = table.Records().Skip(above).Where(record => !record.Cells.All(string.IsNullOrWhiteSpace));
        var header = records.FirstOrDefault()
            ?? throw Invalid($"{Wording.Quote(fileName)} is empty: give it a header and rows.");
        var names = NamesOf(header.Cells, notes);
        RequireCount(records.Skip(1).LongCount());
        return Checked([.. records.Skip(1).Select((record, index) => RowOf(record, index, names))], notes);
    }

    /// <summary>Empty for a column without a heading, which must then be empty too.</summary>
    private static List<string> NamesOf(IReadOnlyList<string> headings, List<string> notes)
    {
        var names = new List<string>();
        foreach (var heading in headings.Select(heading => heading.Trim()))
        {
            var name = Separators().Replace(heading, "_").Trim('_');
            if (heading.Length == 0 || Identifier().IsMatch(heading))
                name = heading;
            else if (Identifier().IsMatch(name))
                notes.Add($"The column {Wording.Quote(heading)} is the variable `{name}`.");
            else
                throw Invalid($"The first line must name the variables. {VariableRules.MistakeInName(heading)}");

            if (name.Length > 0 && names.Contains(name))
                throw Invalid($"Two columns are named `{name}`: rename one.");

            names.Add(name);
            if (names.Count > VariableRules.MaxCount)
                throw Invalid($"A table may have {VariableRules.MaxCount} columns.");
        }

        return names;
    }

    private static Dictionary<string, string> RowOf(TextRecord record, int index, List<string> names)
    {
        if (record.HasOpenQuote)
            throw Invalid(BatchRequest.BadRow(index, "A quote is never closed: close it."));

        var cells = record.Cells;
        var hasStrayCell = cells
            .Index()
            .Any(cell => names.ElementAtOrDefault(cell.Index) is null or "" && !string.IsNullOrWhiteSpace(cell.Item));
        var width = names.FindLastIndex(name => name.Length > 0) + 1;
        if (hasStrayCell || cells.Count < width)
        {
            var mistake = hasStrayCell
                ? "It has a cell under no heading: name the column, or put quotes around a cell that holds the separator."
                : $"It has {Wording.Count(cells.Count, "cell")}, and the header has {width}.";
            throw Invalid(BatchRequest.BadRow(index, mistake));
        }

        return names
            .Zip(cells)
            .Where(cell => cell.First.Length > 0)
            .ToDictionary(cell => cell.First, cell => cell.Second);
    }

    private static RowSet Checked(List<Dictionary<string, string>> rows, List<string> notes)
    {
        RequireCount(rows.Count);
        return new RowSet(rows, notes);
    }

    private static void RequireCount(long rows)
    {
        if (BatchRequest.MistakeInCount(rows) is { } mistake)
            throw Invalid(mistake);
    }

    private static PortalException Invalid(string message) => new(Refusal.Invalid, message);

    [GeneratedRegex(@"^\s*(-?[0-9]{1,15})\s*\.\.\s*(-?[0-9]{1,15})(?:\s*\.\.\s*([0-9]{1,15}))?\s*\z")]
    private static partial Regex Range();

    [GeneratedRegex(@"^[A-Za-z_][A-Za-z0-9_]*\z")]
    private static partial Regex Identifier();

    [GeneratedRegex(@"[\s\p{P}\p{S}]+")]
    private static partial Regex Separators();
}
