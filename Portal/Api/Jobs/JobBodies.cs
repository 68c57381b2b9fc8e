using System.Text.Json;
using System.Text.Json.Serialization;
using Portal.Core;
using Portal.Core.Jobs;
using Portal.Core.Scheduling;

namespace Portal.Api.Jobs;

internal sealed record JobStatusBody(GenieStatus Status);

/// <summary>A job in a list.</summary>
internal class JobSearchResultBody(Job job, DateTimeOffset now, Dictionary<string, Link> links)
{
    [JsonPropertyOrder(-1)]
    public string Id => Job.Id;

    public string Name => Job.Name;

    public string User => Job.User;

    public GenieStatus Status => Job.State.ToGenie();

    public DateTimeOffset? Started => Job.Started;

    public DateTimeOffset? Finished => Job.Finished;

    public string? ClusterName => Job.ClusterName;

    public string? CommandName => Job.CommandName;

    public string Runtime => GenieJson.Duration(Job.RunTime(now));

    [JsonPropertyName("_links")]
    [JsonPropertyOrder(1)]
    public Dictionary<string, Link> Links => links;

    protected Job Job { get; } = job;
}

internal sealed class JobBody(Job job, JobRequest request, QueueWait? wait, DateTimeOffset now, string url)
    : JobSearchResultBody(
        job,
        now,
        Hal.Links(url, "output", "request", "execution", "metadata", "status", "cluster", "command", "applications")
    )
{
    public DateTimeOffset Created => Job.Created;

    public DateTimeOffset Updated => Job.Updated;

    public string Version => Job.Version;

    public string? Description => request.Description;

    public JsonElement? Metadata => GenieJson.ToElement(RequestMetadata.Join(request.Metadata, request.Options));

    public IReadOnlyList<string> Tags => request.Tags;

    public string? CommandArgs => request.CommandArgs;

    public string? Grouping => Job.Grouping;

    public string? GroupingInstance => Job.GroupingInstance;

    public string? ArchiveLocation => Job.ArchiveLocation;

    /// <summary>Truncated to Genie's maximum length. The job's page shows the whole message.</summary>
    public string StatusMsg =>
        (wait?.Reason ?? Job.Message) switch
        {
            { Length: > Limits.Name } message =>
                $"{message[..(Limits.Name - (char.IsHighSurrogate(message[Limits.Name - 2]) ? 2 : 1))]}…",
            var message => message,
        };
}
