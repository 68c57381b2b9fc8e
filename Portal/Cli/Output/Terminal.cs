using System.Text;
using System.Text.Json;
using Portal.Api;

namespace Portal.Cli.Output;

/// <summary>The values are ANSI escape codes.</summary>
internal enum Colour
{
    None = 0,
    Bold = 1,
    Red = 31,
    Green = 32,
    Yellow = 33,
    Cyan = 36,
}

/// <summary>Results go to stdout and messages to stderr. Only a terminal gets colour.</summary>
internal static class Terminal
{
    private static JsonSerializerOptions Indented => field ??= new(GenieJson.Options) { WriteIndented = true };

    public static bool CanRedraw => !Console.IsErrorRedirected && !IsDumb;

    private static bool IsDumb => Environment.GetEnvironmentVariable("TERM") == "dumb";

    public static void Print(string line, Colour colour = Colour.None) => Console.WriteLine(Colourize(line, colour));

    public static void PrintJson<T>(T result) =>
        PrintDocument(JsonSerializer.Serialize(result, Indented) + Environment.NewLine);

    /// <summary>
    /// Prints machine-readable output. It is UTF-8, since the locale's encoding may turn characters into question
    /// marks.
    /// </summary>
    public static void PrintDocument(string text)
    {
        using var output = Console.OpenStandardOutput();
        output.Write(Encoding.UTF8.GetBytes(text));
    }

    public static void PrintMessage(string message) => Console.Error.WriteLine(Sanitize(message));

    public static void PrintWarnings(IEnumerable<string> warnings)
    {
        foreach (var warning in warnings)
            PrintMessage($"Warning: {warning}");
    }

    public static void PrintError(string message) =>
        Console.Error.WriteLine(Colourize(message, Colour.Red, Console.IsErrorRedirected));

    /// <summary>Sanitizes text for stdout, and colours it if stdout is a terminal.</summary>
    public static string Colourize(string text, Colour colour) => Colourize(text, colour, Console.IsOutputRedirected);

    /// <summary>
    /// Replaces control characters. Other users name jobs and files, and must not be able to send escape sequences to
    /// this user's terminal.
    /// </summary>
    public static string Sanitize(string text) =>
        string.Concat(
            text.Select(character =>
                !char.IsControl(character) ? character
                : char.IsWhiteSpace(character) ? ' '
                : '\uFFFD'
            )
        );

    private static string Colourize(string text, Colour colour, bool redirected) =>
        colour == Colour.None
        || redirected
        || IsDumb
        || Environment.GetEnvironmentVariable("NO_COLOR") is { Length: > 0 }
            ? Sanitize(text)
            : $"\e[{(int)colour}m{Sanitize(text)}\e[0m";
}
