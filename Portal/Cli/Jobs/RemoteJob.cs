using System.Text.Json.Serialization;
using System.Xml;
using Portal.Api.Jobs;
using Portal.Cli.Client;
using Portal.Cli.Output;
using Portal.Core;
using Portal.Core.Jobs;

namespace Portal.Cli.Jobs;

/// <summary>A job as the command line shows it. One from a list has no message and no exit code.</summary>
internal sealed record RemoteJob(
    string Id,
    string Name,
    string User,
    GenieStatus Status,
    string? ClusterName,
    string? CommandName,
    DateTimeOffset? Started,
    DateTimeOffset? Finished,
    string Runtime
)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? StatusMsg { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? ExitCode { get; init; }

    /// <summary>Set if it passed its memory.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? MemoryWarning { get; init; }

    internal bool HasEnded => Status is not (GenieStatus.Init or GenieStatus.Running);

    internal Cell StatusCell =>
        new(
            Status.ToString().ToUpperInvariant(),
            Status switch
            {
                GenieStatus.Succeeded => Colour.Green,
                GenieStatus.Running => Colour.Cyan,
                GenieStatus.Init or GenieStatus.Killed => Colour.Yellow,
                _ => Colour.Red,
            }
        );

    internal Cell RunTimeCell => Started is null ? null : Wording.Duration(XmlConvert.ToTimeSpan(Runtime));

    /// <summary>
    /// Genie's codes for a killed and a lost job do not fit into the byte that a process can exit with.
    /// </summary>
    internal int ExitCodeForShell =>
        this switch
        {
            { Status: GenieStatus.Succeeded } => ExitCodes.Success,
            { Status: GenieStatus.Killed } => ExitCodes.Killed,
            { ExitCode: > 0 and <= byte.MaxValue and var code } => code,
            _ => ExitCodes.Failure,
        };

    /// <summary>How it ended, as a message.</summary>
    internal string Outcome =>
        this switch
        {
            { Status: GenieStatus.Succeeded, StatusMsg: JobMessages.Succeeded } =>
                $"Job {Id} succeeded in {RunTimeCell.Text}.",
            { Status: GenieStatus.Failed, StatusMsg: JobMessages.Failed } =>
                $"Job {Id} failed with exit code {ExitCode}.",
            _ => $"Job {Id} is {StatusCell.Text}. {StatusMsg}",
        };

    public static string PathOf(string id) => $"api/v3/jobs/{PortalClient.Segment(id)}";

    public static async Task<RemoteJob> ReadAsync(PortalClient client, string id)
    {
        var job = await client.GetAsync<RemoteJob>(PathOf(id));
        if (job.Started is not null)
            job = job with { MemoryWarning = await ReadMemoryWarningAsync(client, id) };

        if (!job.HasEnded)
            return job;

        var execution = await client.GetAsync<Execution>($"{PathOf(id)}/execution");
        return job with { ExitCode = execution.ExitCode };
    }

    private static async Task<string?> ReadMemoryWarningAsync(PortalClient client, string id)
    {
        try
        {
            return (
                await client.GetAsync<Statistics>($"api/portal/jobs/{PortalClient.Segment(id)}/statistics")
            ).MemoryWarning;
        }
        catch (CommandException)
        {
            // The job's result matters more, and does not need the job's node.
            return null;
        }
    }

    private sealed record Execution(int? ExitCode);

    private sealed record Statistics(string? MemoryWarning = null);
}
