using Portal.Cli.Client;
using Portal.Cli.Output;

namespace Portal.Cli.Jobs;

internal static class Downloads
{
    /// <summary>Downloads to a temporary name, and renames the file once it is complete.</summary>
    public static async Task<long> SaveAsync(
        this PortalClient client,
        string route,
        string path,
        ProgressBar? progress = null
    )
    {
        var partial = Path.Join(Path.GetDirectoryName(path), $".portal-{Guid.NewGuid():N}.part");
        try
        {
            await using (var content = new FileStream(partial, FileMode.CreateNew, FileAccess.Write))
            {
                await client.DownloadAsync(route, bytes =>
                {
                    content.Write(bytes);
                    progress?.Advance(bytes.Length);
                });
            }

            File.Move(partial, path, overwrite: true);
            return new FileInfo(path).Length;
        }
        finally
        {
            File.Delete(partial);
        }
    }
}
