using System.ComponentModel;
using System.Diagnostics;
using Microsoft.Extensions.Options;
using Portal.Core.Linux;

namespace Portal.Core.Files.Hdfs;

/// <summary>Runs the site's <c>hadoop fs</c>, which knows its name nodes and its Kerberos set-up.</summary>
internal sealed class HadoopClient(IOptions<FetchOptions> options, TimeProvider clock)
{
    private const string NoSpace = "No space left on device";

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(500);
    private static readonly string[] TransientErrors =
    [
        "Connection refused",
        "Connection reset",
        "timed out",
        "TimeoutException",
        "state standby",
        "safe mode",
        "Could not obtain block",
    ];

    /// <param name="folder">Its working folder.</param>
    /// <param name="onPoll">Called periodically while it runs.</param>
    /// <returns>What it printed.</returns>
    public async Task<string> RunAsync(string[] arguments, Attempt attempt, string folder = "", Action? onPoll = null)
    {
        using var process = Start(arguments, folder);
        try
        {
            process.StandardInput.Close();
            var output = process.StandardOutput.ReadToEndAsync(attempt.Token);
            var errors = process.StandardError.ReadToEndAsync(attempt.Token);
            var ended = process.WaitForExitAsync(attempt.Token);
            while (await Task.WhenAny(ended, Task.Delay(PollInterval, clock)) != ended)
                onPoll?.Invoke();

            await ended;
            return process.ExitCode == 0 ? await output : throw ToFetchException(process.ExitCode, await errors);
        }
        finally
        {
            process.Kill(entireProcessTree: true);
            await process.WaitForExitAsync(CancellationToken.None);
        }
    }

    private static FetchException ToFetchException(int exitCode, string errors)
    {
        if (errors.Contains(NoSpace, StringComparison.Ordinal))
            return new FetchException("the server's disk is full.", new IOException(NoSpace, Libc.NoSpace));

        // Its own message begins with the command's name, among any number of warnings and stack frames.
        var lines = errors.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        var line = lines.LastOrDefault(line => line.Split(':')[0] is "get" or "stat")
            ?? lines.LastOrDefault()
            ?? "no message";
        var excerpt = line[..Math.Min(line.Length, 300)].Replace('`', '\'').TrimEnd('.');
        var cause = $"`hadoop fs` ended with exit code {exitCode}: {excerpt}.";
        return Array.Exists(TransientErrors, fault => line.Contains(fault, StringComparison.OrdinalIgnoreCase))
            ? FetchException.Transient(cause)
            : new FetchException($"{cause} Correct the URI, or ask an admin to check the server's access to HDFS.");
    }

    private Process Start(string[] arguments, string folder)
    {
        var start = new ProcessStartInfo(options.Value.Hadoop, ["fs", .. arguments])
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        var portalSettings = start
            .Environment.Keys.Where(name => name.StartsWith("Portal__", StringComparison.OrdinalIgnoreCase))
            .ToList();
        foreach (var setting in portalSettings)
            start.Environment.Remove(setting);

        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw new FetchException(
                $"the server cannot run `{options.Value.Hadoop}`. "
                    + "Ask an admin to install Hadoop's client, or to set Portal:Files:Hadoop to its path.",
                error
            );
        }
    }
}
