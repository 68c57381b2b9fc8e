using System.Globalization;
using Portal.Core.Access;
using Portal.Core.Jobs.Search;
using Portal.Core.Registry;
using Portal.Core.Routing;

namespace Portal.Core.Jobs;

/// <summary>
/// One run. This row is kept small, since lists read many. The large fields are in <see cref="Details"/>.
/// </summary>
public sealed partial class Job
{
    /// <summary>
    /// The wait and the run time of a job that ended without a launch. It sorts before every real one.
    /// </summary>
    internal const long NeverLaunched = -1;

    private readonly List<JobStateChange> _history = [];
    private readonly List<JobTerm> _terms = [];
    private readonly JobDetails? _details;

    /// <param name="heldFor">What the job must wait for before it is queued. Null queues it at once.</param>
    internal Job(
        Guid key,
        Identity owner,
        JobDetails details,
        int timeoutSeconds,
        DateTimeOffset now,
        string? heldFor = null
    )
    {
        var request = details.Request;
        Key = key;
        Id = request.Id;
        Name = request.Name;
        Version = request.Version;
        User = owner.Name;
        SortName = SortText.Of(Name);
        SortUser = SortText.Of(User);
        OwnerKey = owner.Key;
        Grouping = request.Grouping;
        GroupingInstance = request.GroupingInstance;
        Place(details.Placement);
        CopyWatchedFacts(details);
        MaxAttempt = request.Options.Retry?.Attempts ?? 1;
        TimeoutSeconds = timeoutSeconds;

        State = heldFor is null ? JobState.Queued : JobState.Held;
        Message = heldFor ?? JobMessages.Accepted;
        Created = now;
        Updated = now;
        _details = details;
        _terms.AddRange(JobTerm.Of(request, now));
        _terms.AddRange(details.Secrets?.Select(secret => JobTerm.OfSecret(this, secret)) ?? []);
        _history.Add(new JobStateChange(State, Message, now));
    }

    private Job() { }

    /// <summary>The submitter's choice, and the name of the job's folder.</summary>
    public string Id { get; private set; } = "";

    /// <summary>The order of arrival.</summary>
    public long Number { get; private set; }

    /// <summary>Names what the server keeps outside the job's folder. Unlike an id, it is never used again.</summary>
    public Guid Key { get; private set; }

    public string Name { get; private set; } = "";

    public string Version { get; private set; } = "";

    /// <summary>The owner's name, for display. Rights follow <see cref="OwnerKey"/>.</summary>
    public string User { get; private set; } = "";

    public string OwnerKey { get; private set; } = "";

    /// <summary>The keys of the people and teams who may read it too. Null for none. Queries use its terms.</summary>
    internal IReadOnlyList<string>? SharedWith { get; private set; }

    public string? Grouping { get; private set; }

    public string? GroupingInstance { get; private set; }

    public string? ClusterId { get; private set; }

    public string? ClusterName { get; private set; }

    public string? CommandId { get; private set; }

    public string? CommandName { get; private set; }

    public int? MemoryMb { get; private set; }

    /// <summary>Its cluster's setting at submission. Null leaves it to the server that runs the job.</summary>
    internal MemoryLimitMode? ClusterMemoryLimit { get; private set; }

    /// <summary>Null unless it was seen to use more than <see cref="MemoryMb"/>.</summary>
    internal MemoryExcess? MemoryExcess { get; private set; }

    /// <summary>Set at the end, and earlier if it passes its memory. Null if it was never measured.</summary>
    internal long? PeakMemoryBytes { get; private set; }

    /// <summary>Set at the end. Null if it was never measured.</summary>
    internal double? CpuSeconds { get; private set; }

    public int TimeoutSeconds { get; private set; }

    public JobState State { get; private set; }

    /// <summary>Why it is in its state.</summary>
    public string Message { get; private set; } = "";

    public DateTimeOffset Created { get; private set; }

    public DateTimeOffset Updated { get; private set; }

    /// <summary>Null for a job that was never launched, as is <see cref="Finished"/>.</summary>
    public DateTimeOffset? Started { get; private set; }

    public DateTimeOffset? Finished { get; private set; }

    /// <summary>The machine that accepted it, and then the one that runs it.</summary>
    public string HostName { get; private set; } = Environment.MachineName;

    /// <summary>The node that has claimed it, and so has its files.</summary>
    public string? NodeId { get; private set; }

    /// <summary>The name of its cluster's executor. Empty when routing found no cluster.</summary>
    internal string Executor { get; set; } = "";

    /// <summary>The executor's own id for the job. Null until the executor has taken it.</summary>
    internal string? Handle { get; private set; }

    /// <summary>The supervisor's process id, for a job of the local executor.</summary>
    public int? ProcessId => (int?)NumericHandleOf("local");

    /// <summary>Slurm's id, for a job of the Slurm executor.</summary>
    public long? SlurmJobId => NumericHandleOf("slurm");

    public int? ExitCode { get; private set; }

    /// <summary>Where a failed job went wrong.</summary>
    internal JobPhase? FailedIn { get; private set; }

    public long? StdoutBytes { get; private set; }

    public long? StderrBytes { get; private set; }

    /// <summary>Where its archive goes, as a URI. Null when the request asked for none.</summary>
    public string? ArchiveLocation { get; internal set; }

    /// <summary>
    /// True from the claim until clean-up. While it is false, a folder with the job's id is not its own.
    /// </summary>
    internal bool HasFolder { get; set; }

    internal bool IsArchived { get; private set; }

    /// <summary>Set by the code that makes a workflow's run. No field of a request can set it.</summary>
    internal bool IsWorkflowRun { get; init; }

    public DateTimeOffset? Deadline => Started?.AddSeconds(TimeoutSeconds);

    /// <summary>Available only on a job that was loaded with its details, not on a row of a list.</summary>
    internal JobDetails Details =>
        _details ?? throw new InvalidOperationException("The job was loaded without its details.");

    /// <summary>Complete only on a job that was loaded with its history.</summary>
    internal IReadOnlyList<JobStateChange> History => _history;

    internal IReadOnlyList<JobTerm> Terms => _terms;

    /// <summary>Like the three below, a copy for sorting. See <see cref="SortText"/>.</summary>
    internal string SortName { get; private set; } = "";

    internal string SortUser { get; private set; } = "";

    internal string? SortClusterName { get; private set; }

    internal string? SortCommandName { get; private set; }

    /// <summary>For sorting. Like <see cref="RunMs"/>, it is null until the job has ended.</summary>
    internal long? WaitMs { get; private set; }

    internal long? RunMs { get; private set; }

    /// <summary>Set with the final state, and cleared once the dashboard has counted the job.</summary>
    internal bool AwaitsTally { get; private set; }

    /// <summary>Set once the ended job is in the daily usage. Until then, clean-up keeps its record.</summary>
    internal bool IsUsageCounted { get; private set; }

    /// <summary>How long it has run so far, or ran.</summary>
    public TimeSpan RunTime(DateTimeOffset now) =>
        Started is { } started && (Finished ?? now) > started ? (Finished ?? now) - started : TimeSpan.Zero;

    public override string ToString() => $"{Id}: {State}. {Message}";

    /// <summary>Replaces its readers. A stored job must have been loaded with their terms.</summary>
    internal void ShareWith(IReadOnlyList<string> readerKeys)
    {
        var added = readerKeys.Except(SharedWith ?? []);
        _terms.RemoveAll(term => term.Kind == TermKind.Reader && !readerKeys.Contains(term.Text));
        _terms.AddRange(added.Select(key => new JobTerm(TermKind.Reader, key, Created, SortName)));
        SharedWith = readerKeys.Count > 0 ? readerKeys : null;
    }

    /// <summary>Removes what only a reader gets from a row that was read. It must not be saved afterwards.</summary>
    internal void Redact()
    {
        Message = JobMessages.Redact(Message, State);
        LastError = null;
        CpuSeconds = null;
        PeakMemoryBytes = null;
    }

    private void Place(Placement? placement)
    {
        ClusterId = placement?.Cluster.Id;
        ClusterName = placement?.Cluster.Name;
        CommandId = placement?.Command.Id;
        CommandName = placement?.Command.Name;
        SortClusterName = ClusterName is null ? null : SortText.Of(ClusterName);
        SortCommandName = CommandName is null ? null : SortText.Of(CommandName);
        MemoryMb = placement?.MemoryMb;
        ClusterMemoryLimit = placement is null ? null : PortalMetadata.MemoryLimitOf(placement.Cluster);
    }

    // Only the two released properties above know an executor by name.
    private long? NumericHandleOf(string executor) =>
        Executor == executor && long.TryParse(Handle, CultureInfo.InvariantCulture, out var id) ? id : null;
}
