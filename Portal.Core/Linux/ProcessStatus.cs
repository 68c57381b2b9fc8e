using System.Globalization;

namespace Portal.Core.Linux;

/// <summary>Identifies a process uniquely: ids are reused, but never together with the start time.</summary>
/// <param name="StartTicks">Clock ticks from boot to the process's start.</param>
internal readonly record struct ProcessIdentity(int Id, long StartTicks)
{
    /// <summary>Changes at every reboot, which invalidates all earlier identities.</summary>
    public static string BootId { get; } = File.ReadAllText("/proc/sys/kernel/random/boot_id").Trim();

    public bool IsAlive => ProcessStatus.Of(Id) is { HasEnded: false } status && status.Identity == this;
}

/// <summary>One process, as <c>/proc/PID/stat</c> shows it.</summary>
internal sealed record ProcessStatus(ProcessIdentity Identity, int ParentId, int GroupId, int SessionId, bool HasEnded)
{
    // The unit of times in /proc is fixed for programs, whatever the kernel's own tick.
    private const int MillisecondsPerTick = 10;

    // PF_FORKNOEXEC among the kernel's flags of a process.
    private const int ForkedWithoutExec = 0x40;

    public int Id => Identity.Id;

    /// <summary>Its own, and that of the children it has waited for.</summary>
    public TimeSpan ProcessorTime { get; private init; }

    public int ThreadCount { get; private init; }

    /// <summary>It has started no program since its fork, so it may share its parent's memory.</summary>
    public bool IsFork { get; private init; }

    /// <summary>A thread has an id and a folder in <c>/proc</c> too, though no listing shows it.</summary>
    public bool IsThread { get; private init; }

    /// <summary>Null once it is gone.</summary>
    public uint? OwnerId => FileStatus.Of($"/proc/{Id}")?.OwnerId;

    /// <summary>Every process that has not ended.</summary>
    public static IEnumerable<ProcessStatus> All() => Running(AllIds());

    public static IEnumerable<int> AllIds()
    {
        foreach (var folder in Directory.EnumerateDirectories("/proc"))
        {
            if (int.TryParse(Path.GetFileName(folder), CultureInfo.InvariantCulture, out var id))
                yield return id;
        }
    }

    /// <summary>Those of these processes that have not ended.</summary>
    public static IEnumerable<ProcessStatus> Running(IEnumerable<int> ids) =>
        ids.Select(Of).OfType<ProcessStatus>().Where(process => !process.HasEnded && !process.IsThread);

    public static ProcessStatus? Of(int id)
    {
        // The name comes second, in brackets, and may itself hold spaces and brackets. The fields after it count from 3
        // in proc(5).
        var stat = ProcFile.Read($"/proc/{id}/stat") ?? "";
        var fields = stat[(stat.LastIndexOf(')') + 1)..].Split(' ', StringSplitOptions.RemoveEmptyEntries);
        if (fields.Length < 36)
            return null;

        long Field(int number) => long.Parse(fields[number - 3], CultureInfo.InvariantCulture);

        // A zombie with more than one thread has only lost its first thread.
        var hasEnded = fields[0] is "Z" or "X" && Field(20) <= 1;
        return new ProcessStatus(
            new ProcessIdentity(id, Field(22)),
            (int)Field(4),
            (int)Field(5),
            (int)Field(6),
            hasEnded
        )
        {
            ProcessorTime = TimeSpan.FromMilliseconds(
                (Field(14) + Field(15) + Field(16) + Field(17)) * MillisecondsPerTick
            ),
            ThreadCount = (int)Field(20),
            IsFork = (Field(9) & ForkedWithoutExec) != 0,

            // Only a thread has no signal that tells its parent of its end.
            IsThread = Field(38) == -1,
        };
    }

    public static string? ValueIn(string[]? environment, string name)
    {
        var prefix = $"{name}=";
        return environment
            ?.FirstOrDefault(entry => entry.StartsWith(prefix, StringComparison.Ordinal))
            ?[prefix.Length..];
    }

    /// <summary>The value that a variable had when the process started, or null.</summary>
    public string? Variable(string name) => ValueIn(ReadEnvironment(), name);

    /// <summary>Each as <c>NAME=value</c>. Null when the server may not read them.</summary>
    public string[]? ReadEnvironment() => ReadList("environ");

    /// <summary>The program's name comes first.</summary>
    public string[] ReadArguments() => ReadList("cmdline") ?? [];

    private string[]? ReadList(string file) => ProcFile.Read($"/proc/{Id}/{file}")?.Split('\0')[..^1];
}
