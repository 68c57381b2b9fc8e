using System.Text.RegularExpressions;
using Portal.Core.Registry;

namespace Portal.Core.Jobs.Sql;

/// <summary>Writes a value so that SQL reads it as that value, and as nothing else.</summary>
internal static partial class SqlLiterals
{
    /// <param name="type"><c>number</c>, <c>date</c> or <c>boolean</c>. Null for text.</param>
    /// <returns>Null if the value is not of its type.</returns>
    public static string? Of(string value, string? type, string dialect) =>
        (type, value) switch
        {
            (null, _) => dialect == CommandUsage.Hive
                ? $"'{HiveSpecials().Replace(value, Escape)}'"
                : $"'{value.Replace("'", "''")}'",
            (_, "") => "NULL",

            // After a minus, another would start a comment.
            ("number", ['-', ..]) when Number().IsMatch(value) => $"({value})",
            ("number", _) when Number().IsMatch(value) => value,
            ("date", _) when Date().IsMatch(value) => $"DATE '{value}'",
            ("boolean", "true" or "false") => value.ToUpperInvariant(),
            _ => null,
        };

    private static string Escape(Match special) =>
        special.Value switch
        {
            "'" or @"\" => $@"\{special.Value}",
            "\n" => @"\n",
            _ => $@"\u{(int)special.Value[0]:X4}",
        };

    // Before they parse anything, these engines' clients replace ${env:NAME}, and split the script at lines and semicolons.
    [GeneratedRegex(@"['\\;\p{Cc}\u2028\u2029]|\$(?=\{)")]
    private static partial Regex HiveSpecials();

    [GeneratedRegex(@"^[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?\z")]
    private static partial Regex Number();

    [GeneratedRegex(@"^[0-9]{4}-[0-9]{2}-[0-9]{2}\z")]
    private static partial Regex Date();
}
