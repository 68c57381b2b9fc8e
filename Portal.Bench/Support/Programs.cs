using System.Diagnostics;

namespace Portal.Bench.Support;

/// <summary>The outside programs that serve as baselines and clients.</summary>
internal static class Programs
{
    public static string Find(string name) =>
        $"{Environment.GetEnvironmentVariable("PATH")}:/usr/sbin".Split(':').Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists)
        ?? throw new InvalidOperationException($"This benchmark needs {name}, which is not installed.");

    /// <summary>Runs a program in the C locale and returns what it printed.</summary>
    public static async Task<string> RunAsync(string name, params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(Find(name), arguments) { RedirectStandardOutput = true, Environment = { ["LC_ALL"] = "C" } })!;
        var output = await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();
        Measure.Check(process.ExitCode == 0, $"{name} exited with {process.ExitCode}.");
        return output.Trim();
    }
}
