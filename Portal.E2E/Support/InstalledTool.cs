using System.Diagnostics;
using Portal.E2E.Support;
using Portal.Testing;

[assembly: AssemblyFixture(typeof(InstalledTool))]

namespace Portal.E2E.Support;

/// <summary>
/// Portal as <c>scripts/install.sh</c> installs it, from a copy of the checkout that is then deleted. With
/// <c>PORTAL_TEST_INSTALLED=1</c> every test runs this program. It is compiled ahead, so a whole run wins back the
/// time of building it.
/// </summary>
public sealed class InstalledTool : IAsyncLifetime
{
    private static readonly Lazy<TempFolder> Temp = new();
    private static readonly Lazy<Task<string>> Folder = new(InstallAsync);

    internal static Task<string> FolderAsync() => Folder.Value;

    public async ValueTask InitializeAsync()
    {
        if (Environment.GetEnvironmentVariable("PORTAL_TEST_INSTALLED") == "1")
        {
            PortalProcess.AssemblyPath = Directory
                .GetFiles(await FolderAsync(), "Portal.dll", SearchOption.AllDirectories)
                .Single();
        }
    }

    public ValueTask DisposeAsync()
    {
        if (Temp.IsValueCreated)
            Temp.Value.Dispose();

        return ValueTask.CompletedTask;
    }

    private static async Task<string> InstallAsync()
    {
        var (copy, tools) = (Temp.Value.PathOf("checkout"), Temp.Value.PathOf("tools"));
        await CopyCheckoutAsync(copy);
        var (exitCode, output, error) = await Processes.RunAsync(
            new ProcessStartInfo(Path.Combine(copy, "scripts/install.sh"), ["--tool-path", tools]),
            timeout: TimeSpan.FromMinutes(10)
        );
        Assert.True(exitCode == 0, output + error);
        Directory.Delete(copy, recursive: true);

        // Jobs under other accounts run the program too.
        await Tool.RunAsync("chmod", "-R", "a+rX", Temp.Value.Path);
        return tools;
    }

    /// <summary>The copy has what a clone would have, and the changes that are not committed yet.</summary>
    private static async Task CopyCheckoutAsync(string copy)
    {
        var names = await Tool.RunAsync(
            Requires.Program("git"),
            "-C",
            PortalProcess.Repository,
            "ls-files",
            "-z",
            "--cached",
            "--others",
            "--exclude-standard"
        );
        foreach (var name in names.Split('\0'))
        {
            var (from, to) = (Path.Combine(PortalProcess.Repository, name), Path.Combine(copy, name));
            if (!File.Exists(from))
                continue;

            Directory.CreateDirectory(Path.GetDirectoryName(to)!);
            File.Copy(from, to);
        }
    }
}
