using System.Globalization;
using System.Text;
using Portal.Core;
using Portal.Core.Tables;
using Portal.Testing;

namespace Portal.Tests.Tables;

public sealed class PlainTableTests : IDisposable
{
    private readonly TempFolder _temp = new();

    public void Dispose() => _temp.Dispose();

    [Theory]
    [InlineData("1,159.60|10", "1159.60|10")]
    [InlineData("1.159,60 €|2,5 €", "1159.60|2.5")]
    [InlineData("1,234|2,5", "1.234|2.5")]
    [InlineData("1,234|2.5", "1234|2.5")]
    [InlineData("($10.50)|-$3|$-4", "-10.50|-3|-4")]
    [InlineData("12,34,567.5|1'000|1\u00A0000", "1234567.5|1000|1000")]
    [InlineData("5e-8|−2|7-|.5", "5e-8|-2|-7|.5")]
    [InlineData("CHF 12|#N/A|NA", "12||")]
    public void A_number_is_read_as_the_spreadsheet_showed_it(string cells, string plain) =>
        Assert.Equal(
            plain.Split('|'),
            Read(ColumnOf(cells), "n").Split('\n')[1..^1].Select(line => line.Split('\t')[1])
        );

    [Theory]
    [InlineData("1|ten", "Row 3 has `ten` in `n`, which is no number.")]
    [InlineData("1|12%", "Row 3 has `12%`")]
    [InlineData("1|2026-01-02", "Row 3 has `2026-01-02`")]
    [InlineData("1.2.3", "Row 2 has `1.2.3`")]
    [InlineData("1.5|2,5", "both decimal points and decimal commas")]
    [InlineData("$1|€2", "use one currency")]
    public void A_cell_that_could_be_misread_is_named(string cells, string cause) =>
        Assert.Contains(cause, Assert.Throws<PortalException>(() => Read(ColumnOf(cells), "n")).Message);

    [Theory]
    [InlineData("a,n\nx,1\ntea, green,2\n", "Row 3 has 3 cells, and the header has 2")]
    [InlineData("a,n\nx,1\n\"open,2\ny,3\n", "A quote in row 3 is never closed.")]
    [InlineData("a,b\nx,1\n", "It has no column named `n`. It has `a` and `b`.")]
    [InlineData("n,n\n1,2\n", "several columns named `n`")]
    [InlineData("PK\u0003\u0004", "It is a workbook or an archive")]
    [InlineData("", "It is empty.")]
    public void A_table_that_could_be_misread_is_refused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<PortalException>(() => Read(Encoding.UTF8.GetBytes(text), "n")).Message);

    [Fact]
    public void Rows_between_two_stray_quotes_get_a_warning()
    {
        var table = new TableFile(_temp.Write("a.csv", "a,b,n\nx,\"urgent,1\ny,ok,2\nz,pipe 7\",3\nw,ok,4\n"));

        Assert.EndsWith(
            "look for a stray quote.",
            Assert.Single(PlainTable.Write(table, [], [], findsNumbers: false, TextWriter.Null))
        );
    }

    [Theory]
    [InlineData("3.30", 1)]
    [InlineData("3.31", 0)]
    public void A_last_row_that_is_the_sum_of_the_others_gets_a_warning(string last, int warnings)
    {
        var table = new TableFile(_temp.Write("a.csv", $"a,n\nx,1.10\ny,2.20\nTotal,{last}\n"));

        Assert.Equal(warnings, PlainTable.Write(table, [], ["n"], findsNumbers: false, TextWriter.Null).Count);
    }

    [Fact]
    public void A_letter_of_Windows_far_from_the_start_is_read_too()
    {
        var text = $"a,n\n{string.Concat(Enumerable.Repeat("plain,1\n", 200_000))}Zürich,2\n";

        Assert.EndsWith("plain\t1\nZürich\t2\n", Read(Encoding.Latin1.GetBytes(text)));
    }

    [Theory]
    [InlineData(',', "\n", "utf-8")]
    [InlineData(';', "\r\n", "utf-8")]
    [InlineData('\t', "\r\n", "utf-16")]
    public void Every_row_of_a_large_table_arrives_whatever_its_cells_hold(
        char separator,
        string lineEnd,
        string encoding
    )
    {
        var random = new Random(3);
        var notes = Enumerable
            .Range(0, 60_000)
            .Select(_ => $"<{string.Concat(random.GetItems(["a", "é", "😀", ",", ";", "\"", "\n", " "], 30))}>")
            .ToList();
        var rows = notes.Select(
            (note, index) =>
                string.Create(CultureInfo.InvariantCulture, $"\"{note.Replace("\"", "\"\"")}\"{separator}{index}")
        );
        var text = $"\uFEFFnote{separator}n{lineEnd}{string.Join(lineEnd, rows)}";

        var lines = Read(Encoding.GetEncoding(encoding).GetBytes(text), "n").Split('\n')[1..^1];

        Assert.Equal(notes.Select((note, index) => $"{note.Replace('\n', ' ')}\t{index}"), lines);
    }

    private static byte[] ColumnOf(string cells) =>
        Encoding.UTF8.GetBytes($"name,n\n{string.Concat(cells.Split('|').Select(cell => $"x,\"{cell}\"\n"))}");

    private string Read(byte[] bytes, params string[] numbers)
    {
        File.WriteAllBytes(_temp.PathOf("table.csv"), bytes);
        using var plain = new StringWriter();
        PlainTable.Write(new TableFile(_temp.PathOf("table.csv")), [], numbers, findsNumbers: false, plain);
        return plain.ToString();
    }
}
