using Portal.Api.Outputs;
using Portal.Core;
using Portal.Core.Outputs.Previews;
using Portal.Core.Tables;

namespace Portal.Tests.Outputs.Previews;

public sealed class DocumentPreviewTests
{
    [Fact]
    public void Json_is_indented_with_its_numbers_and_order_as_they_were() =>
        Assert.Equal(
            "{\n  \"z\": 12345678901234567890.10,\n  \"é\": [\n    null\n  ]\n}\n2\n",
            JsonPreview.Indent("{\"z\":12345678901234567890.10,\"é\":[null]}\n2")
        );

    [Theory]
    [InlineData("{\n\"a\": nope}", "line 2")]
    [InlineData("[1,", "line 1")]
    [InlineData("\"\\ud800\"", "half of a character")]
    public void Broken_json_is_refused_with_its_place(string json, string cause) =>
        Assert.Contains(cause, Assert.Throws<PortalException>(() => JsonPreview.Indent(json)).Message);

    [Fact]
    public void A_document_that_was_read_only_in_part_is_refused() =>
        Assert.Contains(
            "1 MB",
            Assert.Throws<PortalException>(() => TextSample.Decode("[1"u8, isWhole: false).WholeText()).Message
        );

    [Theory]
    [InlineData("<img src=x onerror=alert(1)>", "&lt;img src=x onerror=alert(1)&gt;")]
    [InlineData(
        "[a](javascript:alert(1))",
        """<a href="jobs/j?tab=files&amp;path=out%2Fjavascript%3Aalert%281%29">a</a>"""
    )]
    [InlineData("[a][b]\n\n[b]: javascript:x", """<a href="jobs/j?tab=files&amp;path=out%2Fjavascript%3Ax">a</a>""")]
    [InlineData("<javascript:alert(1)>", "javascript:alert(1)")]
    [InlineData("[a](https://example.org/x)", """<a href="https://example.org/x">a</a>""")]
    [InlineData("![a](https://example.org/x.png)", """<a href="https://example.org/x.png">a</a>""")]
    [InlineData("![a](my%20plot.png)", """<img src="api/v3/jobs/j/output/out/my%20plot.png" alt="a" />""")]
    [InlineData("![a](../../../../x.png)", """<img src="api/v3/jobs/j/output/x.png" alt="a" />""")]
    public void Markdown_runs_nothing_and_loads_only_the_jobs_own_files(string markdown, string html) =>
        Assert.Equal($"<p>{html}</p>\n", MarkdownPreview.ToHtml(markdown, "j", "out/report.md"));

    [Fact]
    public void Markdown_nested_without_end_is_refused() =>
        Assert.Contains(
            "too deeply",
            Assert.Throws<PortalException>(() => MarkdownPreview.ToHtml(new string('>', 5000), "j", "a.md")).Message
        );
}
