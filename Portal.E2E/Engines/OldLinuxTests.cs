using System.Runtime.InteropServices;
using Portal.E2E.Support;
using Portal.Testing;
using static Portal.E2E.Engines.EngineSite;

namespace Portal.E2E.Engines;

[Collection<OnEngines>]
[Trait("Needs", "Engines")]
public sealed class OldLinuxTests(EngineSite site)
{
    [Fact]
    public async Task On_the_C_library_of_RHEL_8_a_job_is_stored_run_listed_and_killed()
    {
        Assert.NotNull(site.Server);
        var glibc = Installed("glibc/x86_64-conda-linux-gnu/sysroot/lib64");
        await using var server = PortalProcess.Prepare();

        // The host looks for the runtime beside the program that was started, which is the loader.
        var root = Path.GetFullPath("../../..", RuntimeEnvironment.GetRuntimeDirectory());
        await Tool.RunAsync("cp", $"{glibc}/ld-2.28.so", server.Temp.PathOf("dotnet"));
        foreach (var folder in (string[])["host", "shared"])
            Directory.CreateSymbolicLink(server.Temp.PathOf(folder), Path.Combine(root, folder));

        server.Program =
        [
            server.Temp.PathOf("dotnet"),
            "--library-path",
            $"{glibc}:{Installed("spark/lib")}",
            $"{root}/dotnet",
            .. server.Program[1..],
        ];
        await server.StartAgainAsync();
        var job = await server.Api.SubmitAsync(ApiClient.Bash("touch made; echo ready; sleep 600"));
        await Eventually.True(async () => await server.Api.OutputAsync(job) == "ready\n");
        await server.Api.KillAsync(job);

        Assert.Equal("KILLED", await server.Api.EndOfAsync(job));
        Assert.Contains("\"made\"", await server.Api.OutputAsync(job, ""));
        Assert.Contains("libc-2.28.so", File.ReadAllText($"/proc/{server.ProcessId}/maps"));
    }
}
