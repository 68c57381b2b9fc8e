namespace Portal.Core.Secrets;

/// <summary>For a value that a person typed, pasted or piped. The API takes a value exactly as it is.</summary>
internal static class SecretText
{
    /// <summary>
    /// A single line loses the line break that <c>echo</c> or an editor adds. Several lines stay exactly as they are,
    /// since a key file needs its last one.
    /// </summary>
    public static string WithoutAddedLineBreak(string value) =>
        value.Split('\n') is [var line, ""] ? line.TrimEnd('\r') : value;
}
