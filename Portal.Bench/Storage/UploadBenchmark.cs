using Portal.Bench.Outputs;
using Portal.Bench.Support;
using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.Bench.Storage;

/// <summary>Uploads 1 GB with curl over loopback: by tus to Portal, which waits for the disk, and as a PUT to nginx, which does not.</summary>
internal sealed class UploadBenchmark : IBenchmark
{
    public string Name => "files-upload";

    public async Task RunAsync(Report report)
    {
        await using var server = await PortalProcess.StartAsync();
        var file = server.Temp.PathOf("upload.bin");
        SampleLog.Write(file, 1L << 30);
        await Tool.RunAsync("sync", file);
        var size = new FileInfo(file).Length;
        var folder = Directory.CreateDirectory(server.Temp.PathOf("nginx")).FullName;
        await using var nginx = await Nginx.StartAsync(folder);

        var times = await Measure.InterleavedAsync(
            rounds: 5,
            () => server.UploadAsync(file),
            PutAsync,
            ClearAsync,
            PutAndSyncAsync,
            ClearAsync
        );

        report.Figure("Portal", size / 1e3 / times[0], "MB/s");
        report.Figure("nginx", size / 1e3 / times[1], "MB/s");

        report.Figure("nginx, until its file is on disk", size / 1e3 / times[3], "MB/s");

        // In a virtual machine the later one may be faster, since it gets the memory that the earlier one freed.
        report.AtLeast(0.7, "  ratio to the faster", Math.Min(times[1], times[3]) / times[0], "times");
        report.Figure("the server's peak resident memory", server.PeakResidentBytes() / 1e6, "MB");

        Task PutAsync() => CurlUpload.CurlAsync("-T", file, $"{nginx.Url}put.bin");

        // To replace a file, ext4 would first write the new one to disk, and slow the baseline.
        Task ClearAsync() => Tool.RunAsync("rm", Path.Combine(folder, "put.bin"));

        async Task PutAndSyncAsync()
        {
            await PutAsync();
            await Tool.RunAsync("sync", Path.Combine(folder, "put.bin"));
        }
    }
}
