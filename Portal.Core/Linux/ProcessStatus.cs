using System.Globalization;
using System.Text;

namespace Portal.Core.Linux;

/// <summary>Names one process for good: ids are reused, but never together with the start time.</summary>
/// <param name="StartTicks">Clock ticks from boot to the process's start.</param>
internal readonly record struct ProcessIdentity(int Id, long StartTicks)
{
    /// <summary>Differs after every reboot, when no earlier identity means anything.</summary>
    public static string BootId { get; } = File.ReadAllText("/proc/sys/kernel/random/boot_id").Trim();

    public bool IsAlive => ProcessStatus.Of(Id) is { HasEnded: false } status && status.Identity == this;
}

/// <summary>One process, as <c>/proc/PID/stat</c> shows it.</summary>
internal sealed record ProcessStatus(ProcessIdentity Identity, int ParentId, int GroupId, int SessionId, bool HasEnded)
{
    public int Id => Identity.Id;

    /// <summary>Every process that has not ended.</summary>
    public static IEnumerable<ProcessStatus> All() => Directory.EnumerateDirectories("/proc")
        .Select(folder => int.TryParse(Path.GetFileName(folder.AsSpan()), CultureInfo.InvariantCulture, out var id) ? Of(id) : null)
        .OfType<ProcessStatus>()
        .Where(process => !process.HasEnded);

    public static ProcessStatus? Of(int id)
    {
        // The name comes second, in brackets, and may itself hold spaces and brackets. The fields after it count from 3 in proc(5).
        var stat = Encoding.Latin1.GetString(Read(id, "stat"));
        var fields = stat[(stat.LastIndexOf(')') + 1)..].Split(' ', StringSplitOptions.RemoveEmptyEntries);
        if (fields.Length < 22) return null;
        long Field(int number) => long.Parse(fields[number - 3], CultureInfo.InvariantCulture);

        // A zombie with more than one thread has only lost its first thread.
        var hasEnded = fields[0] is "Z" or "X" && Field(20) <= 1;
        return new ProcessStatus(new ProcessIdentity(id, Field(22)), (int)Field(4), (int)Field(5), (int)Field(6), hasEnded);
    }

    /// <param name="variable">As <c>NAME=value</c>.</param>
    public bool StartedWith(string variable) => Read(Id, "environ").AsSpan().IndexOf(Encoding.UTF8.GetBytes(variable + '\0')) >= 0;

    private static byte[] Read(int id, string file)
    {
        // Most failures are at the open (gone, or another account's), where an exception would cost more than the read.
        using var handle = Libc.Open($"/proc/{id}/{file}", Libc.ReadOnly);
        if (handle is null) return [];
        try
        {
            using var stream = new FileStream(handle, FileAccess.Read, bufferSize: 0);
            using var bytes = new MemoryStream();
            stream.CopyTo(bytes, 4096);
            return bytes.ToArray();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }
}
