namespace Portal.Components.Submit;

/// <summary>Variables as the forms' box takes them. <c>variables.ts</c> reads this text.</summary>
internal static class VariableText
{
    public static string Of(IReadOnlyDictionary<string, string>? variables) =>
        string.Join('\n', variables?.Select(variable => LinesOf(variable.Key, variable.Value)) ?? []);

    private static string LinesOf(string name, string value)
    {
        if (!value.Contains('\n'))
            return $"{name}={value}";

        var lines = value.Split('\n');
        var end = "END";
        while (lines.Contains(end))
            end += "_";

        return $"{name}<<{end}\n{value}\n{end}";
    }
}
