using System.Diagnostics;
using Portal.Bench.Support;
using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.Bench.Execution;

/// <summary>
/// The installed program's time to its first API response on a new data folder, compared with that of version 0.1.0.
/// Each is installed by its own <c>scripts/install.sh</c>.
/// </summary>
internal sealed class FirstStartBenchmark : IBenchmark
{
    private const string FirstRelease = "b189199";

    public string Name => "server-first-start";

    public async Task RunAsync(Report report)
    {
        using var temp = new TempFolder();
        var checkout = Directory.CreateDirectory(temp.PathOf("checkout")).FullName;
        var archive = temp.PathOf("checkout.tar");
        await Tool.RunAsync("git", "-C", PortalProcess.Repository, "archive", "--output", archive, FirstRelease);
        await Tool.RunAsync("tar", "--extract", "--file", archive, "--directory", checkout);
        var released = await InstallAsync(checkout, temp.PathOf("released"));
        var current = await InstallAsync(PortalProcess.Repository, temp.PathOf("current"));

        var times = await Measure.InterleavedAsync(7, () => StartAsync(released), () => StartAsync(current));

        report.Figure("version 0.1.0", times[0] / 1000, "s");
        report.Figure("this version", times[1] / 1000, "s");
        report.AtMost(0.6, "this version against 0.1.0", times[1] / times[0], "times");
    }

    /// <summary>Returns the installed command.</summary>
    private static async Task<string> InstallAsync(string checkout, string folder)
    {
        var install = new ProcessStartInfo(Path.Combine(checkout, "scripts/install.sh"), ["--tool-path", folder]);
        var (exitCode, output, error) = await Processes.RunAsync(install, timeout: TimeSpan.FromMinutes(10));
        Measure.Check(exitCode == 0, output + error);
        return Path.Combine(folder, "portal");
    }

    private static async Task StartAsync(string program)
    {
        var server = PortalProcess.Prepare();
        using var temp = server.Temp;
        server.Program = [program];
        try
        {
            await server.StartAgainAsync();
            await server.Api.GetJsonAsync("api/v3/clusters/local");
        }
        finally
        {
            await server.KillAsync();
        }
    }
}
