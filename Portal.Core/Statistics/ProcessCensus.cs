using Portal.Core.Execution;
using Portal.Core.Execution.Local;
using Portal.Core.Jobs;
using Portal.Core.Linux;

namespace Portal.Core.Statistics;

/// <summary>
/// Sorts all of the machine's processes into jobs in one walk through <c>/proc</c>. A process belongs to the job of its
/// parent, of its session's leader, of its cgroup, or of the marker in its environment. The result is cached, so an
/// environment is read once.
/// </summary>
internal sealed class ProcessCensus(JobDirectories directories, LaunchFinder finder)
{
    private Dictionary<ProcessIdentity, Guid?> _owners = [];

    /// <summary>How many processes the last scan saw, which is a measure of its cost.</summary>
    public int Size => _owners.Count;

    /// <returns>The processes of each job, by its key.</returns>
    public ILookup<Guid?, ProcessStatus> Take(IReadOnlyCollection<Job> jobs)
    {
        var keys = jobs.ToDictionary(job => JobMarker.ValueOf(job.Key), job => (Guid?)job.Key);
        var supervisors = jobs.Select(job => job.ProcessId).ToHashSet();
        var groups = jobs.ToDictionary(job => finder.GroupNameOf(job.Key), job => (Guid?)job.Key);
        var ownersById = new Dictionary<int, Guid?>();

        // Oldest first, so that parents and session leaders come before their descendants.
        var processes = ProcessStatus.All().OrderBy(process => (process.Identity.StartTicks, process.Id)).ToList();
        foreach (var process in processes)
        {
            var known = _owners.TryGetValue(process.Identity, out var owner);
            owner ??= ownersById.GetValueOrDefault(process.ParentId) ?? ownersById.GetValueOrDefault(process.SessionId);

            // A supervisor may have been scanned before its job was known, and cached as belonging to no job.
            if (owner is null && (!known || supervisors.Contains(process.Id)))
                owner = MarkedOwnerOf(process, keys) ?? GroupOwnerOf(process, groups);

            ownersById[process.Id] = owner;
        }

        _owners = processes.ToDictionary(process => process.Identity, process => ownersById[process.Id]);
        return processes.ToLookup(process => ownersById[process.Id]);
    }

    /// <summary>Finds a daemon whose environment is cleared, or closed to the server.</summary>
    private static Guid? GroupOwnerOf(ProcessStatus process, Dictionary<string, Guid?> groups) =>
        ControlGroup.NamesAbove(process).Select(groups.GetValueOrDefault).FirstOrDefault(key => key is not null);

    private Guid? MarkedOwnerOf(ProcessStatus process, Dictionary<string, Guid?> keys) =>
        keys.GetValueOrDefault(process.Variable(JobMarker.Variable) ?? "") is { } key && directories.Owns(process)
            ? key
            : null;
}
