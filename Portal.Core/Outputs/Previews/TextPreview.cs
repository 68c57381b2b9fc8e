using System.Text;

namespace Portal.Core.Outputs.Previews;

/// <summary>Text that the log view would garble, since that reads only UTF-8.</summary>
/// <param name="Text">Null for a file that is better left to the log view.</param>
internal sealed record TextPreview(string? Text, IReadOnlyList<string> Notes)
{
    private static readonly TextPreview None = new(null, []);

    public static TextPreview Of(JobFile file)
    {
        try
        {
            return Of(TextSample.Read(file));
        }
        catch (PortalException notText) when (notText.Kind == Refusal.Invalid)
        {
            return None;
        }
    }

    private static TextPreview Of(TextSample sample) => sample switch
    {
        // A few wrong letters are a small price for seeing and searching all of a large file.
        { Encoding: UTF8Encoding } or { Encoding.IsSingleByte: true, IsWhole: false } => None,
        { IsWhole: true } => new(sample.Text, [NoteOn(sample.Encoding)]),
        _ => new(sample.Text, [NoteOn(sample.Encoding), $"Showing the first {Wording.Size(TextSample.MaxBytes)}. Download the file for all of it."]),
    };

    private static string NoteOn(Encoding encoding) => $"The file is not UTF-8, so it was read as {encoding.WebName}.";
}
