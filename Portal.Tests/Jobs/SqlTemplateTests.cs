using System.Text;
using Portal.Core;
using Portal.Core.Jobs.Sql;

namespace Portal.Tests.Jobs;

public sealed class SqlTemplateTests
{
    [Theory]
    [InlineData("ansi", "x = {{v}}", "it's \\ é\n", null, "x = 'it''s \\ é\n'")]
    [InlineData("hive", "x = {{ v }}", "it's \\ é\n;${env:A}", null, @"x = 'it\'s \\ é\n\u003B\u0024{env:A}'")]
    [InlineData("ansi", "{{v}}, {{v}}", "{{v}}", null, "'{{v}}', '{{v}}'")]
    [InlineData("hive", "r{{v}}'b'", "a", null, "r 'a' 'b'")]
    [InlineData("ansi", "1-{{v}}", "-5", "number", "1-(-5)")]
    [InlineData("ansi", "{{v}}", "2026-01-02", "date", "DATE '2026-01-02'")]
    [InlineData("ansi", "{{v}}", "true", "boolean", "TRUE")]
    [InlineData("ansi", "{{v}}", "", "number", "NULL")]
    [InlineData(
        "ansi",
        "'a\\' /* /* */ -- é\r{{v}} '{{\"a\": 1}}'",
        "",
        null,
        "'a\\' /* /* */ -- é\r'' '{{\"a\": 1}}'"
    )]
    [InlineData("hive", @"r'\' '\'' {{v}}", "", null, @"r'\' '\'' ''")]
    public void A_placeholder_becomes_a_literal(
        string dialect,
        string script,
        string value,
        string? type,
        string filled
    ) => Assert.Equal(filled, Fill(dialect, script, value, type));

    [Theory]
    [InlineData("ansi", "select\n'%{{v}}%'", "`{{v}}` in line 2 of `q.sql` is inside quotes")]
    [InlineData("ansi", "'it''s {{v}}'", "inside quotes")]
    [InlineData("ansi", "\"{{v}}\"", "inside quotes")]
    [InlineData("ansi", "1 -- {{v}}", "inside a comment")]
    [InlineData("ansi", "/*/ {{v}} */", "inside a comment")]
    [InlineData("hive", @"'a\' {{v}}'", "inside quotes")]
    [InlineData("hive", "`{{v}}`", "inside quotes")]
    [InlineData("hive", "/* /* */ {{v}} */", "inside a comment")]
    [InlineData("hive", "-- a \\\n{{v}}", "inside a comment")]
    [InlineData("ansi", "{{other}}", "`{{other}}` in line 1 of `q.sql` has no value")]
    [InlineData("ansi", "{{v}}", "must be a number, and is `1 OR 1=1`")]
    public void One_that_could_not_be_a_literal_is_refused(string dialect, string script, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<PortalException>(() => Fill(dialect, script, "1 OR 1=1", "number")).Message
        );

    private static string Fill(string dialect, string script, string value, string? type) =>
        Encoding.UTF8.GetString(
            new SqlTemplate("q.sql", Encoding.UTF8.GetBytes(script), dialect).Fill(
                new Dictionary<string, string> { ["v"] = value },
                type is null ? null : new Dictionary<string, string> { ["v"] = type }
            )
        );
}
