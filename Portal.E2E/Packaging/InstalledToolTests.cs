using Portal.E2E.Support;
using Portal.Testing;
using static Microsoft.Playwright.Assertions;

namespace Portal.E2E.Packaging;

/// <summary>Runs alone, since it may have to build the package, which takes every core.</summary>
[CollectionDefinition(DisableParallelization = true)]
public sealed class BuildingThePackage;

[Collection<BuildingThePackage>]
public sealed class InstalledToolTests(SharedServices shared)
{
    /// <summary>All that the server, its jobs and the sample workflow may find on the PATH.</summary>
    private static readonly string[] Programs = ["bash", "cut", "env", "mv", "sed", "sh", "sort", "tr", "uniq"];

    [Fact]
    public async Task The_installed_tool_needs_neither_the_checkout_nor_Node_and_can_be_moved()
    {
        await using var server = PortalProcess.Prepare();
        var temp = server.Temp;
        await Tool.RunAsync("cp", "--archive", await InstalledTool.FolderAsync(), temp.PathOf("tools"));
        var path = Directory.CreateDirectory(temp.PathOf("path")).FullName;
        foreach (var program in Programs)
            File.CreateSymbolicLink(Path.Combine(path, program), Requires.Program(program));

        string[] Portal(string tools) => ["env", $"PATH={path}", temp.PathOf($"{tools}/portal")];
        server.Program = Portal("tools");
        await server.StartAgainAsync();

        await AssertServesItsPagesAsync(server);
        Assert.Equal(
            "no node\n",
            await Tool.RunAsync([
                .. server.Program,
                "--data",
                server.DataFolder,
                .. CommandLine.Submit("command -v node || echo no node", "--follow"),
            ])
        );

        // The registry was filled by the program in its first place, as it would have been by an older version.
        await server.KillAsync();
        Directory.Move(temp.PathOf("tools"), temp.PathOf("moved"));
        server.Program = Portal("moved");
        await server.StartAgainAsync();

        var run = (
            await Tool.RunAsync([
                .. server.Program,
                "--data",
                server.DataFolder,
                "workflow",
                "run",
                "word-count",
                $"texts={temp.Write("text", "to be or not to be\n")}",
            ])
        ).TrimEnd();
        Assert.Equal("SUCCEEDED", await server.Api.EndOfAsync(run));
        Assert.Equal("be\t2\nnot\t1\nor\t1\nto\t2\n", await server.Api.OutputAsync(run, "counts/counts.txt"));
    }

    private async Task AssertServesItsPagesAsync(PortalProcess server)
    {
        foreach (
            var asset in (string[])
                [
                    "portal.js",
                    "portal.css",
                    "favicon.svg",
                    "_framework/blazor.web.js",
                    "_content/MudBlazor/MudBlazor.min.css",
                    "api-docs/index.html",
                ]
        )
        {
            Assert.InRange((await server.Api.GetByteArrayAsync(asset)).Length, 100, int.MaxValue);
        }

        // This takes the circuit, the bundle, the fonts and the hub.
        await using var visit = await shared.SignInAsync(
            server,
            $"jobs/{await server.Api.SubmitAsync(ApiClient.Bash("echo from the package"))}"
        );
        await Expect(visit.Page.Locator(".log-line", new() { HasText = "from the package" })).ToBeVisibleAsync();
        Assert.True(
            await visit.Page.EvaluateAsync<bool>("async () => (await document.fonts.load('1em Inter')).length > 0")
        );
        Assert.Empty(visit.Errors);
    }
}
