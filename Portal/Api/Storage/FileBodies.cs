using System.ComponentModel;
using Portal.Core.Storage;

namespace Portal.Api.Storage;

/// <param name="Address">As a job or a form takes it, such as <c>files:data/orders.csv</c>.</param>
internal sealed record StoredFileBody(string Name, string Address, bool IsFolder, long Size, DateTimeOffset Modified)
{
    public static StoredFileBody Of(StoredFile file, FilesAddress area) =>
        new(file.Name, $"{area with { Path = file.Path }}", file.IsFolder, file.Size, file.Modified);
}

/// <param name="Teams">Those whose files the caller may use, as <c>@TEAM</c>.</param>
internal sealed record FileListingBody(
    string Address,
    IReadOnlyList<StoredFileBody> Entries,
    long UsedBytes,
    long QuotaBytes,
    IReadOnlyList<string> Teams
)
{
    public static FileListingBody Of(FolderListing listing) =>
        new(
            $"{listing.Address}",
            [.. listing.Entries.Select(file => StoredFileBody.Of(file, listing.Address))],
            listing.UsedBytes,
            listing.QuotaBytes,
            listing.Teams
        );
}

/// <param name="Offset">How many of its bytes have arrived.</param>
internal sealed record FileUploadBody(Guid Id, string Address, long Size, long Offset)
{
    public static FileUploadBody Of(UploadStatus upload) =>
        new(upload.File.Key, $"{upload.Address}", upload.File.Size, upload.Offset);
}

/// <param name="Needs">In sentences. Empty if nothing needs it.</param>
internal sealed record RemovalNeedsBody(IReadOnlyList<string> Needs);

internal sealed record FileMoveBody : StrictBody
{
    public string? From { get; init; }

    public string? To { get; init; }

    public (FilesAddress From, FilesAddress To) Read()
    {
        RejectUnknownFields();
        return (FilesAddress.Parse(From ?? ""), FilesAddress.Parse(To ?? ""));
    }
}

internal sealed record FileKeepBody : StrictBody
{
    [Description("The file's path in the job's folder.")]
    public string? Path { get; init; }

    [Description("Its path among the files. Its own name, if left out.")]
    public string? To { get; init; }

    public bool Replace { get; init; }

    public FilesAddress ReadTarget()
    {
        RejectUnknownFields();
        return FilesAddress.Parse(To ?? System.IO.Path.GetFileName(Path ?? ""));
    }
}
