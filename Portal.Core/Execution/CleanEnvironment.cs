namespace Portal.Core.Execution;

/// <summary>
/// The variables that a job or a tool inherits from the server. Settings can hold secrets, so this is an allow-list.
/// </summary>
internal static class CleanEnvironment
{
    public static Dictionary<string, string> Create(params IEnumerable<string> alsoPassed)
    {
        var variables = new Dictionary<string, string>
        {
            ["PATH"] = "/usr/local/bin:/usr/bin:/bin",
            ["HOME"] = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile),
            ["USER"] = Environment.UserName,
            ["LANG"] = "C.UTF-8",
        };
        foreach (var name in alsoPassed.Concat(["PATH", "LANG", "TZ"]))
        {
            if (Environment.GetEnvironmentVariable(name) is { Length: > 0 } value)
                variables[name] = value;
        }

        return variables;
    }

    public static Dictionary<string, string> With(
        this Dictionary<string, string> environment,
        IReadOnlyDictionary<string, string> variables
    )
    {
        foreach (var (name, value) in variables)
            environment[name] = value;

        return environment;
    }
}
