using System.Text;

namespace Portal.Core.Jobs.Attachments;

/// <summary>What an attachment may be called, for the submission and its preview alike.</summary>
internal static class AttachmentNames
{
    /// <summary>Whether Portal uses the name in every job's folder.</summary>
    public static bool IsPortals(string name) =>
        name
            is JobDirectories.RunScript
                or JobDirectories.Stdout
                or JobDirectories.Stderr
                or JobDirectories.GenieFolder;

    /// <summary>Null for a good name.</summary>
    public static string? MistakeIn(string? name) =>
        name switch
        {
            _ when string.IsNullOrWhiteSpace(name) => "An attachment has no file name: give its part a `filename`.",
            _ when Encoding.UTF8.GetByteCount(name) > Limits.FileNameBytes =>
                $"An attachment's name is too long: shorten it to {Limits.FileNameBytes} bytes or fewer.",
            _ when name == "."
                    || name.Contains("..", StringComparison.Ordinal)
                    || name.Any(character => character is '/' or '\\' || char.IsControl(character)) =>
                $"The attachment name `{name}` is not a plain file name: "
                    + "rename it without `/`, `\\`, `..` or control characters.",
            _ when IsPortals(name) =>
                $"The attachment name `{name}` is one that Portal uses in the job's folder: rename the file.",
            _ => null,
        };
}
