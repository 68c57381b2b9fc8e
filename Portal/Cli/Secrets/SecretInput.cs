using System.Text;
using Portal.Cli.Client;
using Portal.Cli.Output;
using Portal.Core.Jobs;
using Portal.Core.Secrets;

namespace Portal.Cli.Secrets;

/// <summary>Reads a secret's value from the terminal without showing it, or from standard input.</summary>
internal static class SecretInput
{
    /// <summary>The lines of a paste arrive together. Nobody types this fast.</summary>
    private static readonly TimeSpan PastePause = TimeSpan.FromMilliseconds(100);

    public static string Read(string name) => Console.IsInputRedirected ? ReadPiped(name) : ReadTyped(name);

    private static string ReadPiped(string name)
    {
        // A byte-order mark, as from PowerShell, picks its own encoding.
        using var reader = new StreamReader(
            Console.OpenStandardInput(),
            new UTF8Encoding(false, throwOnInvalidBytes: true)
        );
        var text = new char[VariableRules.MaxValueBytes + 3];
        try
        {
            var length = reader.ReadBlock(text);
            return length < text.Length
                ? SecretText.WithoutAddedLineBreak(new string(text, 0, length))
                : throw new CommandException(
                    $"The value of `{name}` has more than {VariableRules.MaxValueBytes:N0} bytes: shorten it."
                );
        }
        catch (DecoderFallbackException)
        {
            throw new CommandException(
                $"The value of `{name}` is not UTF-8 text: convert it, or pipe it through base64."
            );
        }
    }

    private static string ReadTyped(string name)
    {
        // Asking for a key turns the terminal's echo off, which must happen before anybody types.
        _ = Console.KeyAvailable;
        Console.Error.Write($"Value of {Terminal.Sanitize(name)} (not shown; paste several lines at once): ");
        var value = new StringBuilder();
        while (true)
        {
            var key = Console.ReadKey(intercept: true);
            if (key.Key == ConsoleKey.Backspace)
                value.Length = Math.Max(value.Length - 1, 0);
            else if (key.Key == ConsoleKey.Enter)
                value.Append('\n');
            else if (!char.IsControl(key.KeyChar) || key.KeyChar == '\t')
                value.Append(key.KeyChar);

            if (key.Key == ConsoleKey.Enter && !SpinWait.SpinUntil(() => Console.KeyAvailable, PastePause))
                break;
        }

        Console.Error.WriteLine();
        return SecretText.WithoutAddedLineBreak(value.ToString());
    }
}
