using System.Globalization;
using Portal.Core.Linux;

namespace Portal.Core.Execution.Local;

/// <summary>A supervisor's statement that it, and nobody else, launched the job.</summary>
internal sealed record Claim(string BootId, ProcessIdentity Supervisor, ControlGroup? Group, DateTimeOffset At);

internal sealed record ExitRecord(int Code, DateTimeOffset At);

/// <summary>
/// What the server trusts about one job's launch. It lies outside the job's folder, where the job has no business.
/// </summary>
/// <remarks>
/// A claim is a file that only one party can create. A restarted server cannot know whether a supervisor is just about
/// to claim, so it settles the matter by making a folder of that name. The job then launches under the next name.
/// </remarks>
internal sealed class ControlFiles(string folder, Guid key)
{
    private readonly string _prefix = Path.Combine(folder, key.ToString("N"));

    public string ExitFile => $"{_prefix}.exit";

    /// <summary>The first claim that has not been voided.</summary>
    public string ClaimFile => Enumerable.Range(0, int.MaxValue).Select(ClaimFileOf).First(path => !Directory.Exists(path));

    public static Guid? KeyOf(string path) => Guid.TryParseExact(Path.GetFileName(path).Split('.')[0], "N", out var key) ? key : null;

    /// <summary>True when the job was never launched, and no earlier supervisor can launch it from now on.</summary>
    public bool TryVoidClaim()
    {
        var claim = ClaimFile;
        try
        {
            Directory.CreateDirectory(claim);
            return true;
        }
        catch (IOException) when (File.Exists(claim))
        {
            return false;
        }
    }

    /// <summary>Null while the claim is not yet written whole.</summary>
    public Claim? ReadClaim()
    {
        var path = ClaimFile;
        return ReadLine(path)?.Split(' ', 4) is [var boot, var id, var start, var group]
            && int.TryParse(id, CultureInfo.InvariantCulture, out var processId)
            && long.TryParse(start, CultureInfo.InvariantCulture, out var startTicks)
            ? new Claim(boot, new ProcessIdentity(processId, startTicks), group.Length > 0 ? new ControlGroup(group) : null, File.GetLastWriteTimeUtc(path))
            : null;
    }

    public ExitRecord? ReadExit() =>
        int.TryParse(ReadLine(ExitFile), CultureInfo.InvariantCulture, out var code) ? new ExitRecord(code, File.GetLastWriteTimeUtc(ExitFile)) : null;

    public void Delete()
    {
        File.Delete(ExitFile);
        File.Delete(ClaimFile);
        for (var attempt = 0; Directory.Exists(ClaimFileOf(attempt)); attempt++) Directory.Delete(ClaimFileOf(attempt));
    }

    private static string? ReadLine(string path) => File.Exists(path) && File.ReadAllText(path) is [.. var line, '\n'] ? line : null;

    private string ClaimFileOf(int attempt) => $"{_prefix}.claim{attempt}";
}
