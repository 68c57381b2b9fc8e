using System.Globalization;

namespace Portal.Core.Tables;

/// <summary>Writes a table so that <c>cut</c> and <c>awk</c> cannot misread it: one line for each row, and tabs between the cells.</summary>
internal static class PlainTable
{
    /// <param name="columns">None for all.</param>
    /// <param name="numbers">Those that must hold numbers.</param>
    /// <param name="findsNumbers">Whether every other column that holds only numbers is written plainly too.</param>
    /// <returns>What was guessed.</returns>
    /// <exception cref="PortalException">It cannot be read rightly. Nothing is written then.</exception>
    public static List<string> Write(
        TableFile table,
        IReadOnlyList<string> columns,
        IReadOnlyList<string> numbers,
        bool findsNumbers,
        TextWriter target
    )
    {
        var shown =
            columns.Count > 0 ? columns.Select(table.ColumnOf).ToList() : [.. Enumerable.Range(0, table.Header.Count)];
        var required = numbers.Select(table.ColumnOf).ToList();
        var readers = required
            .Union(findsNumbers ? shown : [])
            .ToDictionary(column => column, column => new NumberColumn(table.Header[column], table.Separator));
        string? swallowed = null;
        foreach (var row in table.Rows())
        {
            if (swallowed is null && row.Cells.Any(table.LooksLikeRows))
            {
                swallowed =
                    $"A cell in row {row.Number:N0} holds lines that look like rows, and counts as one cell: look for a stray quote.";
            }

            foreach (var (column, reader) in readers)
                reader.See(row.Cells[column], row.Number);
        }

        if (required.Select(column => readers[column].Fault).FirstOrDefault(fault => fault is not null) is { } fault)
            throw TableFile.Refuse(fault);

        var numeric = readers.Where(reader => reader.Value.Fault is null).ToDictionary();
        WriteLine(shown.Select(column => table.Header[column]));
        foreach (var row in table.Rows())
        {
            WriteLine(
                shown.Select(column =>
                    numeric.GetValueOrDefault(column)?.Plain(row.Cells[column]) ?? row.Cells[column].Trim()
                )
            );
        }

        return
        [
            .. table.Notes,
            .. numeric
                .Values.Select(reader => reader.Note)
                .Prepend(swallowed)
                .Concat(required.Take(1).Select(column => FindTotalRow(table, column, numeric[column])))
                .OfType<string>(),
        ];

        void WriteLine(IEnumerable<string> cells) =>
            target.Write(
                $"{string.Join('\t', cells.Select(cell => cell.ReplaceLineEndings(" ").Replace('\t', ' ')))}\n"
            );
    }

    /// <summary>A spreadsheet often ends in a row of totals, which would count everything twice.</summary>
    private static string? FindTotalRow(TableFile table, int column, NumberColumn reader)
    {
        var (above, last, count, number) = (0.0, 0.0, 0L, 0L);
        foreach (var row in table.Rows())
        {
            if (double.TryParse(reader.Plain(row.Cells[column]), CultureInfo.InvariantCulture, out var value))
                (above, last, count, number) = (above + last, value, count + 1, row.Number);
        }

        return count > 2 && last != 0 && Math.Abs(above / last - 1) < 1e-6
            ? $"Row {number:N0} has the sum of the rows above it in `{table.Header[column]}`, and is read like them. If it is a total, delete it."
            : null;
    }
}
