using System.Text.Json;
using System.Text.Json.Serialization;
using Portal.Core;
using Portal.Core.SavedJobs;
using Portal.Core.SavedJobs.Schedules;

namespace Portal.Components.SavedJobs.Editor;

/// <summary>A saved job as its editor holds it. What the editor has no field for is kept as it was.</summary>
internal sealed class SavedJobEdit
{
    private readonly SavedJobDefinition _original;

    /// <param name="texts">Those of its files that are text, by name.</param>
    public SavedJobEdit(SavedJobDefinition original, Dictionary<string, string> texts)
    {
        _original = original;
        Name = original.Name;
        Description = original.Description ?? "";
        Request = new RequestEdit(original);
        Files =
        [
            .. original.Files.Select(file => new FileEdit
            {
                Name = file.Name,
                Stored = file,
                Text = texts.GetValueOrDefault(file.Name),
            }),
        ];
        Parameters = [.. original.Parameters.Select(parameter => new ParameterEdit(parameter))];
        Schedule = original.Schedule ?? new Schedule();
        After = string.Join(", ", original.After);
        Alerts = [.. original.Alerts.Select(rule => new AlertEdit(rule))];
        Shares = [.. original.Share.Select(share => new PairEdit { Key = share.With, Value = share.May })];
    }

    public string Name { get; set; }

    public string Description { get; set; }

    public RequestEdit Request { get; }

    public List<FileEdit> Files { get; }

    public List<ParameterEdit> Parameters { get; }

    /// <summary>With an empty expression for none.</summary>
    public Schedule Schedule { get; set; }

    public string After { get; set; }

    public List<AlertEdit> Alerts { get; }

    public List<PairEdit> Shares { get; }

    /// <summary>Why it was last refused, by field.</summary>
    [JsonIgnore]
    public IReadOnlyList<Problem> Problems { get; set; } = [];

    /// <summary>Differs once anything is changed.</summary>
    [JsonIgnore]
    public string Snapshot => JsonSerializer.Serialize(this);

    /// <exception cref="PortalException">A field for a number holds none, or a name is there twice.</exception>
    public SavedJobDraft ToDraft()
    {
        var problems = new Problems();
        var definition = Request.ApplyTo(_original, problems) with
        {
            Name = Name,
            Description = Description,
            Files = [],
            Parameters = Parameters.ConvertAll(parameter => parameter.ToParameter()),
            Schedule = string.IsNullOrWhiteSpace(Schedule.Cron) ? null : Schedule,
            After = EditTexts.Words(After),
            Alerts = [.. Alerts.Select((alert, index) => alert.ToRule($"alerts[{index}]", problems))],
            Share =
            [
                .. Shares
                    .Where(share => !string.IsNullOrWhiteSpace(share.Key))
                    .Select(share => new SavedShare(share.Key.Trim(), share.Value)),
            ],
        };
        problems.ThrowIfAny();
        return Files.Aggregate(new SavedJobDraft(definition), (draft, file) => file.AddTo(draft));
    }
}
