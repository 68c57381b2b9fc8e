using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Portal.Core.Registry;

/// <summary>What a command takes as its script.</summary>
/// <param name="Args">The arguments of a job that attaches the script and gives none.</param>
/// <param name="Sql">The dialect in which <c>{{name}}</c> becomes a literal. Null leaves the script as it is.</param>
internal sealed record ScriptSettings(string Name, string Args, string? Language, string? Sql)
{
    /// <summary>Whether a file has the script's name, or its ending.</summary>
    public bool Fits(string fileName) =>
        fileName == Name
        || (Path.GetExtension(Name) is [_, ..] ending && fileName.EndsWith(ending, StringComparison.OrdinalIgnoreCase));
}

/// <summary>Picks an engine's id or page out of a log. If the pattern has a group, that is the text.</summary>
internal sealed record LinkPattern(string Name, string Pattern)
{
    /// <summary>It needs no backtracking, so no log can make it slow. Null if it cannot be read so.</summary>
    public Regex? Compile()
    {
        try
        {
            return new Regex(Pattern, RegexOptions.NonBacktracking | RegexOptions.Multiline);
        }
        catch (Exception error) when (error is RegexParseException or NotSupportedException)
        {
            return null;
        }
    }
}

/// <summary>How a command is used, as it says under <c>metadata.portal</c>.</summary>
/// <param name="Result">The format in which its stdout is a table.</param>
/// <param name="Verify">Shell text that must succeed after the command has.</param>
internal sealed record CommandUsage(
    ScriptSettings? Script,
    string? Result,
    IReadOnlyList<LinkPattern> Links,
    string? Verify
)
{
    public const string ScriptKey = "script";
    public const string ScriptName = "script.name";
    public const string ScriptArgs = "script.args";
    public const string ScriptLanguage = "script.language";
    public const string ScriptSql = "script.sql";
    public const string ResultKey = "result";
    public const string LinksKey = "links";
    public const string VerifyKey = "verify";

    public const string Ansi = "ansi";
    public const string Hive = "hive";

    private const int MaxLinks = 10;

    private static readonly CommandUsage None = new(null, null, [], null);

    public static IReadOnlyList<string> Languages { get; } = ["sql", "python", "shell", "r"];

    public static IReadOnlyList<string> Dialects { get; } = [Ansi, Hive];

    public static IReadOnlyList<string> ResultFormats { get; } = ["csv", "tsv", "json"];

    /// <summary>Leaves out a wrong setting, which was free metadata when it was stored.</summary>
    public static CommandUsage Of(Command? command) =>
        command is not null && PortalMetadata.Of(command) is { } settings ? Read(settings, new Problems()) : None;

    public static void Check(JsonObject settings, Problems problems)
    {
        var field = PortalMetadata.FieldOf(LinksKey);
        foreach (var link in Read(settings, problems).Links.Where(link => link.Compile() is null))
        {
            problems.Add(
                field,
                $"`{field}` has the pattern {Wording.Quote(link.Pattern)}: give a regular expression, without look-around or back-references."
            );
        }
    }

    private static CommandUsage Read(JsonObject settings, Problems problems)
    {
        var reader = new Reader(problems);
        return new CommandUsage(
            reader.Script(settings[ScriptKey]),
            reader.OneOf(settings[ResultKey], ResultKey, ResultFormats),
            reader.Links(settings[LinksKey]),
            reader.Text(settings[VerifyKey], VerifyKey, Limits.Text)
        );
    }

    /// <summary>Metadata with only what a job's page needs to show its output. Null if that is nothing.</summary>
    public string? ToOutputMetadata() =>
        Result is null && Links.Count == 0
            ? null
            : JsonSerializer.Serialize(new { portal = new { Result, Links } }, JsonSerializerOptions.Web);

    private sealed class Reader(Problems problems)
    {
        public string? Text(JsonNode? node, string setting, int maxLength)
        {
            PortalMetadata.CheckText(node, setting, maxLength, problems);
            return DefinitionRules.NullIfBlank(PortalMetadata.TextOf(node));
        }

        public string? OneOf(JsonNode? node, string setting, IReadOnlyList<string> choices) =>
            Text(node, setting, Limits.Name) is var text && (text is null || choices.Contains(text))
                ? text
                : Refuse<string>(setting, $"cannot be {Wording.Quote(text)}: use one of {Wording.Values(choices)}.");

        public ScriptSettings? Script(JsonNode? node)
        {
            if (node is not JsonObject script)
            {
                return node is null
                    ? null
                    : Refuse<ScriptSettings>(
                        ScriptKey,
                        "must be an object with `name`, and perhaps `args`, `language` and `sql`."
                    );
            }

            var name = Text(script["name"], ScriptName, Limits.Name);
            var args = Text(script["args"], ScriptArgs, Limits.Text);
            var language = OneOf(script["language"], ScriptLanguage, Languages);
            var sql = OneOf(script["sql"], ScriptSql, Dialects);
            return name is null || name.StartsWith('-') || !name.All(IsPlain) || name.Trim('.').Length == 0
                ? Refuse<ScriptSettings>(
                    ScriptName,
                    "must be a file's name of letters, digits, `.`, `_` and `-`, such as `query.sql`."
                )
                : new ScriptSettings(name, args ?? name, language ?? (sql is null ? null : "sql"), sql);
        }

        public List<LinkPattern> Links(JsonNode? node)
        {
            if (node is JsonArray { Count: <= MaxLinks } entries)
                return [.. entries.Select(Link).OfType<LinkPattern>()];

            return node is null
                ? []
                : Refuse<List<LinkPattern>>(LinksKey, $"must be a list of up to {MaxLinks} entries.") ?? [];
        }

        private static bool IsPlain(char character) =>
            char.IsLetterOrDigit(character) || character is '.' or '_' or '-';

        private LinkPattern? Link(JsonNode? node)
        {
            var entry = node as JsonObject;
            return
                Text(entry?["name"], LinksKey, Limits.Name) is { } name
                && Text(entry?["pattern"], LinksKey, Limits.Uri) is { } pattern
                ? new LinkPattern(name, pattern)
                : Refuse<LinkPattern>(LinksKey, "has an entry without a name or a pattern: give both.");
        }

        private T? Refuse<T>(string setting, string what)
            where T : class
        {
            var field = PortalMetadata.FieldOf(setting);
            problems.Add(field, $"`{field}` {what}");
            return null;
        }
    }
}
