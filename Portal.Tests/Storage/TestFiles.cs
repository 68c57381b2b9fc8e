using System.IO.Pipelines;
using System.Text;
using Portal.Core.Access;
using Portal.Core.Housekeeping;
using Portal.Core.Storage;
using Portal.Tests.Support;

namespace Portal.Tests.Storage;

/// <summary>Short ways to fill and read the file areas of a <see cref="TestPortal"/>.</summary>
internal static class TestFiles
{
    public static FilesAddress At(string path) => FilesAddress.Parse(path);

    public static Task<UploadStatus> PutAsync(
        this TestPortal portal,
        Caller caller,
        string path,
        string text,
        bool replaces = false
    ) => portal.PutAsync(caller, path, Encoding.UTF8.GetBytes(text), replaces);

    public static Task<UploadStatus> PutAsync(
        this TestPortal portal,
        Caller caller,
        string path,
        byte[] bytes,
        bool replaces = false
    ) =>
        portal
            .Get<ResumableUploads>()
            .AddAsync(caller, At(path), bytes.Length, replaces, file => file.WriteAsync(bytes).AsTask());

    public static Task<UploadStatus> BeginAsync(this TestPortal portal, Caller caller, string path, long size) =>
        portal.Get<ResumableUploads>().BeginAsync(caller, At(path), size, replaces: false);

    public static Task<UploadStatus> AppendAsync(
        this TestPortal portal,
        Caller caller,
        UploadStatus upload,
        long offset,
        string text
    ) =>
        portal
            .Get<ResumableUploads>()
            .AppendAsync(
                caller,
                upload.File.Key,
                offset,
                null,
                PipeReader.Create(new MemoryStream(Encoding.UTF8.GetBytes(text))),
                CancellationToken.None
            );

    public static async Task<string> TextAtAsync(this TestPortal portal, Caller caller, string path)
    {
        using var reader = new StreamReader(await portal.Get<FileAreaStore>().OpenAsync(caller, At(path)));
        return await reader.ReadToEndAsync();
    }

    public static async Task<string[]> NamesInAsync(this TestPortal portal, Caller caller, string path = "") =>
        [.. (await portal.Get<FileAreaStore>().ListAsync(caller, At(path))).Entries.Select(entry => entry.Name)];

    /// <summary>Sweeps, and returns the names of the files that are still on disk.</summary>
    public static async Task<string[]> SweepFilesAsync(this TestPortal portal)
    {
        var sweeper = Microsoft.Extensions.DependencyInjection.ActivatorUtilities.CreateInstance<StorageSweeper>(
            portal.Services
        );
        using (sweeper)
        {
            await sweeper.DiscardAbandonedAsync();
            await sweeper.DeleteDiscardedAsync();
        }

        var files = Directory.GetFiles(portal.Temp.PathOf("data/storage/files"), "*", SearchOption.AllDirectories);
        return [.. files.Select(file => Path.GetFileName(file)).Order(StringComparer.Ordinal)];
    }
}
