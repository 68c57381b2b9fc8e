using Portal.E2E.Support;
using Portal.Testing;

namespace Portal.E2E.Nodes;

public sealed class CopiedNodeTests
{
    [Theory]
    [OnASharedDatabase]
    public async Task A_copy_of_a_nodes_folder_is_refused_and_the_original_restarts(string provider)
    {
        var database = await SharedDatabases.CreateAsync(provider);
        await using var original = await PortalProcess.StartAsync(database);
        var job = await original.Api.SubmitAsync(ApiClient.Bash(ApiClient.Gate));
        await original.Api.WaitForAsync(job, "RUNNING");
        await using var copy = PortalProcess.Prepare(database);
        await Tool.RunAsync("cp", "-a", original.DataFolder, copy.DataFolder);

        // The copy has the original's server.json, which must not lead a command to the original.
        Assert.NotEqual(0, (await new CommandLine(copy).RunAsync("kill", job, "--no-wait")).ExitCode);
        var inUse = await Assert.ThrowsAsync<InvalidOperationException>(() => copy.StartAgainAsync());
        var asSuccessor = PortalProcess.Command([
            "--data",
            copy.DataFolder,
            "--urls",
            "http://127.0.0.1:0",
            .. database,
            "--Portal:Nodes:SilenceSeconds=1",
            $"--Portal:Nodes:MovedFrom={Environment.MachineName}:{original.DataFolder}",
        ]);
        Assert.Contains("in use by a running server", (await Processes.RunAsync(asSuccessor)).Error);
        await original.KillAsync();
        var whileAway = await Assert.ThrowsAsync<InvalidOperationException>(() => copy.StartAgainAsync());

        Assert.Contains("is in use", inUse.Message);
        Assert.Contains($"{Environment.MachineName}:{original.DataFolder}", whileAway.Message);
        File.Delete(Path.Combine(copy.DataFolder, "node-id"));
        await Task.WhenAll(original.StartAgainAsync(), copy.StartAgainAsync());
        original.OpenGate(job);
        Assert.Equal("SUCCEEDED", await copy.Api.EndOfAsync(job));
    }
}
