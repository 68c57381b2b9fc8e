using Microsoft.Net.Http.Headers;

namespace Portal.Api.Outputs;

internal static class ZipAnswer
{
    /// <summary>Sets the headers of a download, and returns the stream to write the zip to.</summary>
    public static Stream BeginZip(this HttpResponse response, string name)
    {
        var attachment = new ContentDispositionHeaderValue("attachment");
        attachment.SetHttpFileName($"{name}.zip");
        response.Headers.ContentDisposition = attachment.ToString();
        response.Headers.CacheControl = "no-store";
        response.ContentType = "application/zip";

        // ZipArchive ends each entry with a few synchronous writes, which the response's own stream refuses.
        return response.BodyWriter.AsStream(leaveOpen: true);
    }
}
