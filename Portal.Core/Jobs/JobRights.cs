using Portal.Core.Access;

namespace Portal.Core.Jobs;

/// <summary>
/// Who may do what with a job. The three scopes below are the whole rule: pages, lists, exports, the dashboard, the
/// API and the hub all get their answer from them.
/// </summary>
internal static class JobRights
{
    /// <summary>The jobs whose row and state the caller may see.</summary>
    public static JobScope VisibleJobs(this Caller caller) => SharedOrAllFrom(Role.Analyst, caller);

    /// <summary>The jobs whose message, request, logs and files the caller may read.</summary>
    public static JobScope ReadableJobs(this Caller caller, AccessOptions access) =>
        SharedOrAllFrom(access.AnalystsReadAllJobs ? Role.Analyst : Role.Admin, caller);

    /// <summary>The jobs that the caller may kill and share.</summary>
    public static JobScope ControlledJobs(this Caller caller) =>
        caller.IsAdmin ? JobScope.All : new JobScope(caller.Key);

    /// <summary>The keys under which a job can be shared with the caller: their own, and their teams'.</summary>
    public static string[] ReaderKeys(this Caller caller) => [caller.Key, .. caller.Teams.Select(team => team.Key)];

    public static bool SeesAllJobs(this Caller caller) => caller.VisibleJobs() == JobScope.All;

    public static bool Reads(this Caller caller, Job job, AccessOptions access) =>
        caller.ReadableJobs(access).Contains(job);

    public static bool Controls(this Caller caller, Job job) => caller.ControlledJobs().Contains(job);

    /// <summary>Whoever started a run of a saved job may kill it, though it is the owner's.</summary>
    public static bool MayKill(this Caller caller, Job job) => caller.Controls(job) || job.StarterKey == caller.Key;

    /// <summary>
    /// Whether a reader also gets what Portal staged for the job, such as setup files and the environment. An analyst
    /// could print those with a job of their own. A runner could not, and so does not get them.
    /// </summary>
    public static bool ReadsStagedFiles(this Caller caller) => caller.Role >= Role.Analyst;

    /// <summary>
    /// Call it on each row that goes to a caller, since its message may name the job's paths and URLs.
    /// </summary>
    public static Job RedactedFor(this Job job, Caller caller, AccessOptions access)
    {
        if (!caller.Reads(job, access))
            job.Redact();

        return job;
    }

    /// <param name="action">Completes "Only its owner or an admin may ...".</param>
    public static void RequireControlOf(this Caller caller, Job job, string action)
    {
        if (!caller.Controls(job))
            throw Forbidden(job, $"Only its owner or an admin may {action}.");
    }

    public static void RequireReaderOf(this Caller caller, Job job, AccessOptions access)
    {
        if (!caller.Reads(job, access))
        {
            throw Forbidden(
                job,
                $"Only those whom it is shared with may read its request, logs and files: ask {job.User}."
            );
        }
    }

    private static PortalException Forbidden(Job job, string rule) =>
        new(Refusal.Forbidden, $"The job `{job.Id}` belongs to {job.User}. {rule}");

    private static JobScope SharedOrAllFrom(Role role, Caller caller) =>
        caller.Role >= role ? JobScope.All : new JobScope(caller.Key, caller.ReaderKeys());
}
