using System.CommandLine;
using System.Text;
using Portal.Cli.Output;
using Portal.Cli.Usage;
using Portal.Core;
using Portal.Core.Tables;

namespace Portal.Cli.Tables;

/// <summary><c>portal table</c>, which needs no server.</summary>
internal static class TableCommand
{
    private static readonly Argument<string> Source = new("FILE")
    {
        Description = "A CSV or TSV file, as any spreadsheet saves it. Give - for stdin.",
    };

    private static readonly Argument<string[]> Columns = new("COLUMN")
    {
        Description = "The columns to print. [default: all]",
    };

    private static readonly Option<string[]> Numbers = new("--number")
    {
        Description = "A column that must hold numbers, which are printed as 1159.60. Can be repeated.",
        HelpName = "COLUMN",
    };

    private static readonly Option<bool> FindNumbers = new("--find-numbers")
    {
        Description = "Print so every column that holds only numbers.",
    };

    private static readonly Option<string?> Separator = new("--separator")
    {
        Description = "[default: detected]",
        HelpName = "CHARACTER",
    };

    public static Command Create()
    {
        var command = new CommandWithExamples(
            "table",
            "Print a table as plain lines with tabs, or say why it cannot be read. It needs no server."
        )
        {
            Arguments = { Source, Columns },
            Options = { Numbers, FindNumbers, Separator },
            Examples = ["portal table sales.csv Region Revenue --number Revenue"],
        };
        command.SetAction(Run);
        return command;
    }

    private static int Run(ParseResult parsed)
    {
        var path = parsed.GetRequiredValue(Source);
        try
        {
            var separator = parsed.GetValue(Separator) switch
            {
                null => (char?)null,
                [var only] => only,
                _ => throw TableFile.Refuse("Give --separator as one character."),
            };
            using var output = new StreamWriter(
                Console.OpenStandardOutput(),
                new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
                1 << 16
            );
            using var file = OpenToReread(path);
            var notes = PlainTable.Write(
                new TableFile(file.Name, separator),
                parsed.All(Columns),
                parsed.All(Numbers),
                parsed.GetValue(FindNumbers),
                output
            );

            // A workflow's step shows such a line as a warning.
            notes.ForEach(note => Terminal.PrintMessage($"::warning::{Path.GetFileName(path)}: {note}"));
            return ExitCodes.Success;
        }
        catch (Exception error)
            when (error is PortalException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            Terminal.PrintError($"{Path.GetFileName(path)}: {error.Message}");
            return ExitCodes.Failure;
        }
    }

    /// <summary>A table is read more than once, so what comes through a pipe is kept in a file.</summary>
    private static FileStream OpenToReread(string path)
    {
        var source = path == "-" ? Console.OpenStandardInput() : File.OpenRead(path);
        if (source is FileStream { CanSeek: true } file)
            return file;

        var copy = new FileStream(
            Path.GetTempFileName(),
            FileMode.Open,
            FileAccess.Write,
            FileShare.ReadWrite,
            0,
            FileOptions.DeleteOnClose
        );
        using (source)
            source.CopyTo(copy);

        return copy;
    }
}
