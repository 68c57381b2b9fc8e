using System.Text.Json;
using Portal.Core;
using Portal.Core.Outputs.Results;
using Portal.Testing;

namespace Portal.Tests.Outputs;

public sealed class ResultTableTests : IDisposable
{
    private readonly TempFolder _temp = new();

    public void Dispose() => _temp.Dispose();

    [Theory]
    [InlineData("csv")]
    [InlineData("json")]
    public void Any_page_has_the_rows_that_were_written_there(string format)
    {
        var random = new Random(7);
        string Cell() =>
            string.Concat(random.GetItems(["a", "é", "\"", ",", "\n", "\r\n", "{", "}", "\\", " "], random.Next(40)));
        var rows = Enumerable.Range(0, 5000).Select(_ => (string[])[Cell(), Cell()]).ToList();
        rows[1024][0] = new string('x', 300_000);
        var text =
            format == "json"
                ? string.Join('\n', rows.Select(row => JsonSerializer.Serialize(new { a = row[0], b = row[1] })))
                : $"\uFEFFa,b\r\n{string.Concat(rows.Select(row => $"{string.Join(',', row.Select(cell => $"\"{cell.Replace("\"", "\"\"")}\""))}\r\n"))}";
        using var file = File.OpenHandle(_temp.Write("stdout", text));

        var table = new ResultTable(file, format, CancellationToken.None);

        Assert.Equal(["a", "b"], table.Header);
        Assert.Equal(rows.Count, table.RowCount);
        Assert.All((int[])[0, 1023, 1024, 1025, 4999, 5000], from =>
            Assert.Equal(rows.Skip(from), table.Rows(file, from))
        );
    }

    [Theory]
    [InlineData("csv", "a,b\n5\" disk,1\n,\nx", "a,b|5\" disk,1|,|x")]
    [InlineData("csv", "a\n\n1\n", "a||1")]
    [InlineData("tsv", "a\tb\n\"x\t1\n", "a,b|\"x,1")]
    [InlineData("json", "[\n {\"a\": 1.50},\n {\"b\": [1], \"a\": null}\n]\n", "a,b|1.50,|,[1]")]
    [InlineData("csv", "", "")]
    public void Each_format_is_read_as_engines_print_it(string format, string text, string shown)
    {
        using var file = File.OpenHandle(_temp.Write("stdout", text));

        var table = new ResultTable(file, format, CancellationToken.None);

        Assert.Equal(
            shown,
            string.Join('|', table.Rows(file, 0).Prepend([.. table.Header]).Select(row => string.Join(',', row)))
        );
    }

    [Theory]
    [InlineData("csv", "a,b\n1,\"open\n2,x\n", "a quote that is never closed")]
    [InlineData("json", "{\"a\": 1}\nDone.\n", "as byte 9 shows")]
    [InlineData("json", "{\"a\": 1}\n{\"a\": ", "is not valid JSON")]
    public void Text_that_is_not_of_its_format_is_not_passed_over(string format, string text, string cause)
    {
        using var file = File.OpenHandle(_temp.Write("stdout", text));

        Assert.Contains(
            cause,
            Assert.Throws<PortalException>(() => new ResultTable(file, format, CancellationToken.None)).Message
        );
    }
}
