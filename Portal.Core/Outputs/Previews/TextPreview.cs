using System.Text;
using Portal.Core.Jobs;
using Portal.Core.Tables;

namespace Portal.Core.Outputs.Previews;

/// <summary>Text that the log view would garble, since that reads only UTF-8.</summary>
/// <param name="Text">Null for a file that is better left to the log view.</param>
internal sealed record TextPreview(string? Text, IReadOnlyList<string> Notes)
{
    private static readonly TextPreview None = new(null, []);

    public static bool IsLog(string path) =>
        Path.GetFileName(path) is JobDirectories.Stdout or JobDirectories.Stderr
        || Path.GetExtension(path) is ".log" or ".out" or ".err";

    public static async Task<TextPreview> OfAsync(JobFile file)
    {
        try
        {
            return Of(await TextSample.ReadAsync(await file.ReadAsync()), IsLog(file.Path));
        }
        catch (PortalException notText) when (notText.Kind == Refusal.Invalid)
        {
            return None;
        }
    }

    private static TextPreview Of(TextSample sample, bool isLog) =>
        sample switch
        {
            { Encoding: UTF8Encoding } => None,

            // A few wrong letters are a small price for following a log, or searching all of a large file.
            { Encoding.IsSingleByte: true } when isLog || !sample.IsWhole => None,
            { IsWhole: true } => new(sample.Text, [NoteOn(sample.Encoding)]),
            _ => new(
                sample.Text,
                [
                    NoteOn(sample.Encoding),
                    $"Showing the first {Wording.Size(TextSample.MaxBytes)}. Download the file for all of it.",
                ]
            ),
        };

    private static string NoteOn(Encoding encoding)
    {
        var name = encoding.IsSingleByte ? "Windows-1252" : encoding.WebName.ToUpperInvariant();
        return $"The file is not UTF-8, so it was read as {name}.";
    }
}
