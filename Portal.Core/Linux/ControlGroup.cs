using System.Globalization;

namespace Portal.Core.Linux;

/// <summary>
/// A cgroup (version 2). A process in one cannot leave it by forking, <c>setsid</c> or clearing its environment.
/// </summary>
internal sealed record ControlGroup(string Folder)
{
    /// <summary>
    /// A group that holds processes cannot pass the memory controller on to its children. So a server that was started
    /// in a group of this name, as with systemd's <c>DelegateSubgroup</c>, makes its jobs' groups beside its own.
    /// </summary>
    private const string ServerSubgroup = "portal-server";

    /// <summary>
    /// The server's own group, if the server may move processes out of it: as root, or where systemd delegates it.
    /// </summary>
    public static ControlGroup? FindDelegated()
    {
        if (!File.Exists("/proc/self/cgroup"))
            return null;

        var mount = File.ReadLines("/proc/self/mounts")
            .Select(line => line.Split(' '))
            .FirstOrDefault(fields => fields[2] == "cgroup2")
            ?[1];
        var own = File.ReadLines("/proc/self/cgroup")
            .FirstOrDefault(line => line.StartsWith("0::", StringComparison.Ordinal))
            ?[3..];
        if (mount is null || own is null)
            return null;

        var isInSubgroup = Path.GetFileName(own) == ServerSubgroup;
        var group = new ControlGroup(Path.Join(mount, isInSubgroup ? Path.GetDirectoryName(own) : own));
        if (isInSubgroup)
            group.TryWrite("cgroup.subtree_control", "+memory");

        using var writable = Libc.Open(Path.Join(group.Folder, "cgroup.procs"), Libc.ReadWrite);
        return writable is null ? null : group;
    }

    /// <summary>The names of a process's group, and of each group that holds that one.</summary>
    public static string[] NamesAbove(ProcessStatus process)
    {
        var lines = (ProcFile.Read($"/proc/{process.Id}/cgroup") ?? "").Split('\n');
        return Array.Find(lines, line => line.StartsWith("0::", StringComparison.Ordinal))?.Split('/')[1..] ?? [];
    }

    public ControlGroup Child(string name) => new(Path.Join(Folder, name));

    public bool TryCreate() => Try(() => Directory.CreateDirectory(Folder)) is not null;

    /// <summary>The processes in it, and in any group that they made below it. Null when that cannot be read.</summary>
    public IReadOnlyList<int>? ProcessIds() =>
        Try(() =>
            Folders()
                .SelectMany(folder => File.ReadAllLines(Path.Join(folder, "cgroup.procs")))
                .Select(line => int.Parse(line, CultureInfo.InvariantCulture))
                .ToList()
        );

    /// <summary>
    /// Has the kernel kill all of its processes when they need more than this. Does nothing where the group lacks
    /// the memory controller.
    /// </summary>
    public void TryLimitMemory(long bytes)
    {
        if (!TryWrite("memory.max", bytes.ToString(CultureInfo.InvariantCulture)))
            return;

        // Without these, the kernel would swap the excess out, or kill only the largest process.
        TryWrite("memory.swap.max", "0");
        TryWrite("memory.oom.group", "1");
    }

    public bool HasMemoryLimit() => Read("memory.max") is [>= '0' and <= '9', ..];

    /// <summary>Whether the kernel killed for the group's own limit, and not because the machine ran out.</summary>
    public bool RanOutOfMemory()
    {
        if (!HasMemoryLimit())
            return false;

        var events = (Read("memory.events") ?? "").Split('\n').Select(line => line.Split(' ')).ToList();
        return events.Exists(fields => fields is ["oom", not "0"])
            && events.Exists(fields => fields is ["oom_kill", not "0"]);
    }

    public void Delete() =>
        Try(() =>
        {
            foreach (var folder in Folders().OrderByDescending(folder => folder.Length))
                Directory.Delete(folder);

            return this;
        });

    // A group can disappear, or deny access, at any moment. Callers then find the processes by other means.
    private static T? Try<T>(Func<T> action)
        where T : class
    {
        try
        {
            return action();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private string? Read(string file) => ProcFile.Read(Path.Join(Folder, file));

    /// <summary>The kernel makes a group's files, so one that is missing is not offered.</summary>
    private bool TryWrite(string file, string value)
    {
        var path = Path.Join(Folder, file);
        if (!File.Exists(path))
            return false;

        var written = Try(() =>
        {
            File.WriteAllText(path, value);
            return value;
        });
        return written is not null;
    }

    private IEnumerable<string> Folders() =>
        Directory.EnumerateDirectories(Folder, "*", SearchOption.AllDirectories).Prepend(Folder);
}
