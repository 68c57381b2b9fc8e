using System.Text.RegularExpressions;
using Portal.Core.Jobs;
using Portal.Core.Storage;

namespace Portal.Core.SavedJobs.Parameters;

/// <summary>Checks parameters as they are saved. Each mistake is under its own field, such as <c>parameters[0].default</c>.</summary>
/// <param name="inputIds">Those of the saved job's workflow, which need not be fit to name a variable.</param>
internal sealed class ParameterRules(
    Problems problems,
    IReadOnlyCollection<string> inputIds,
    IReadOnlyCollection<string> fileNames,
    DateOnly today
)
{
    /// <param name="isAutomatic">Whether it starts with nobody present to give a value.</param>
    public void Check(IReadOnlyList<Parameter> parameters, bool isAutomatic)
    {
        if (!problems.Count(Parameter.Field, parameters.Count, Parameter.MaxCount))
            return;

        var names = new HashSet<string>();
        foreach (var (index, parameter) in parameters.Index())
        {
            var field = $"{Parameter.Field}[{index}]";
            if (!inputIds.Contains(parameter.Name) && VariableRules.MistakeInName(parameter.Name) is { } badName)
                problems.Add($"{field}.name", badName);
            else if (!names.Add(parameter.Name))
                problems.Add($"{field}.name", $"Two parameters are named `{parameter.Name}`: rename one.");

            problems.Optional($"{field}.label", parameter.Label, Limits.Name);
            problems.Optional($"{field}.help", parameter.Help, Limits.Uri);
            if ((MistakeInRules(parameter) ?? MistakeInDefault(parameter, isAutomatic)) is var (part, mistake))
                problems.Add($"{field}.{part}", mistake);
        }
    }

    private static string? MistakeInPattern(string pattern)
    {
        try
        {
            if (pattern.Length > Limits.Uri)
                return $"The pattern is too long: shorten it to {Limits.Uri:N0} characters or fewer.";

            // Alone first, since `a)(b` would pass once it is in brackets.
            _ = new Regex(pattern);
            _ = ParameterValues.Compile(pattern);
            return null;
        }
        catch (RegexParseException error)
        {
            return $"The pattern {Wording.Quote(pattern)} is no regular expression: mend it near character {error.Offset}.";
        }
        catch (NotSupportedException)
        {
            return "A pattern may have no look-around or back-reference, and no very large repeat: write it more simply.";
        }
    }

    private (string Part, string Message)? MistakeInRules(Parameter parameter) =>
        parameter switch
        {
            _ when !Parameter.Types.Contains(parameter.Type) => (
                "type",
                $"There is no type {Wording.Quote(parameter.Type)}: use one of {Wording.Values(Parameter.Types)}."
            ),
            { Type: Parameter.Choice, Values: null or [] } => (
                "values",
                $"The choice `{parameter.Name}` has no `values`: give one or more."
            ),
            { Type: not Parameter.Choice, Values: not null } => (
                "values",
                "Only a choice has `values`: change the type, or leave them out."
            ),
            { Values: { } values } when values.Count > Limits.ListEntries || values.Any(IsBadChoice) => (
                "values",
                $"A choice may have {Limits.ListEntries:N0} values, each of 1 to {Limits.Name} characters."
            ),
            { Type: not Parameter.Text, Pattern: not null } => (
                "pattern",
                "Only text has a `pattern`: change the type, or leave it out."
            ),
            { Pattern: { } pattern } when MistakeInPattern(pattern) is { } mistake => ("pattern", mistake),
            _ => MistakeInBound(parameter, "min", parameter.Min)
                ?? MistakeInBound(parameter, "max", parameter.Max)
                ?? MistakeInOrder(parameter),
        };

    private static bool IsBadChoice(string value) =>
        string.IsNullOrWhiteSpace(value) || FieldRules.MistakeInText(value, Limits.Name) is not null;

    private (string, string)? MistakeInBound(Parameter parameter, string part, string? bound)
    {
        if (bound is null)
            return null;

        if (parameter.Type is not (Parameter.Number or Parameter.Date))
            return (part, $"Only a number or a date has `{part}`: change the type, or leave it out.");

        return bound.Length > Limits.Name || ParameterValues.Measure(parameter.Type, bound, today) is null
            ? (part, $"`{part}` of `{parameter.Name}` is {Wording.Quote(bound)}, which is no {parameter.Type}.")
            : null;
    }

    private (string, string)? MistakeInOrder(Parameter parameter) =>
        ParameterValues.Measure(parameter.Type, parameter.Min, today)
        > ParameterValues.Measure(parameter.Type, parameter.Max, today)
            ? ("max", $"`max` of `{parameter.Name}` is below its `min`, so no value would fit.")
            : null;

    private (string, string)? MistakeInDefault(Parameter parameter, bool isAutomatic)
    {
        if (isAutomatic && parameter.NeedsPerson)
        {
            return (
                "default",
                $"Nobody is there to give `{parameter.Name}` when it starts by itself: give it a default, or make it optional."
            );
        }

        if (parameter.Default is not { } value)
            return null;

        if (parameter.Type == Parameter.File)
        {
            return fileNames.Contains(value) || (FilesAddress.IsOne(value) && FilesAddress.TryParse(value) is not null)
                ? null
                : (
                    "default",
                    $"The default of `{parameter.Name}` must name one of the saved job's files, or be `files:PATH`."
                );
        }

        return ParameterValues.Read(parameter, value, today).Mistake is { } mistake
            ? ("default", $"The default of `{parameter.Name}` breaks its own rule. {mistake}")
            : null;
    }
}
