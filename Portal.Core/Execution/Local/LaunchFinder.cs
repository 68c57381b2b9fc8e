using System.Security.Cryptography;
using System.Text;
using Microsoft.Extensions.Options;
using Portal.Core.Jobs;
using Portal.Core.Linux;

namespace Portal.Core.Execution.Local;

/// <summary>
/// Finds the processes of a job that an earlier server launched. The claim only says where to look first: it may be
/// damaged or gone, or have been copied from a server that still runs the job.
/// </summary>
internal sealed class LaunchFinder(
    DataFolder data,
    JobDirectories directories,
    ProcessIndex processes,
    IOptions<JobOptions> options
)
{
    /// <summary>Keeps the cgroups of a copy apart from the original's, whose jobs have the same keys.</summary>
    private readonly string _groupSuffix = Convert.ToHexStringLower(
        SHA256.HashData(Encoding.UTF8.GetBytes(data.Path)).AsSpan(0, 6)
    );

    /// <summary>Holds the groups of the jobs. Null where the server makes none.</summary>
    public ControlGroup? ParentGroup { get; init; } = options.Value.UseCgroups ? ControlGroup.FindDelegated() : null;

    /// <summary>Where a new job's processes go. It need not exist.</summary>
    public ControlGroup? GroupOf(Guid key) => ParentGroup?.Child(GroupNameOf(key));

    public string GroupNameOf(Guid key) => $"{GroupPrefixOf(key)}-{_groupSuffix}";

    public ProcessTree TreeOf(Guid key, ProcessIdentity? supervisor, ControlGroup? group) =>
        new(key, supervisor, group, processes, directories);

    /// <summary>Null when the job runs under another server, and so must be left alone.</summary>
    public ProcessTree? Find(Guid key, Claim? claim, ControlFiles control)
    {
        var supervisors = FindSupervisors(key, claim);
        if (supervisors.Find(supervisor => WritesTo(supervisor, control)) is { } own)
            return TreeOf(key, own.Identity, own.Group);

        // With Portal:Jobs:Root outside the data folder, a copy shares even the job's folder with the original.
        var runsElsewhere = supervisors.Exists(supervisor =>
            Directory.Exists(supervisor.ControlFolder)
            && !FileStatus.AreSame(supervisor.ControlFolder, control.Folder)
            && (
                supervisor.Identity == claim?.Supervisor
                || directories.Holds(Path.GetDirectoryName(supervisor.RunScript))
            )
        );
        if (runsElsewhere)
            return null;

        return TreeOf(key, supervisor: null, claim?.Group is { } group && IsOwn(group, key) ? group : GroupOf(key));
    }

    /// <summary>The keys of the jobs whose supervisors write to this folder. It reads all of <c>/proc</c>.</summary>
    public static IEnumerable<Guid> KeysSupervisedFrom(string controlFolder)
    {
        foreach (var process in ProcessStatus.All().Where(process => process.OwnerId == Libc.EffectiveUserId()))
        {
            if (
                Guid.TryParse(process.Variable(JobMarker.Variable), out var key)
                && Supervisor.Of(process, key) is { } supervisor
                && FileStatus.AreSame(supervisor.ControlFolder, controlFolder)
            )
            {
                yield return key;
            }
        }
    }

    private static bool WritesTo(Supervisor supervisor, ControlFiles control) =>
        FileStatus.AreSame(supervisor.ControlFolder, control.Folder)
        && Path.GetFileName(supervisor.ClaimFile) == Path.GetFileName(control.ClaimFile);

    private static string GroupPrefixOf(Guid key) => $"portal-job-{key:N}";

    private List<Supervisor> FindSupervisors(Guid key, Claim? claim)
    {
        if (
            claim?.BootId == ProcessIdentity.BootId
            && ProcessStatus.Of(claim.Supervisor.Id) is { } process
            && Supervisor.Of(process, key) is { } claimed
            && claimed.Identity == claim.Supervisor
        )
        {
            return [claimed];
        }

        // Only the server's own account, since a job could give any process a supervisor's arguments.
        processes.Refresh();
        return
        [
            .. processes
                .WithValue(JobMarker.ValueOf(key))
                .Where(marked => marked.OwnerId == Libc.EffectiveUserId())
                .Select(marked => Supervisor.Of(marked, key))
                .OfType<Supervisor>(),
        ];
    }

    /// <summary>After a move or an upgrade the suffix differs, so the processes in the group decide.</summary>
    private bool IsOwn(ControlGroup group, Guid key)
    {
        var name = Path.GetFileName(group.Folder);
        if (name == GroupNameOf(key))
            return true;

        return name.StartsWith(GroupPrefixOf(key), StringComparison.Ordinal)
            && group.ProcessIds() is { } ids
            && (ids.Count == 0 || ProcessStatus.Running(ids).Any(directories.Owns));
    }
}
