using System.Collections;

namespace Portal.Core.Linux;

internal static class ProcessEnvironment
{
    /// <summary>A copy of this process's variables.</summary>
    public static Dictionary<string, string> Read() =>
        Environment
            .GetEnvironmentVariables()
            .Cast<DictionaryEntry>()
            .ToDictionary(variable => (string)variable.Key, variable => (string?)variable.Value ?? "");
}
