using System.Text.Json.Serialization;
using Portal.Core.Jobs;

namespace Portal.Api.Jobs;

/// <summary>What a job's execution and its metadata both have.</summary>
internal abstract class JobPartBody(Job job, Dictionary<string, Link> links)
{
    [JsonPropertyOrder(-1)]
    public string Id => Job.Id;

    public DateTimeOffset Created => Job.Created;

    public DateTimeOffset Updated => Job.Updated;

    [JsonPropertyName("_links")]
    [JsonPropertyOrder(1)]
    public Dictionary<string, Link> Links => links;

    protected Job Job { get; } = job;
}

internal sealed class JobExecutionBody(Job job, Dictionary<string, Link> links) : JobPartBody(job, links)
{
    public string HostName => Job.HostName;

    public int? ProcessId => Job.ProcessId;

    public long? CheckDelay => Job.Details.Placement?.Command.CheckDelay;

    /// <summary>The deadline.</summary>
    public DateTimeOffset? Timeout => Job.Deadline;

    public int? ExitCode => Job.ExitCode;

    public int? Memory => Job.MemoryMb;
}

internal sealed class JobMetadataBody(Job job, Dictionary<string, Link> links) : JobPartBody(job, links)
{
    public string? ClientHost => Job.Details.Origin.ClientHost;

    public string? UserAgent => Job.Details.Origin.UserAgent;

    public int NumAttachments => Job.Details.Attachments.Count;

    public long TotalSizeOfAttachments => Job.Details.Attachments.Sum(attachment => attachment.Size);

    public long? StdOutSize => Job.StdoutBytes;

    public long? StdErrSize => Job.StderrBytes;
}
