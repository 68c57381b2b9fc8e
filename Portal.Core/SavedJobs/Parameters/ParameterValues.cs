using System.Globalization;
using System.Text.RegularExpressions;

namespace Portal.Core.SavedJobs.Parameters;

/// <summary>Checks what is given for a parameter. Each message is worded to appear under its field.</summary>
internal static class ParameterValues
{
    /// <summary>It needs no backtracking, so no value can make a check slow.</summary>
    public static Regex Compile(string pattern) => new($@"^(?:{pattern})\z", RegexOptions.NonBacktracking);

    /// <summary>The values that a run gets: those that were given, and the defaults of the others.</summary>
    /// <param name="given">For a file, the name that it was sent under.</param>
    /// <exception cref="PortalException">Names each parameter whose value breaks a rule.</exception>
    public static Dictionary<string, string> Resolve(
        IReadOnlyList<Parameter> parameters,
        IReadOnlyDictionary<string, string> given,
        DateOnly today
    )
    {
        if (given.Keys.Except(parameters.Select(parameter => parameter.Name)).FirstOrDefault() is { } unknown)
            throw NoSuchParameter(unknown, parameters);

        var values = new Dictionary<string, string>();
        var problems = new List<Problem>();
        foreach (var parameter in parameters)
        {
            var (value, mistake) = Read(
                parameter,
                given.GetValueOrDefault(parameter.Name) ?? parameter.Default ?? "",
                today
            );
            values[parameter.Name] = value;
            if (mistake is not null)
                problems.Add(new Problem(parameter.Name, mistake));
        }

        return problems.Count == 0 ? values : throw FieldRules.Refuse(problems);
    }

    public static PortalException NoSuchParameter(string name, IReadOnlyList<Parameter> parameters)
    {
        var hint =
            parameters.Count == 0
                ? "It has none."
                : $"It has {Wording.Values(parameters.Select(parameter => parameter.Name))}.";
        return new PortalException(Refusal.Invalid, $"The saved job has no parameter {Wording.Quote(name)}. {hint}");
    }

    /// <returns>The value as a run gets it, or else what is wrong with it.</returns>
    public static (string Value, string? Mistake) Read(Parameter parameter, string text, DateOnly today)
    {
        if (parameter.Type == Parameter.Boolean)
        {
            return FieldRules.ParseBoolean(text) is { } flag
                ? (flag ? "true" : "false", null)
                : (text, FieldRules.NeedsBoolean);
        }

        if (string.IsNullOrWhiteSpace(text))
            return ("", parameter.Required ? WhenMissing(parameter) : null);

        if (FieldRules.MistakeInText(text, Limits.Text) is { } mistake)
            return (text, mistake);

        return parameter.Type switch
        {
            Parameter.Number => ReadNumber(parameter, text.Trim()),
            Parameter.Date => ReadDate(parameter, text.Trim(), today),
            Parameter.Choice when !parameter.Values!.Contains(text) => (text, FieldRules.NeedsOneOf(parameter.Values!)),
            Parameter.Text when parameter.Pattern is { } pattern && !Compile(pattern).IsMatch(text) => (
                text,
                $"This must match {Wording.Quote(pattern)}."
            ),
            _ => (text, null),
        };
    }

    /// <summary>A number or a date as something to compare. Null if it is none.</summary>
    public static double? Measure(string type, string? text, DateOnly today) =>
        (type, text) switch
        {
            (_, null) => null,
            (Parameter.Date, _) => RelativeDates.Parse(text, today)?.DayNumber,
            _ => FieldRules.MistakeInNumber(text) is null ? double.Parse(text, CultureInfo.InvariantCulture) : null,
        };

    private static string WhenMissing(Parameter parameter) =>
        parameter.Type switch
        {
            Parameter.Choice => FieldRules.NeedsChoice,
            Parameter.File => FieldRules.NeedsFile,
            _ => FieldRules.NeedsValue,
        };

    private static (string, string?) ReadNumber(Parameter parameter, string text) =>
        (text, FieldRules.MistakeInNumber(text) ?? MistakeInRange(parameter, text, default));

    private static (string, string?) ReadDate(Parameter parameter, string text, DateOnly today) =>
        RelativeDates.Parse(text, today) is { } date
            ? (RelativeDates.Write(date), MistakeInRange(parameter, text, today))
            : (text, RelativeDates.Hint);

    private static string? MistakeInRange(Parameter parameter, string text, DateOnly today)
    {
        var (type, isDate) = (parameter.Type, parameter.Type == Parameter.Date);
        var value = Measure(type, text, today);
        if (value < Measure(type, parameter.Min, today))
            return $"This must be `{parameter.Min}` or {(isDate ? "later" : "more")}.";

        return value > Measure(type, parameter.Max, today)
            ? $"This must be `{parameter.Max}` or {(isDate ? "earlier" : "less")}."
            : null;
    }
}
