using System.Diagnostics;
using System.Globalization;

namespace Portal.Testing;

internal static class Processes
{
    /// <summary>A zombie has ended, and only waits for its parent to notice.</summary>
    public static bool IsAlive(int id)
    {
        try
        {
            var stat = File.ReadAllText($"/proc/{id}/stat");
            return stat[stat.LastIndexOf(')') + 2] is not ('Z' or 'X');
        }
        catch (IOException)
        {
            return false;
        }
    }

    /// <summary>For an id from minutes ago, which another process may have by now, with another working folder.</summary>
    public static bool IsAliveIn(int id, string folder) =>
        IsAlive(id) && new FileInfo($"/proc/{id}/cwd").LinkTarget == folder;

    /// <summary>The process ids that a job printed, one to a line.</summary>
    public static int[] IdsIn(string output) =>
        [.. output.Split('\n')[..^1].Select(line => int.Parse(line, CultureInfo.InvariantCulture))];

    public static async Task<(int ExitCode, string Output, string Error)> RunAsync(
        ProcessStartInfo start,
        TimeSpan? timeout = null
    )
    {
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        using var process = Process.Start(start)!;
        var output = process.StandardOutput.ReadToEndAsync();
        var error = process.StandardError.ReadToEndAsync();
        try
        {
            await process.WaitForExitAsync().WaitAsync(timeout ?? Eventually.Timeout);
            return (process.ExitCode, await output, await error);
        }
        finally
        {
            if (!process.HasExited)
                process.Kill(entireProcessTree: true);
        }
    }
}
