using System.Text;
using Portal.Core;
using Portal.Core.Outputs.Previews;
using Portal.Core.Tables;

namespace Portal.Tests.Outputs.Previews;

public sealed class TablePreviewTests
{
    private const string Cities = "city,price\nZürich,€5\nGenève,€7\n";

    [Theory]
    [InlineData("utf-8", false)]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public void The_encoding_is_found_and_only_a_guess_is_remarked_on(string name, bool mark)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        var table = TablePreview.Of(
            TextSample.Decode([.. mark ? encoding.Preamble : [], .. encoding.GetBytes(Cities)], isWhole: true),
            "a.csv"
        );
        Assert.Equal(
            ("city¦price / Zürich¦€5 / Genève¦€7", name, name == "windows-1252"),
            (Cells(table), table.Encoding, table.Notes.Count > 0)
        );
    }

    [Theory]
    [InlineData("a;b\r\n1,5;2,5\r\n", "a¦b / 1,5¦2,5")]
    [InlineData("1,5;2,5\n3,5;4,5", "1,5¦2,5 / 3,5¦4,5")]
    [InlineData("a\tb\r1\t2", "a¦b / 1¦2")]
    [InlineData("a|b\n1|2", "a¦b / 1¦2")]
    [InlineData("sep=:\r\na:b,c\n1:2,3", "a¦b,c / 1¦2,3")]
    [InlineData("a,b\n1,x;y\n2,x;y", "a¦b / 1¦x;y / 2¦x;y")]
    [InlineData("a,b\r\n\"x, \"\"y\"\"\r\nz\",\"\"", "a¦b / x, \"y\"\nz¦")]
    [InlineData("a, b\n5\" disk , \"c,d\"\n3\" disk,e", "a¦ b / 5\" disk ¦c,d / 3\" disk¦e")]
    [InlineData("a,b,,\n\n,,,\n1,2,,\n\x1a", "a¦b¦¦ / ¦¦¦ / ¦¦¦ / 1¦2¦¦")]
    [InlineData("a,b\n1\n1,2,3", "a¦b¦ / 1¦¦ / 1¦2¦3")]
    [InlineData(",a\n0,x\n1,y", "¦a / 0¦x / 1¦y")]
    [InlineData("name\nAda\nBob", "name / Ada / Bob")]
    [InlineData("", "")]
    public void Rows_are_read_as_a_spreadsheet_reads_them(string text, string cells) =>
        Assert.Equal(cells, Cells(Read(text)));

    [Theory]
    [InlineData("a,b\n1,2\n,\n3,4\n,\n", "a¦b / 1¦2 / ¦ / 3¦4 / ¦")]
    [InlineData("name\nAda\n\n\"\"\nBob\n\n", "name / Ada /  /  / Bob / ")]
    [InlineData("\r\na,b\r\r\n1,2\r\r\n\r\n", "a¦b / 1¦2")]
    [InlineData("code,n\n  7,1\n7  ,2\n ,3", "code¦n /   7¦1 / 7  ¦2 /  ¦3")]
    [InlineData("total,\n5,6\n7,8", "total¦ / 5¦6 / 7¦8")]
    [InlineData("total,\nnorth,x\nsouth,y", "total¦ / north¦x / south¦y")]
    [InlineData("total,\n,\n5,6\n7,8", "total¦ / ¦ / 5¦6 / 7¦8")]
    [InlineData("total,\nnorth,NA\nsouth,5", "total¦ / north¦NA / south¦5")]
    [InlineData("total\n5,6\n7,8", "total¦ / 5¦6 / 7¦8")]
    [InlineData(",\n5,6\n7,8", "¦ / 5¦6 / 7¦8")]
    public void No_row_or_space_is_dropped_and_no_data_is_taken_for_the_header(string text, string cells) =>
        Assert.Equal((cells, 0), (Cells(Read(text)), Read(text).Titles.Count));

    [Theory]
    [InlineData("a.csv", "1,a|b,x\n2,c|d,y", "1¦a|b¦x / 2¦c|d¦y")]
    [InlineData("a.csv", "1,a;b,x\n2,c;d,y", "1¦a;b¦x / 2¦c;d¦y")]
    [InlineData("a.csv", "1,2|3,4\n5,6|7,8", "1¦2|3¦4 / 5¦6|7¦8")]
    [InlineData("a.csv", "id,tags\n1,a|b,x\n2,c|d\n3,e|f,y,z", "id¦tags¦¦ / 1¦a|b¦x¦ / 2¦c|d¦¦ / 3¦e|f¦y¦z")]
    [InlineData("a.csv", "Lee, Ada;1,5\nRoy, Bob;2,5", "Lee, Ada¦1,5 / Roy, Bob¦2,5")]
    [InlineData("a.csv", "\"a,b\";\"c,d\"", "a,b¦c,d")]
    [InlineData("a.csv", "tags\na|b\nc|d", "tags / a|b / c|d")]
    [InlineData("a.tsv", "name\nLee, Ada\nRoy, Bob", "name / Lee, Ada / Roy, Bob")]
    public void A_sign_inside_the_cells_is_not_taken_for_the_separator(string name, string text, string cells) =>
        Assert.Equal(cells, Cells(Read(text, name)));

    [Fact]
    public void A_separator_that_fits_just_as_well_is_named() =>
        Assert.Equal(
            ["It was split at commas, but bars fit as well. If the columns look wrong, choose another separator."],
            Read("1,a|b,x").Notes
        );

    [Theory]
    [InlineData("a\tb\n\"big\" one\t1\n\"open\t2\nlast\t3", "a¦b / \"big\" one¦1 / \"open¦2 / last¦3")]
    [InlineData("a\tb\n\"x\ty\" \t\"say \"\"hi\"\"\"", "a¦b / x\ty¦say \"hi\"")]
    public void Between_tabs_a_quote_counts_only_around_a_whole_cell(string text, string cells) =>
        Assert.Equal((cells, 0), (Cells(Read(text)), Read(text).Notes.Count));

    [Theory]
    [InlineData("Sales\n\na;b\n1;2")]
    [InlineData("Sales\na;b\n1;2")]
    [InlineData("Sales;\n;\na;b\n1;2")]
    [InlineData("Sales,\na,b\n1,2")]
    public void A_title_above_the_header_is_kept_apart(string text)
    {
        Assert.Equal(["Sales"], Read(text).Titles);
        Assert.Equal("a¦b / 1¦2", Cells(Read(text)));
    }

    [Theory]
    [InlineData("Sales,,\nregion,month,sum\nnorth,May,5", "region")]
    [InlineData("Sales,,\n,,\nregion,month,who\nnorth,May,Ada", "region")]
    [InlineData("Sales\n\nregion,2024,2025\nnorth,5,6", "region")]
    [InlineData("total,,\nnorth,5,6\nsouth,7,8", "total")]
    [InlineData("total,,\nnorth,,x\nsouth,7,y", "total")]
    public void A_lone_cell_is_a_title_only_above_what_looks_like_a_header(string text, string firstColumn) =>
        Assert.Equal(firstColumn, Read(text).Header[0]);

    [Fact]
    public void The_user_can_overrule_what_was_found()
    {
        var bytes = CodePagesEncodingProvider.Instance.GetEncoding(1251)!.GetBytes("а;б,в\n1;2,3");
        var table = TablePreview.Of(TextSample.Decode(bytes, isWhole: true, "windows-1251"), "a.csv", ',');
        Assert.Equal(("а;б¦в / 1;2¦3", 0), (Cells(table), table.Notes.Count));
        Assert.Contains(
            "not a known encoding",
            Assert.Throws<PortalException>(() => TextSample.Decode(bytes, isWhole: true, "klingon")).Message
        );
    }

    [Fact]
    public void What_is_left_out_or_broken_is_said()
    {
        string Rows(int count) => string.Concat(Enumerable.Repeat("1,2\n", count + 1));
        Assert.Empty(Read(Rows(1000)).Notes);
        Assert.Equal(["Showing the first 1,000 rows. The file has more."], Read(Rows(1001)).Notes);
        Assert.Equal(["Showing the first 100 of 150 columns."], Read(string.Join(',', Enumerable.Range(1, 150))).Notes);
        Assert.Contains("never closed", Assert.Single(Read("a,b\n1,\"2\n3,4").Notes));
    }

    [Fact]
    public void A_sample_that_ends_inside_a_character_is_still_UTF8_and_loses_only_its_cut_row()
    {
        var table = TablePreview.Of(
            TextSample.Decode(Encoding.UTF8.GetBytes(Cities).AsSpan(..^3), isWhole: false),
            "a.csv"
        );
        Assert.Equal(
            ("city¦price / Zürich¦€5", "Showing the first 1 row. The file has more."),
            (Cells(table), Assert.Single(table.Notes))
        );
    }

    [Fact]
    public void A_stray_byte_or_NUL_does_not_change_how_the_rest_is_read()
    {
        var table = TablePreview.Of(
            TextSample.Decode([.. Encoding.UTF8.GetBytes(Cities + "Basel\0,9\nBern,"), 0x80, (byte)'3'], isWhole: true),
            "a.csv"
        );
        Assert.Equal("city¦price / Zürich¦€5 / Genève¦€7 / Basel¦9 / Bern¦\uFFFD3", Cells(table));
        Assert.Contains("not valid utf-8", Assert.Single(table.Notes));
    }

    [Fact]
    public void A_binary_file_is_refused() =>
        Assert.Contains(
            "not text",
            Assert
                .Throws<PortalException>(() => TextSample.Decode("PK\x03\x04\0\0\0\0\b\0\0x"u8, isWhole: true))
                .Message
        );

    private static TablePreview Read(string text, string name = "a.csv") =>
        TablePreview.Of(TextSample.Decode(Encoding.UTF8.GetBytes(text), isWhole: true), name);

    private static string Cells(TablePreview table) =>
        string.Join(" / ", table.Rows.Prepend(table.Header).Select(row => string.Join('¦', row)));
}
