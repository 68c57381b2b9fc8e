using System.Text.Json.Serialization;
using Microsoft.Extensions.Configuration;
using Portal.Core.Jobs;

namespace Portal.Core.Notifications;

/// <summary>The content of a notification about an ended job. Its properties are the webhook's fields.</summary>
/// <param name="Url">The job's page, where the server knows its own address.</param>
internal sealed record JobNotice(
    string Id,
    string Name,
    string User,
    string Status,
    string StatusMsg,
    int? ExitCode,
    string? ClusterName,
    string? CommandName,
    IReadOnlyList<string> Tags,
    DateTime? Started,
    DateTime? Finished,
    string? Url
)
{
    /// <summary>Left out for a job that has only one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Attempt { get; init; }

    /// <summary>Left out unless a further attempt follows.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Retried { get; init; }

    /// <summary>The id of the batch that it is, or is a row of.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Batch { get; init; }
}

internal sealed class JobNotices(IConfiguration settings)
{
    public JobNotice Of(Job job) =>
        new(
            job.Id,
            job.Name,
            job.User,
            job.State.ToString().ToUpperInvariant(),
            job.Message,
            job.ExitCode,
            job.ClusterName,
            job.CommandName,
            job.Details.Request.Tags,
            job.Started?.UtcDateTime,
            job.Finished?.UtcDateTime,
            settings["Portal:PublicUrl"] is { Length: > 0 } root
                ? $"{root.TrimEnd('/')}/jobs/{Uri.EscapeDataString(job.Id)}"
                : null
        )
        {
            Attempt = job.Attempt > 1 || job.IsRetried ? job.Attempt : null,
            Retried = job.IsRetried,
            Batch = job.Details.BatchId,
        };
}
