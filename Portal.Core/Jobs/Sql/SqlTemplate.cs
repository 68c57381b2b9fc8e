using System.Text;
using System.Text.RegularExpressions;
using Portal.Core.Registry;

namespace Portal.Core.Jobs.Sql;

/// <summary>A script with its <c>{{name}}</c> placeholders.</summary>
internal sealed partial class SqlTemplate
{
    private readonly string _fileName;
    private readonly string _dialect;

    /// <summary>One character for each byte, so that all but the placeholders stays as it is, in any encoding.</summary>
    private readonly string _text;

    /// <exception cref="PortalException">A placeholder stands where a literal would not be one.</exception>
    public SqlTemplate(string fileName, byte[] bytes, string dialect)
    {
        (_fileName, _dialect, _text) = (fileName, dialect, Encoding.Latin1.GetString(bytes));
        var at = 0;
        foreach (var placeholder in Placeholder().EnumerateMatches(_text))
        {
            while (at < placeholder.Index)
            {
                var (end, what) = Skip(at);
                at =
                    end <= placeholder.Index
                        ? end
                        : throw Refuse(
                            placeholder.Index,
                            $"is inside {what}. Portal adds the quotes itself: write it bare, and join text with `concat`."
                        );
            }
        }
    }

    /// <exception cref="PortalException">A placeholder has no value, or one that is not of its type.</exception>
    public byte[] Fill(IReadOnlyDictionary<string, string>? values, IReadOnlyDictionary<string, string>? types)
    {
        var added = 0L;
        return Encoding.Latin1.GetBytes(
            Placeholder()
                .Replace(_text, placeholder =>
                {
                    var name = placeholder.Groups[1].Value;
                    var type = types?.GetValueOrDefault(name);
                    var value = values?.GetValueOrDefault(name)
                        ?? throw Refuse(
                            placeholder.Index,
                            "has no value: give the job a variable, a column or a parameter of that name. A secret cannot be one."
                        );
                    var literal = SqlLiterals.Of(value, type, _dialect)
                        ?? throw Refuse(placeholder.Index, $"must be a {type}, and is {Wording.Quote(value)}.");
                    added += literal.Length;
                    if (added > SqlScripts.MaxBytes)
                    {
                        throw Refuse(
                            placeholder.Index,
                            $"brings the values to over {Wording.Size(SqlScripts.MaxBytes)}: use long ones less often."
                        );
                    }

                    var spaced =
                        $"{GapAt(placeholder.Index - 1)}{literal}{GapAt(placeholder.Index + placeholder.Length)}";
                    return Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(spaced));
                })
        );
    }

    [GeneratedRegex(@"\{\{ {0,9}([A-Za-z_][A-Za-z0-9_]{0,127}) {0,9}\}\}")]
    private static partial Regex Placeholder();

    /// <summary>Keeps a literal from merging with its neighbour, as into <c>r'…'</c> or <c>'a''b'</c>.</summary>
    private string GapAt(int index) =>
        CharAt(index) is var neighbour && (char.IsAsciiLetterOrDigit(neighbour) || "'_&{}.".Contains(neighbour))
            ? " "
            : "";

    private char CharAt(int index) => index >= 0 && index < _text.Length ? _text[index] : '\0';

    /// <summary>The end of the string, the comment or the single character that starts here.</summary>
    private (int End, string What) Skip(int start)
    {
        var isHive = _dialect == CommandUsage.Hive;
        return (_text[start], CharAt(start + 1)) switch
        {
            ('\'' or '"', _) => (EndOfQuotes(start, hasEscapes: isHive && !IsRaw(start)), "quotes"),
            ('`', _) => (EndOfQuotes(start, hasEscapes: false), "quotes"),
            ('-', '-') => (EndOfLine(start, isHive), "a comment"),
            ('/', '*') => (EndOfComment(start, mayNest: isHive), "a comment"),
            _ => (start + 1, ""),
        };
    }

    private bool IsRaw(int quote) =>
        CharAt(quote - 1) is 'r' or 'R' && !(char.IsAsciiLetterOrDigit(CharAt(quote - 2)) || CharAt(quote - 2) == '_');

    /// <summary>A doubled quote reads as two strings, which comes to the same.</summary>
    private int EndOfQuotes(int start, bool hasEscapes)
    {
        var at = start + 1;
        while (at < _text.Length && _text[at] != _text[start])
            at += hasEscapes && _text[at] == '\\' ? 2 : 1;

        return at + 1;
    }

    private int EndOfLine(int at, bool mayContinue)
    {
        while (at < _text.Length && _text[at] is not ('\n' or '\r'))
            at += mayContinue && (_text[at], CharAt(at + 1)) is ('\\', '\n') ? 2 : 1;

        return at;
    }

    private int EndOfComment(int start, bool mayNest)
    {
        var at = start + 2;
        for (var depth = 1; depth > 0 && at < _text.Length; )
        {
            var change = (_text[at], CharAt(at + 1)) switch
            {
                ('*', '/') => -1,
                ('/', '*') when mayNest => 1,
                _ => 0,
            };
            depth += change;
            at += change == 0 ? 1 : 2;
        }

        return at;
    }

    private PortalException Refuse(int at, string what) =>
        new(
            Refusal.Invalid,
            $"`{Placeholder().Match(_text, at).Value}` in line {_text.AsSpan(0, at).Count('\n') + 1} of `{_fileName}` {what}"
        );
}
