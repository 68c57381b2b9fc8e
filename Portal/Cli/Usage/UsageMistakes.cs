using System.CommandLine;
using System.CommandLine.Parsing;
using Portal.Cli.Output;

namespace Portal.Cli.Usage;

/// <summary>Tells of a mistyped command line on stderr alone. The library would bury the mistake under the help, on stdout.</summary>
internal static class UsageMistakes
{
    /// <returns>Whether there were any.</returns>
    public static bool Report(ParseResult parsed)
    {
        var mistakes = UnknownOptions(parsed).Select(option => $"There is no option `{option}`.").Concat(parsed.Errors.Select(error => error.Message)).ToList();
        if (mistakes.Count == 0) return false;

        foreach (var mistake in mistakes) Terminal.Fail(mistake);
        Terminal.Tell($"See `{NameOf(parsed.CommandResult)} --help`.");
        return true;
    }

    // The parser takes an unknown option for an argument, so a mistyped --follow would be passed to the job.
    private static IEnumerable<string> UnknownOptions(ParseResult parsed)
    {
        var arguments = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens).ToHashSet(ReferenceEqualityComparer.Instance);
        return parsed.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash)
            .Where(token => token.Value is ['-', _, ..] && arguments.Contains(token))
            .Select(token => token.Value);
    }

    private static string NameOf(CommandResult command) => command.Parent is CommandResult parent ? $"{NameOf(parent)} {command.Command.Name}" : command.Command.Name;
}
