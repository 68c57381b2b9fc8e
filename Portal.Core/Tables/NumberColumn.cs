using System.Text.RegularExpressions;

namespace Portal.Core.Tables;

/// <summary>
/// Reads a column's numbers as a spreadsheet shows them, such as <c>$1,159.60</c>, <c>159,60 €</c> or <c>(10.50)</c>. It must
/// see every cell first, since only the whole column tells whether <c>1,234</c> has a decimal comma.
/// </summary>
internal sealed partial class NumberColumn(string name, char separator)
{
    private static readonly string[] MissingValues = ["", "NA", "N/A", "#N/A", "null", @"\N"];

    private char? _decimalMark;
    private char? _undecidedMark;
    private string _unit = "";

    /// <summary>Why it is no column of numbers. Null while it is.</summary>
    public string? Fault { get; private set; }

    /// <summary>What was guessed, if anything.</summary>
    public string? Note =>
        _decimalMark is null && _undecidedMark is { } mark
            ? $"In `{name}`, `1{mark}234` could mean two things, and was read as {(mark == DecimalMark ? "1.234" : "1234")}."
            : null;

    /// <summary>Where semicolons separate the cells, the comma is usually the decimal mark.</summary>
    private char DecimalMark => _decimalMark ?? (separator == ';' ? ',' : '.');

    public void See(string cell, long row)
    {
        if (Fault is not null || IsMissing(cell))
            return;

        if (Parts().Match(cell.Trim()) is not { Success: true, Groups: var parts })
        {
            Fault = $"Row {row:N0} has {Wording.Quote(cell)} in `{name}`, which is no number.";
            return;
        }

        var unit = parts["unit"].Value;
        var digits = parts["digits"].Value;
        var (asPoint, asComma) = (Read(cell, '.') is not null, Read(cell, ',') is not null);
        var mark =
            asPoint == asComma ? _decimalMark
            : asPoint ? '.'
            : ',';
        Fault = true switch
        {
            _ when !asPoint && !asComma => $"Row {row:N0} has {Wording.Quote(cell)} in `{name}`, which is no number.",
            _ when _decimalMark is not null && mark != _decimalMark =>
                $"`{name}` has both decimal points and decimal commas, as {Wording.Quote(cell)} in row {row:N0} shows: use one.",
            _ when unit.Length > 0 && _unit.Length > 0 && unit != _unit =>
                $"`{name}` has both `{_unit}` and, in row {row:N0}, `{unit}`: use one currency.",
            _ => null,
        };
        _decimalMark = mark;
        _undecidedMark ??=
            digits.Contains(',') ? ','
            : digits.Contains('.') ? '.'
            : null;
        _unit = unit.Length > 0 ? unit : _unit;
    }

    /// <summary>With a decimal point and nothing else, or empty for a cell without a value.</summary>
    public string Plain(string cell) => IsMissing(cell) ? "" : Read(cell, DecimalMark)!;

    private static bool IsMissing(string cell) => MissingValues.Contains(cell.Trim(), StringComparer.OrdinalIgnoreCase);

    private static string? Read(string cell, char decimalMark)
    {
        var parts = Parts().Match(cell.Trim()).Groups;
        var digits = parts["digits"].Value;

        // So that one pattern serves both ways of writing.
        if (decimalMark == ',')
        {
            digits = string.Concat(
                digits.Select(character =>
                    character switch
                    {
                        ',' => '.',
                        '.' => ',',
                        _ => character,
                    }
                )
            );
        }

        if (
            !WithPoint().IsMatch(digits)
            || parts["minus"].Captures.Count > 1
            || parts["open"].Success != parts["close"].Success
        )
        {
            return null;
        }

        var sign = parts["minus"].Success || parts["open"].Success ? "-" : "";
        return $"{sign}{string.Concat(digits.Where(character => char.IsAsciiDigit(character) || character == '.'))}{parts["exponent"].Value}";
    }

    [GeneratedRegex(
        @"^(?<open>\()?(?:\+|(?<minus>[-−]))?\s*(?<unit>\p{Sc}|[A-Z]{3}(?=\s))?\s*(?(open)|(?<open>\()?)(?<minus>[-−])?(?<digits>[0-9.,](?:[0-9.,'’\s]{0,60}[0-9.,])?)(?<exponent>[eE][+-]?[0-9]{1,3})?\s*(?(unit)|(?<unit>\p{Sc}|(?<=\s)[A-Z]{3})?)(?<minus>-)?(?<close>\))?\z"
    )]
    private static partial Regex Parts();

    // Groups have three digits, or in India two before the last.
    [GeneratedRegex(
        @"^(?:(?:[0-9]+|[1-9][0-9]{0,2}(?:(?:[,'’\s][0-9]{3})*|(?:,[0-9]{2})+)[,'’\s][0-9]{3})(?:\.[0-9]*)?|\.[0-9]+)\z"
    )]
    private static partial Regex WithPoint();
}
