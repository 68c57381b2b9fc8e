using System.Diagnostics.CodeAnalysis;

namespace Portal.Core.Jobs.Arguments;

/// <summary>
/// Reads a job's arguments as shell words (quotes, backslashes, variables and globs) and writes them out again safely.
/// The user's own text never reaches the shell, so a mistake in this reader cannot run a command.
/// </summary>
internal sealed class ShellWords
{
    private const string UseAShell =
        "Put it in single quotes to pass it on as text. To have a shell run it, use a bash command with -c '...', "
        + "or ask an admin to set Portal:Jobs:ShellArguments.";

    private readonly WordWriter _writer = new();
    private readonly string _text;
    private readonly IReadOnlyCollection<string> _singleWords;
    private readonly HashSet<string> _variables = [];
    private int _next;

    private ShellWords(string text, IReadOnlyCollection<string> singleWords)
    {
        _text = text;
        _singleWords = singleWords;
    }

    private IReadOnlyDictionary<string, string>? Values { get; init; }

    private ReadOnlySpan<char> Rest => _text.AsSpan(_next);

    /// <param name="mistake">Completes a sentence that begins with the field's name.</param>
    public static bool TryRequote(
        string text,
        [NotNullWhen(true)] out string? requoted,
        [NotNullWhen(false)] out string? mistake
    )
    {
        try
        {
            requoted = Requote(text, singleWords: []);
            mistake = null;
            return true;
        }
        catch (FormatException error)
        {
            requoted = null;
            mistake = error.Message;
            return false;
        }
    }

    /// <param name="text">Has passed <see cref="TryRequote"/>.</param>
    /// <param name="singleWords">Variables whose value is one literal argument, even outside quotes.</param>
    public static string Requote(string text, IReadOnlyCollection<string> singleWords) =>
        new ShellWords(text, singleWords).ReadAll();

    /// <summary>The variables that the text expands. Empty for text that cannot be read.</summary>
    public static IReadOnlySet<string> VariablesIn(string text)
    {
        var words = new ShellWords(text, singleWords: []);
        if (TryRequote(text, out _, out _))
            words.ReadAll();
        return words._variables;
    }

    /// <summary>The arguments with these variables' values in their place, to show what a job would get.</summary>
    public static string Substitute(string text, IReadOnlyDictionary<string, string> values) =>
        TryRequote(text, out _, out _) ? new ShellWords(text, singleWords: []) { Values = values }.ReadAll() : text;

    private string ReadAll()
    {
        while (_next < _text.Length)
        {
            switch (_text[_next++])
            {
                case ' ' or '\t' or '\n' or '\r':
                    _writer.EndWord();
                    break;
                case '\'':
                    ReadSingleQuoted();
                    break;
                case '"':
                    ReadDoubleQuoted();
                    break;
                case '\\' when SkipLineEnd():
                    break;
                case '\\':
                    _writer.Quoted(Rest.IsEmpty ? '\\' : _text[_next++]);
                    break;
                case '$':
                    ReadDollar(quoted: false);
                    break;
                case '`':
                    throw Backtick();
                case var symbol and (';' or '&' or '|' or '<' or '>' or '(' or ')'):
                    throw Mistake($"`{symbol}` outside quotes", UseAShell);
                case var other:
                    _writer.Bare(other);
                    break;
            }
        }

        return _writer.Finish();
    }

    private void ReadSingleQuoted()
    {
        var length = Rest.IndexOf('\'');
        if (length < 0)
            throw Unclosed('\'');

        _writer.OpenQuotes().Append(Rest[..length]);
        _next += length + 1;
    }

    private void ReadDoubleQuoted()
    {
        var opening = _next;
        _writer.OpenQuotes();
        while (_next < _text.Length)
        {
            switch (_text[_next++])
            {
                case '"':
                    return;
                case '\\' when SkipLineEnd():
                    break;
                case '\\' when Rest is ['$' or '`' or '"' or '\\', ..]:
                    _writer.Quoted(_text[_next++]);
                    break;
                case '$':
                    ReadDollar(quoted: true);
                    break;
                case '`':
                    throw Backtick();
                case var other:
                    _writer.Quoted(other);
                    break;
            }
        }

        _next = opening;
        throw Unclosed('"');
    }

    private void ReadDollar(bool quoted)
    {
        if (Rest is ['(', ..])
            throw Mistake("`$(`", UseAShell);
        if (!quoted && Rest is ['\'' or '"', ..])
            throw Mistake($"`${Rest[0]}`", @"Use plain quotes, and write `\$` for a dollar sign.");

        var braces = Rest is ['{', ..] ? 1 : 0;
        var name = NameAt(Rest[braces..]);
        if (braces == 1 && (name.Length == 0 || Rest[(1 + name.Length)..] is not ['}', ..]))
            throw Mistake("a `${` that is not a plain `${NAME}`", UseAShell);

        if (name.Length == 0)
            _writer.Quoted('$');
        else if (Values?.GetValueOrDefault(name) is { } value)
            _writer.OpenQuotes().Append(value);
        else
            _writer.Variable(name, quoted || _singleWords.Contains(name));

        _variables.Add(name);

        _next += name.Length + (2 * braces);
    }

    private static string NameAt(ReadOnlySpan<char> text)
    {
        var length = 0;
        while (length < text.Length && IsNameCharacter(text[length], isFirst: length == 0))
            length++;

        return text[..length].ToString();
    }

    private static bool IsNameCharacter(char character, bool isFirst) =>
        char.IsAsciiLetter(character) || character == '_' || (!isFirst && char.IsAsciiDigit(character));

    /// <summary>After a backslash, a line end joins two lines.</summary>
    private bool SkipLineEnd()
    {
        var length = Rest switch
        {
            ['\n', ..] => 1,
            ['\r', '\n', ..] => 2,
            _ => 0,
        };
        _next += length;
        return length > 0;
    }

    private FormatException Backtick() => Mistake("a backtick (`)", UseAShell);

    private FormatException Unclosed(char quote) =>
        Mistake($"a `{quote}` that is never closed", $@"Close it, or write `\{quote}` for the character itself.");

    private FormatException Mistake(string what, string remedy) => new($"has {what} at character {_next}. {remedy}");
}
