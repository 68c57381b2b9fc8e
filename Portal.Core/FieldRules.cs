using System.Text.RegularExpressions;

namespace Portal.Core;

/// <summary>
/// The rules that a workflow's inputs and a saved job's parameters share. Each message is worded to appear under its field.
/// </summary>
internal static partial class FieldRules
{
    public const string NeedsValue = "This is required: give it a value.";
    public const string NeedsChoice = "This is required: choose one.";
    public const string NeedsFile = "This is required: choose a file.";
    public const string NeedsOneFile = "This takes one file: send only one.";
    public const string NeedsBoolean = "Send `true` or `false`.";

    public static bool? ParseBoolean(string text) =>
        text.ToLowerInvariant() switch
        {
            "true" or "on" => true,
            "false" or "off" or "" => false,
            _ => null,
        };

    public static string NeedsOneOf(IEnumerable<string> choices) =>
        $"Choose one of {Wording.Values(choices.Take(20))}.";

    public static string? MistakeInText(string value, int maxLength) =>
        value switch
        {
            _ when value.Length > maxLength => $"This is too long: shorten it to {maxLength:N0} characters or fewer.",
            _ when value.Contains('\0') => "This holds a NUL character: remove it.",
            _ => null,
        };

    public static string? MistakeInNumber(string value) =>
        Number().IsMatch(value) ? null : "This must be a number, such as `42`, `0.5` or `5e-8`.";

    /// <summary>One refusal for all the fields. Its message names each, for a reader who has no form.</summary>
    public static PortalException Refuse(IReadOnlyList<Problem> problems) =>
        new(Refusal.Invalid, string.Join(' ', problems.Select(problem => $"`{problem.Field}`: {problem.Message}")))
        {
            Problems = problems,
        };

    [GeneratedRegex(@"^[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?\z", RegexOptions.NonBacktracking)]
    private static partial Regex Number();
}
