using System.Text;
using Portal.Core;
using Portal.Core.Batches;

namespace Portal.Tests.Sequencing;

public sealed class RowSourceTests
{
    [Theory]
    [InlineData("CITY,SUM\nZürich,\"1,5\"\n", "utf-8")]
    [InlineData("\uFEFFCITY,SUM\r\nZürich,\"1,5\"\r\n,\r\n\r\n", "utf-8")]
    [InlineData("CITY;SUM;\r\nZürich;1,5;\r\n", "latin1")]
    [InlineData("\uFEFFCITY\tSUM\r\nZürich\t1,5\r\n", "utf-16")]
    [InlineData("sep=;\rCITY;SUM\rZürich;1,5", "utf-8")]
    [InlineData(" CITY , SUM (€)\nZürich,\"1,5\"", "utf-8")]
    public void A_table_is_read_as_people_save_it(string text, string encoding)
    {
        var row = Assert.Single(RowSources.OfTable("rows.csv", Encoding.GetEncoding(encoding).GetBytes(text)).Rows);

        Assert.Equal(new Dictionary<string, string> { ["CITY"] = "Zürich", ["SUM"] = "1,5" }, row);
    }

    [Theory]
    [InlineData("A,B\n1,2\n3,4\n5,6,7\n", "Row 3: It has a cell under no heading")]
    [InlineData("A,B\n1,2\n3\n", "Row 2: It has 1 cell")]
    [InlineData("A,B\n1,2\n3,\"4\n5,6\n", "Row 2: A quote is never closed")]
    [InlineData("A,A\n1,2\n", "Two columns are named `A`")]
    [InlineData("1,2\n3,4\n", "The first line must name the variables")]
    [InlineData("A,B\n", "no rows")]
    [InlineData("", "is empty")]
    [InlineData("PK\u0003\u0004", "save the sheet as CSV")]
    public void A_table_that_could_be_misread_is_refused(string text, string reason) =>
        Assert.Contains(
            reason,
            Assert.Throws<PortalException>(() => RowSources.OfTable("rows.csv", Encoding.UTF8.GetBytes(text))).Message
        );

    [Theory]
    [InlineData("1..3", "1 2 3")]
    [InlineData("08..10", "08 09 10")]
    [InlineData(" 0 .. 25 .. 10 ", "0 10 20")]
    [InlineData("1..-1", "1 0 -1")]
    public void A_range_gives_its_numbers(string range, string expected) =>
        Assert.Equal(expected, string.Join(' ', RowSources.OfRange("N", range).Rows.Select(row => row["N"])));

    [Fact]
    public void Too_many_rows_are_refused_before_they_are_made()
    {
        var thousand = RowSources.OfRange("A", "1..1000");

        Assert.Contains(
            "may have 100,000",
            Assert.Throws<PortalException>(() => RowSources.OfRange("N", "1..999999999999999")).Message
        );
        Assert.Contains(
            "1,000,000 rows",
            Assert.Throws<PortalException>(() => RowSources.Combine(thousand, thousand)).Message
        );
    }
}
