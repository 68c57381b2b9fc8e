using Portal.Core.Workflows.Running.Hadoop;

namespace Portal.Core.Workflows.Running;

/// <summary>What all the steps of one run share.</summary>
internal sealed record RunContext(
    RunPlan Plan,
    RunLayout Layout,
    Programs Programs,
    Hdfs Hdfs,
    RunLog Log,
    RunReportWriter Progress,
    CancellationToken Stop
)
{
    /// <summary>The names that each upload with a pattern stands for, by its value, which ends in that pattern.</summary>
    public Dictionary<string, List<string>> Patterns { get; } = [];

    /// <summary>The files and datasets outside the job's folder that its links lead to, for a container to mount.</summary>
    public HashSet<string> UsedInPlace { get; } = [];

    /// <summary>Whether an error comes from the workflow or the machine, rather than from a bug in Portal.</summary>
    public static bool IsExpected(Exception error) =>
        error is WorkflowException or IOException or UnauthorizedAccessException or InvalidDataException;
}
