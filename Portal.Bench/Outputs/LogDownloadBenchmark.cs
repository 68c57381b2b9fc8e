using Portal.Bench.Support;
using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.Bench.Outputs;

/// <summary>
/// Fetches 1 GB from the page cache with curl over loopback, from Portal and from nginx with sendfile.
/// </summary>
internal sealed class LogDownloadBenchmark : IBenchmark
{
    public string Name => "log-download";

    public async Task RunAsync(Report report)
    {
        await using var server = await PortalProcess.StartAsync();
        var job = await server.RunAsync("true");
        var path = server.PathOf(job, "stdout");
        SampleLog.Write(path, 1L << 30);
        var size = new FileInfo(path).Length;

        await using var nginx = await Nginx.StartAsync(server.PathOf(job, ""));
        var times = await Measure.InterleavedAsync(
            rounds: 5,
            () => DownloadAsync($"{server.Url}api/v3/jobs/{job}/output/stdout", "--oauth2-bearer", server.Token),
            () => DownloadAsync($"{nginx.Url}stdout")
        );
        report.Figure("Portal", size / 1e3 / times[0], "MB/s");
        report.Figure("nginx", size / 1e3 / times[1], "MB/s");
        report.AtLeast(0.7, "  ratio", times[1] / times[0], "times");

        async Task DownloadAsync(string url, params string[] options)
        {
            var received = await Tool.RunAsync([
                Requires.Program("curl"),
                "-sSf",
                "--noproxy",
                "*",
                "-o",
                "/dev/null",
                "-w",
                "%{size_download}",
                .. options,
                url,
            ]);
            Measure.Check(received == $"{size}", $"{url} gave {received} of {size} bytes.");
        }
    }
}
