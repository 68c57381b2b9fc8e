using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Portal.Core.Workflows.Manifests;

/// <summary>
/// Builds nodes from the parser's events. The library's own model would refuse repeated keys, and sets no bound on
/// aliases.
/// </summary>
internal sealed partial class YamlReader
{
    private const int MaxDepth = 50;

    // Only what aliases repeat needs a bound. The rest is no larger than the text.
    private const int MaxRepeatedValues = 500_000;
    private const int MaxRepeatedCharacters = 32 << 20;

    private readonly Dictionary<AnchorName, Measured> _anchors = [];
    private readonly Parser _parser;
    private readonly Func<int, int> _sourceLine;

    private long _repeatedValues;
    private long _repeatedCharacters;
    private int _maxDepth = MaxDepth;

    private YamlReader(string text, Func<int, int> sourceLine)
    {
        _parser = new Parser(new StringReader(text));
        _sourceLine = sourceLine;
    }

    private int Line => _sourceLine((int)(_parser.Current?.Start.Line ?? 1));

    /// <param name="sourceLine">For expanded text, the line of the manifest that a line came from.</param>
    public static YamlMap Read(string text, Func<int, int>? sourceLine = null) =>
        Read(text, sourceLine, reader => reader.ReadDocument());

    /// <summary>Every document in the text, whatever it holds.</summary>
    public static IReadOnlyList<YamlNode> ReadAll(string text) => Read(text, null, reader =>
        {
            reader._maxDepth = Limits.JsonDepth;
            reader._parser.Consume<StreamStart>();
            var documents = new List<YamlNode>();
            while (reader._parser.TryConsume<DocumentStart>(out _))
            {
                documents.Add(reader.ReadNode(0).Node);
                reader._parser.Consume<DocumentEnd>();
            }

            return documents;
        });

    private static T Read<T>(string text, Func<int, int>? sourceLine, Func<YamlReader, T> read)
    {
        var reader = new YamlReader(text, sourceLine ?? (line => line));
        var lines = text.Split('\n');
        if (Array.FindIndex(lines, line => line.StartsWith('\t') && IsIndentedWithTab(line)) is >= 0 and var index)
            throw TabError(reader._sourceLine(index + 1));

        if (Array.FindIndex(lines, NoBreakSpace().IsMatch) is >= 0 and var pasted)
        {
            throw new WorkflowException(
                "This line has a no-break space where YAML needs a plain one, as text from a web page may: "
                    + "type its spaces anew.",
                reader._sourceLine(pasted + 1)
            );
        }

        try
        {
            return read(reader);
        }
        catch (YamlException error)
        {
            // The parser does not always say where it met a tab.
            var first = (int)error.Start.Line;
            var last = error.Message.Contains(" tab", StringComparison.Ordinal) ? lines.Length : (int)error.End.Line;
            var tabbed = Enumerable
                .Range(first, Math.Max(1, last - first + 1))
                .FirstOrDefault(line => IsIndentedWithTab(lines.ElementAtOrDefault(line - 1) ?? ""));
            throw tabbed > 0 ? TabError(reader._sourceLine(tabbed)) : Invalid(error.Message, reader._sourceLine(first));
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException)
        {
            // The parser throws these for some unbalanced brackets and invalid escapes.
            throw Invalid("A bracket, a quote or an escape here is not closed", reader.Line);
        }
    }

    private static bool IsIndentedWithTab(string line) =>
        line.TrimStart(' ').StartsWith('\t') && line.TrimStart() is [not '#', ..];

    private static WorkflowException TabError(int line) => new("This line is indented with a tab: use spaces.", line);

    private WorkflowException TooDeep(int line) =>
        new($"The YAML is nested more than {_maxDepth} deep: flatten it.", line);

    private static WorkflowException Invalid(string why, int line) =>
        new($"This is not valid YAML. {InPlainWords(why)}", line);

    private static string InPlainWords(string why)
    {
        (string Sign, string Words)[] known =
        [
            (
                "'-' indicator",
                "A line of a list does not fit: start each entry with `- `, and indent the rest of it alike."
            ),
            (
                "expected key",
                "A line is not in line with those before it: check its indentation, and that each entry of a list starts with `- `."
            ),
            (
                "invalid mapping",
                "A colon with a space after it stands within a value: put the value in quotes, or check the line's indentation."
            ),
            (
                "apping values are not allowed",
                "A colon with a space after it stands within a value: put the value in quotes, or check the line's indentation."
            ),
            (
                "expected ':'",
                "A line has no `key: value`: add the colon and a space after it, or indent the line further."
            ),
            (
                "quoted scalar",
                "A quote is not closed, or a backslash in double quotes is no escape: close it, or use single quotes."
            ),
            (
                "cannot start any token",
                "A value starts with a character that YAML keeps for itself, such as `@` or `%`: put it in quotes."
            ),
            ("flow ", "A bracket is not closed, or a value in brackets needs quotes."),
        ];
        return Array.Find(known, entry => why.Contains(entry.Sign, StringComparison.Ordinal)).Words
            ?? $"{why.TrimEnd('.')}. Check the indentation and the quotes.";
    }

    private YamlMap ReadDocument()
    {
        _parser.Consume<StreamStart>();
        if (!_parser.TryConsume<DocumentStart>(out _))
            throw new WorkflowException("The manifest is empty: give it a `name`.", 1);

        var root = ReadNode(0).Node;
        _parser.Consume<DocumentEnd>();
        return root as YamlMap
            ?? throw new WorkflowException(
                "A manifest must hold `key: value` lines, such as `name: My workflow`.",
                root.Line
            );
    }

    private Measured ReadNode(int depth)
    {
        _parser.Accept<ParsingEvent>(out _);
        var line = Line;
        if (depth > _maxDepth)
            throw TooDeep(line);
        if (_parser.TryConsume<AnchorAlias>(out var alias))
            return Repeat(alias, depth, line);

        var start = _parser.Consume<NodeEvent>();
        var read = start switch
        {
            Scalar scalar => ReadText(scalar, line),
            SequenceStart => ReadList(line, depth),
            _ => ReadMap(line, depth),
        };
        if (!start.Anchor.IsEmpty)
            _anchors[start.Anchor] = read;

        return read;
    }

    private Measured Repeat(AnchorAlias alias, int depth, int line)
    {
        if (!_anchors.TryGetValue(alias.Value, out var anchored))
        {
            throw new WorkflowException(
                $"The alias `*{alias.Value}` has no anchor before it: define one, or put the text in quotes.",
                line
            );
        }

        _repeatedValues += anchored.Size.Values;
        _repeatedCharacters += anchored.Size.Characters;
        if (_repeatedValues > MaxRepeatedValues || _repeatedCharacters > MaxRepeatedCharacters)
        {
            throw new WorkflowException(
                $"The YAML is too large: its aliases repeat more than {MaxRepeatedValues:N0} values or "
                    + $"{MaxRepeatedCharacters:N0} characters. Repeat less.",
                line
            );
        }

        return depth + anchored.Size.Depth > _maxDepth ? throw TooDeep(line) : anchored;
    }

    private static Measured ReadText(Scalar scalar, int line)
    {
        var text = new YamlText(line, scalar.Value)
        {
            IsBare = scalar is { Style: ScalarStyle.Plain, Tag.IsEmpty: true },
        };
        return new Measured(text, Size.One with { Characters = scalar.Value.Length });
    }

    private Measured ReadList(int line, int depth)
    {
        var items = new List<YamlNode>();
        var size = Size.One;
        while (!_parser.TryConsume<SequenceEnd>(out _))
        {
            var item = ReadNode(depth + 1);
            items.Add(item.Node);
            size = size.WithChild(item.Size);
        }

        return new Measured(new YamlList(line, items), size);
    }

    private Measured ReadMap(int line, int depth)
    {
        var merged = new List<YamlEntry>();
        var entries = new List<YamlEntry>();
        var size = Size.One;
        while (!_parser.TryConsume<MappingEnd>(out _))
        {
            var (keyNode, keySize) = ReadNode(depth + 1);
            var key = (keyNode as YamlText)?.Value
                ?? throw new WorkflowException("A key must be text: put it in quotes.", keyNode.Line);
            var (value, valueSize) = ReadNode(depth + 1);
            size = size.WithChild(keySize).WithChild(valueSize);
            if (key == "<<" && value is YamlMap map)
                merged.AddRange(map.Entries.Select(entry => entry with { IsMerged = true }));
            else
                entries.Add(new YamlEntry(key, keyNode.Line, value));
        }

        return new Measured(new YamlMap(line, [.. merged, .. entries]), size);
    }

    // Before a key, or after its colon.
    [GeneratedRegex(@"^[ -]*(?:\u00A0[ \u00A0-]*\w+:|\w+:\u00A0)", RegexOptions.NonBacktracking)]
    private static partial Regex NoBreakSpace();

    private readonly record struct Measured(YamlNode Node, Size Size);

    /// <summary>What a node comes to with its aliases written out.</summary>
    private readonly record struct Size(long Values, long Characters, int Depth)
    {
        public static Size One => new(1, 0, 0);

        public Size WithChild(Size child) =>
            new(Values + child.Values, Characters + child.Characters, Math.Max(Depth, child.Depth + 1));
    }
}
