using System.Globalization;

namespace Portal.Core.Linux;

/// <summary>The resident memory of one process that no file on a disk backs, so without the file cache.</summary>
/// <param name="AnonymousBytes">Its heap and stacks. A fork shares these pages until it writes to them.</param>
/// <param name="SharedBytes">The shared memory that it has mapped, whole, however many others map it too.</param>
internal sealed record ProcessMemory(ProcessStatus Process, long AnonymousBytes, long SharedBytes)
{
    public long TotalBytes => AnonymousBytes + SharedBytes;

    /// <summary>
    /// Gives each page divided by the number of its users. Only the process's own account may read it, and each read
    /// walks all of its pages.
    /// </summary>
    public string ProportionsFile => $"/proc/{Process.Id}/smaps_rollup";

    /// <summary>Null once the process has ended. Any account may read this, and it costs little.</summary>
    public static ProcessMemory? Of(ProcessStatus process)
    {
        var status = ProcFile.Read($"/proc/{process.Id}/status") ?? "";
        return Sum(status, "RssAnon:") is { } anonymous
            ? new ProcessMemory(process, anonymous, Sum(status, "RssShmem:") ?? 0)
            : null;
    }

    /// <summary>Adds up the text of any number of <see cref="ProportionsFile"/>s. It is 0 before Linux 5.3.</summary>
    public static long SumProportions(string text) => (Sum(text, "Pss_Anon:") ?? 0) + (Sum(text, "Pss_Shmem:") ?? 0);

    /// <summary>The bytes in all lines like <c>RssAnon:  1024 kB</c>. Null if there is no such line.</summary>
    private static long? Sum(string text, string label)
    {
        long? total = null;
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            if (!line.StartsWith(label, StringComparison.Ordinal))
                continue;

            if (long.TryParse(line[label.Length..].TrimEnd("kB"), CultureInfo.InvariantCulture, out var kilobytes))
                total = (total ?? 0) + (kilobytes * 1024);
        }

        return total;
    }
}
