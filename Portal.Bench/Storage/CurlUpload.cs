using System.Text;
using Portal.Bench.Support;
using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.Bench.Storage;

internal static class CurlUpload
{
    public static Task<string> CurlAsync(params string[] arguments) =>
        Tool.RunAsync([Requires.Program("curl"), "-sSf", "--noproxy", "*", .. arguments]);

    /// <summary>Sends a file into the admin's area under its own name, by the tus protocol, in one request.</summary>
    public static async Task UploadAsync(this PortalProcess server, string file)
    {
        static string Base64(string text) => Convert.ToBase64String(Encoding.UTF8.GetBytes(text));
        string[] common = ["--oauth2-bearer", server.Token, "-H", "Tus-Resumable: 1.0.0"];
        var size = new FileInfo(file).Length;
        var location = await CurlAsync([
            .. common,
            "-X",
            "POST",
            "-H",
            $"Upload-Length: {size}",
            "-H",
            $"Upload-Metadata: path {Base64(Path.GetFileName(file))},replace {Base64("true")}",
            "-w",
            "%header{location}",
            $"{server.Url}api/portal/uploads",
        ]);
        var offset = await CurlAsync([
            .. common,
            "-X",
            "PATCH",
            "-H",
            "Upload-Offset: 0",
            "-H",
            "Content-Type: application/offset+octet-stream",
            "-T",
            file,
            "-w",
            "%header{upload-offset}",
            $"{new Uri(server.Url, location)}",
        ]);
        Measure.Check(offset == $"{size}", $"The server has {offset} of {size} bytes.");
    }
}
