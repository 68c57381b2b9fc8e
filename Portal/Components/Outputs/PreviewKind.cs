namespace Portal.Components.Outputs;

internal enum PreviewKind
{
    Text,
    Table,
    Json,
    Markdown,
    Image,
    Html,

    /// <summary>A format that is known not to be text, and that Portal cannot show.</summary>
    None,
}

internal static class PreviewKinds
{
    /// <summary>Jobs give their text files any name at all, so what is not known is taken for text.</summary>
    public static PreviewKind Of(string path) =>
        Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".csv" or ".tsv" or ".tab" or ".parquet" => PreviewKind.Table,
            ".json" => PreviewKind.Json,
            ".md" or ".markdown" => PreviewKind.Markdown,
            ".png" or ".jpg" or ".jpeg" or ".gif" or ".webp" or ".bmp" or ".svg" => PreviewKind.Image,
            ".html" or ".htm" => PreviewKind.Html,
            ".zip"
            or ".gz"
            or ".tgz"
            or ".bz2"
            or ".xz"
            or ".zst"
            or ".snappy"
            or ".7z"
            or ".tar"
            or ".jar"
            or ".whl"
            or ".so"
            or ".class"
            or ".pyc"
            or ".orc"
            or ".avro"
            or ".arrow"
            or ".db"
            or ".sqlite"
            or ".h5"
            or ".npy"
            or ".pkl"
            or ".rds"
            or ".bam"
            or ".bcf"
            or ".bin"
            or ".pdf"
            or ".xls"
            or ".xlsx"
            or ".docx"
            or ".pptx"
            or ".tif"
            or ".tiff"
            or ".mp4" => PreviewKind.None,
            _ => PreviewKind.Text,
        };
}
