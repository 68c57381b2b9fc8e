using System.Diagnostics;

namespace Portal.Testing;

internal static class Tool
{
    /// <summary>Runs a program and returns its output, or fails with its own words.</summary>
    public static async Task<string> RunAsync(params string[] command)
    {
        var (code, output, error) = await Processes.RunAsync(new ProcessStartInfo(command[0], command[1..]) { WorkingDirectory = "/" });
        return code == 0 ? output : throw new InvalidOperationException($"{string.Join(' ', command)} exited with {code}: {error}{output}");
    }

    public static Task SignalAsync(int processId, string signal) => RunAsync("bash", "-c", $"kill -{signal} {processId}");
}
