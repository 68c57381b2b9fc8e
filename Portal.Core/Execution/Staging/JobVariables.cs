using System.Globalization;
using Portal.Core.Jobs;

namespace Portal.Core.Execution.Staging;

/// <summary>The <c>GENIE_*</c> variables that tell a job about itself, and the job's own.</summary>
internal static class JobVariables
{
    public static IEnumerable<(string Name, string Value)> Of(Job job, string folder)
    {
        var request = job.Details.Request;
        var (cluster, command, _, memoryMb) = job.Details.Placement!;
        var criteria = request.ClusterCriteria.Select(Joined).ToList();
        return
        [
            ("GENIE_VERSION", "3"),
            (JobMarker.FolderVariable, folder),
            ("GENIE_JOB_ID", job.Id),
            ("GENIE_JOB_NAME", job.Name),
            ("GENIE_JOB_MEMORY", memoryMb.ToString(CultureInfo.InvariantCulture)),
            ("GENIE_JOB_TAGS", Joined(request.Tags)),
            ("GENIE_JOB_GROUPING", request.Grouping ?? ""),
            ("GENIE_JOB_GROUPING_INSTANCE", request.GroupingInstance ?? ""),
            ("GENIE_USER", job.User),
            ("GENIE_USER_GROUP", request.Group ?? ""),
            ("GENIE_APPLICATION_DIR", Path.Combine(folder, JobLayout.Applications)),
            ("GENIE_CLUSTER_DIR", Path.Combine(folder, JobLayout.FolderOf(cluster))),
            ("GENIE_CLUSTER_ID", cluster.Id),
            ("GENIE_CLUSTER_NAME", cluster.Name),
            ("GENIE_CLUSTER_TAGS", Joined(cluster.Tags)),
            ("GENIE_COMMAND_DIR", Path.Combine(folder, JobLayout.FolderOf(command))),
            ("GENIE_COMMAND_ID", command.Id),
            ("GENIE_COMMAND_NAME", command.Name),
            ("GENIE_COMMAND_TAGS", Joined(command.Tags)),
            ("GENIE_REQUESTED_COMMAND_TAGS", Joined(request.CommandCriteria)),
            ("GENIE_REQUESTED_CLUSTER_TAGS", $"[{string.Join(',', criteria.Select(tags => $"[{tags}]"))}]"),
            .. criteria.Select((tags, index) => ($"GENIE_REQUESTED_CLUSTER_TAGS_{index}", tags)),
            (VariableRules.AttemptVariable, $"{job.Attempt}"),
            .. RowVariables(job),
            .. LogicalTimeVariable(job.Details.LogicalTime),
            .. OwnVariables(request.Options.Env),
        ];
    }

    private static IEnumerable<(string, string)> RowVariables(Job job) =>
        job.Details.BatchId is { } id
            ? [(VariableRules.BatchVariable, id), (VariableRules.RowVariable, $"{job.RowNumber}")]
            : [];

    private static IEnumerable<(string, string)> LogicalTimeVariable(DateTimeOffset? time) =>
        time is { } known ? [(VariableRules.LogicalTimeVariable, $"{known.UtcDateTime:s}Z")] : [];

    private static IEnumerable<(string, string)> OwnVariables(IReadOnlyDictionary<string, string>? own) =>
        own is { Count: > 0 }
            ? [.. own.Select(pair => (pair.Key, pair.Value)), (VariableRules.NamesVariable, string.Join(' ', own.Keys))]
            : [];

    private static string Joined(IEnumerable<string> tags) => string.Join(',', tags.Order(StringComparer.Ordinal));
}
