using Portal.Steps;

namespace Portal.Core.Workflows.Running;

internal enum StepState
{
    Waiting,
    Running,
    Succeeded,
    Failed,
    Stopped,
    Skipped,
}

internal sealed record StepMessage(MessageKind Kind, string Text);

/// <param name="Path">Relative to the job's folder.</param>
internal sealed record StepLink(string Name, string Path);

internal sealed record TaskReport(string Name, StepState State, string? Error);

/// <summary>One of Nextflow's processes, with the count of its tasks in each state.</summary>
internal sealed record ProcessReport(string Label)
{
    public const string ListView = "list";

    public string? Group { get; set; }

    /// <summary><c>list</c>, <c>progressbar</c>, <c>label</c> or <c>status</c>.</summary>
    public string View { get; set; } = ListView;

    public StepState State { get; set; }

    public int Waiting { get; set; }

    public int Running { get; set; }

    public int Done { get; set; }

    public int Failed { get; set; }

    /// <summary>The first few, and of those first the ones that failed.</summary>
    public List<TaskReport> Tasks { get; set; } = [];
}

/// <param name="Depth">Above 0 for the steps of an included workflow.</param>
internal sealed record StepReport(string Name, int Depth)
{
    public StepState State { get; set; }

    public DateTimeOffset? Started { get; set; }

    public DateTimeOffset? Finished { get; set; }

    /// <summary>The line of stdout at which it starts.</summary>
    public long? LogLine { get; set; }

    /// <summary>From 0 to 1.</summary>
    public double? Progress { get; set; }

    public List<StepMessage> Messages { get; set; } = [];

    public List<ProcessReport> Processes { get; set; } = [];

    /// <summary>Pages that the step's program wrote about its run.</summary>
    public List<StepLink> Links { get; set; } = [];
}

/// <param name="Folder">Relative to the job's folder.</param>
/// <param name="Files">The first of its files, relative to <paramref name="Folder"/>.</param>
internal sealed record OutputReport(
    string Id,
    string Description,
    bool AdminOnly,
    string Folder,
    IReadOnlyList<string> Files,
    int FileCount
);

/// <summary>An output whose download has not been made yet.</summary>
/// <param name="HdfsPath">Null for a local output, whose files lie in its download's folder from the start.</param>
internal sealed record PendingOutput(
    string Id,
    string Description,
    bool AdminOnly,
    DownloadFolder Folder,
    string? HdfsPath
)
{
    /// <summary>The files that are in its folder now.</summary>
    public OutputReport ListIn(ListJobFolder list)
    {
        var files = Folder.FilesIn(list);
        return new OutputReport(
            Id,
            Description,
            AdminOnly,
            Folder.Path,
            [.. files.Take(RunReport.MaxFilesPerOutput)],
            files.Count
        );
    }
}

/// <summary>A run's progress. The step runner writes it to a file, which the server reads.</summary>
internal sealed class RunReport
{
    public const int MaxSteps = 2000;
    public const int MaxOutputs = 1000;
    public const int MaxProcesses = 100;
    public const int MaxTasksPerProcess = 10;
    public const int MaxFilesPerOutput = 200;
    public const int MaxBytes = 8 << 20;

    public List<StepReport> Steps { get; set; } = [];

    public List<OutputReport> Outputs { get; set; } = [];

    /// <summary>Listed before the first step runs, so that the server finds them if the step runner dies.</summary>
    public List<PendingOutput> Pending { get; set; } = [];

    /// <summary>
    /// The downloads that are not for admins only. They are listed before the first step runs. Null in format 1.
    /// </summary>
    public List<DownloadFolder>? OpenFolders { get; set; }

    /// <summary>The HTML files that steps asked to have shown, relative to the job's folder.</summary>
    public List<string> Pages { get; set; } = [];

    /// <summary>The counters and values that steps set.</summary>
    public Dictionary<string, string> Values { get; set; } = [];

    /// <summary>What went wrong outside any step.</summary>
    public string? Error { get; set; }
}
