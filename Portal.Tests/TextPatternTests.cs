using Portal.Core;

namespace Portal.Tests;

public sealed class TextPatternTests
{
    [Theory]
    [InlineData("a_c", "a_c", true)]
    [InlineData("a_c", "abc", false)]
    [InlineData("a_c%", "abc", true)]
    [InlineData("%", "", true)]
    [InlineData("%", null, false)]
    [InlineData("etl%", "ETL-1", false)]
    [InlineData("%b", "abc", false)]
    [InlineData("%ab%abc", "ababxababc", true)]
    [InlineData("%_", "", false)]
    [InlineData("_x%", "😀x", true)]
    [InlineData(@"a\%", @"a\b", true)]
    public void Only_a_value_with_a_percent_sign_is_a_pattern(string pattern, string? value, bool matches) =>
        Assert.Equal(matches, new TextPattern(pattern).Matches(value));
}
