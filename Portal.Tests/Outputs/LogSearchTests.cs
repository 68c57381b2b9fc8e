using System.Text;
using System.Text.RegularExpressions;
using Portal.Core;
using Portal.Core.Outputs;
using Portal.Testing;

namespace Portal.Tests.Outputs;

public sealed class LogSearchTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("aé", false, false)]
    [InlineData("aÉ", false, true)]
    [InlineData("😀", false, true)]
    [InlineData(".", false, false)]
    [InlineData("^a.*b$", true, false)]
    [InlineData(@"B\s+a", true, true)]
    [InlineData("^$", true, false)]
    [InlineData("$", true, false)]
    public void Finds_what_testing_each_line_alone_finds(string text, bool regex, bool ignoreCase)
    {
        var random = new Random(5);
        var content =
            string.Concat(random.GetItems(["a", "a", "b", "A", "é", "É", "😀", " ", ".", "\n", "\n", "\r\n"], 5000))
            + "aéb";
        var oracle = new Regex(
            regex ? text : Regex.Escape(text),
            ignoreCase ? RegexOptions.IgnoreCase : RegexOptions.None
        );
        List<SearchMatch> expected = [];
        long offset = 0;
        foreach (var (index, line) in content.Split('\n').Index())
        {
            if (oracle.Match(line.TrimEnd('\r')) is { Success: true } match)
            {
                expected.Add(
                    new SearchMatch(
                        index + 1,
                        offset,
                        line.TrimEnd('\r'),
                        offset + Encoding.UTF8.GetByteCount(line[..match.Index]),
                        match.Value
                    )
                );
            }

            offset += Encoding.UTF8.GetByteCount(line) + 1;
        }

        var result = Search(
            content,
            new SearchQuery(text)
            {
                Regex = regex,
                IgnoreCase = ignoreCase,
                Limit = SearchQuery.MaxLimit,
            }
        );

        Assert.NotEmpty(expected);
        Assert.Equal(expected, result.Matches);
        Assert.Equal(expected.Count, result.Total);
    }

    [Theory]
    [InlineData("ERROR needle", false, 1)]
    [InlineData("^ERROR n.*e$", true, 1)]
    [InlineData("31m", false, 0)]
    public void Text_is_found_as_it_is_shown(string text, bool regex, int total)
    {
        var result = Search("plain\n\e[1;31mERROR\e[0m needle\n", new SearchQuery(text) { Regex = regex });

        Assert.Equal(total, result.Total);
        Assert.All(result.Matches, match =>
            Assert.Equal(new SearchMatch(2, 6, "\e[1;31mERROR\e[0m needle", 13, "ERROR needle"), match)
        );
    }

    [Fact]
    public void Invalid_bytes_and_NUL_do_not_shift_offsets()
    {
        var match = Assert.Single(
            Search(
                [0xFF, 0xE2, 0x82, 0, 10, 0xC3, .. "Hit"u8, 0xF0],
                new SearchQuery("hit") { IgnoreCase = true }
            ).Matches
        );
        Assert.Equal(new SearchMatch(2, 5, "\uFFFDHit\uFFFD", 6, "Hit"), match);
    }

    [Fact]
    public void All_matches_are_counted_and_the_first_or_last_are_returned()
    {
        var content = string.Concat(Enumerable.Repeat("hit hit\n", 50));
        var query = new SearchQuery("hit") { Limit = 2 };

        Assert.Equal(50, Search(content, query).Total);
        Assert.Equal([1, 2], Search(content, query).Matches.Select(match => match.Line));
        Assert.Equal([49, 50], Search(content, query with { Last = true }).Matches.Select(match => match.Line));
        Assert.Equal([9, 10], Search(content, query with { Last = true, To = 80 }).Matches.Select(match => match.Line));
    }

    [Fact]
    public void A_search_resumes_at_the_unfinished_line_without_counting_it_twice()
    {
        var result = Search("hit\nmiss\nhit so f", new SearchQuery("hit"));
        Assert.Equal((2, new SearchResume(Offset: 9, Total: 1)), (result.Total, result.Resume));
    }

    [Fact]
    public void A_match_is_found_once_wherever_it_lies_in_an_endless_line()
    {
        for (var at = 1000; at < 1600; at++)
        {
            var result = Search(
                $"x\n{new string('.', at)}needle{new string('.', 3000)}\nneedle",
                new SearchQuery("needle")
            );
            Assert.Equal(
                [(2, 2 + at), (3, at + 3009)],
                result.Matches.Select(match => (match.Line, match.MatchOffset))
            );
            Assert.Equal((1000, "needle"), (result.Matches[0].Text.Length, result.Matches[0].MatchText));
        }
    }

    [Fact]
    public void A_pattern_that_would_backtrack_without_end_finishes() =>
        Assert.Equal(0, Search(new string('a', 400) + "!", new SearchQuery("^(a+)+$") { Regex = true }).Total);

    [Theory]
    [InlineData("", "1 to 1000")]
    [InlineData("a\nb", "one line")]
    [InlineData("(", "Not enough )")]
    [InlineData(@"(?<x>a)\k<x>", "linear time")]
    [InlineData("a(?=b)", "linear time")]
    public void A_bad_query_is_refused_with_its_cause(string text, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<PortalException>(() => LineMatcher.For(text, regex: true, ignoreCase: false)).Message
        );

    private SearchResult Search(string content, SearchQuery query) => Search(Encoding.UTF8.GetBytes(content), query);

    private SearchResult Search(byte[] content, SearchQuery query)
    {
        File.WriteAllBytes(_folder.PathOf("log"), content);
        using var file = File.OpenHandle(_folder.PathOf("log"));
        return new LogSearch(
            file,
            query,
            LineMatcher.For(query.Text, query.Regex, query.IgnoreCase),
            blockSize: 32,
            longestLine: 512
        ).Run(1, checkpoint: () => { });
    }
}
