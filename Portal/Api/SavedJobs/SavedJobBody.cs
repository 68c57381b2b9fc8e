using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text;
using System.Text.Json;
using Portal.Api.Alerts;
using Portal.Api.Jobs;
using Portal.Core;
using Portal.Core.Differences;
using Portal.Core.Jobs;
using Portal.Core.SavedJobs;

namespace Portal.Api.SavedJobs;

/// <summary>A saved job's definition.</summary>
internal record SavedJobBody : StrictBody
{
    /// <summary>Its files in base64, and room for the rest.</summary>
    public const int MaxBytes = SavedJobDraft.MaxFileBytes / 2 * 3;

    public const string Example = """
        {"name": "Daily greeting",
         "request": {"commandArgs": "greet.sh $region $day",
                     "clusterCriterias": [{"tags": ["type:local"]}], "commandCriteria": ["type:bash"]},
         "files": {"greet.sh": "echo \"$1 $2\"\n"},
         "parameters": [{"name": "region", "type": "choice", "values": ["north", "south"], "default": "north"},
                        {"name": "day", "type": "date", "default": "yesterday"}],
         "schedule": {"cron": "30 2 * * *", "zone": "Europe/Vienna", "overlap": "skip", "missed": "latest"}}
        """;

    [Required]
    public string? Name { get; init; }

    public string? Description { get; init; }

    [Description("A job's request, without `id`, `name` and `user`. With a `workflow`, only `metadata.portal` counts.")]
    public JobRequestBody? Request { get; init; }

    public SavedWorkflowBody? Workflow { get; init; }

    [Description("By name: the text, `{base64}`, or `{sha256}` for a file that it has already.")]
    public IReadOnlyDictionary<string, JsonElement>? Files { get; init; }

    public IReadOnlyList<ParameterBody?>? Parameters { get; init; }

    public ScheduleBody? Schedule { get; init; }

    [Description("The ids of the saved jobs that must succeed first, for the same logical time.")]
    public IReadOnlyList<string?>? After { get; init; }

    public IReadOnlyList<AlertBody?>? Alerts { get; init; }

    public IReadOnlyList<SavedShareBody?>? Share { get; init; }

    [Description("If given, a saved job that is at another revision is left alone, with 409. 0 is for a new one.")]
    public int? Revision { get; init; }

    [Description("For the list of revisions.")]
    public string? Note { get; init; }

    public SavedJobDraft ToDraft()
    {
        RejectUnknownFields(ignored: FieldsOf(typeof(SavedJobViewBody)));
        var request = Request?.ToRequest() ?? new JobRequest();

        // Nobody would read a warning at night.
        if (Request?.Unknown is { Count: > 0 } && request.Warnings is [var unknown, ..])
            throw new PortalException(Refusal.Malformed, $"In `request`: {unknown.Replace(", so it was ignored", "")}");

        var definition = new SavedJobDefinition
        {
            Name = Name ?? request.Name,
            Description = Description,
            Request = request,
            Workflow = Workflow?.ToWorkflow(),
            Parameters = [.. Parameters?.Select(parameter => (parameter ?? new()).ToParameter()) ?? []],
            Schedule = Schedule?.ToSchedule(),
            After = [.. After?.OfType<string>() ?? []],
            Alerts = [.. Alerts?.Select(alert => (alert ?? new()).ToRule()) ?? []],
            Share = [.. Share?.Select(share => (share ?? new()).ToShare()) ?? []],
        };
        return (Files ?? new Dictionary<string, JsonElement>()).Aggregate(
            new SavedJobDraft(definition) { BasedOn = Revision, Note = Note },
            AddFile
        );
    }

    private static SavedJobDraft AddFile(SavedJobDraft draft, KeyValuePair<string, JsonElement> file)
    {
        var (name, content) = file;
        try
        {
            if (content.ValueKind == JsonValueKind.String)
                return draft.WithFile(name, Encoding.UTF8.GetBytes(content.GetString()!));

            return content.TryGetProperty("base64", out var bytes)
                ? draft.WithFile(name, bytes.GetBytesFromBase64())
                : draft.WithStoredFile(new SavedFile(name, 0, content.GetProperty("sha256").GetString() ?? ""));
        }
        catch (Exception error) when (error is InvalidOperationException or FormatException or KeyNotFoundException)
        {
            var message =
                $$"""The file {{Wording.Quote(name)}} cannot be read: give its text, or `{"base64": "..."}`.""";
            throw new PortalException(Refusal.Malformed, message) { Problems = [new Problem("files", message)] };
        }
    }
}
