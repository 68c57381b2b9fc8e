using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using Portal.Api.Alerts;
using Portal.Api.Jobs;
using Portal.Core.Differences;
using Portal.Core.SavedJobs;

namespace Portal.Api.SavedJobs;

/// <param name="Refusal">Why the next run would not start. Null if nothing that Portal can see stands in its way.</param>
internal sealed record RunForecastBody(string? Refusal, string? Route, IReadOnlyList<string> Warnings);

/// <summary>A saved job as it is now. It can be sent back as a definition.</summary>
internal sealed record SavedJobViewBody : SavedJobBody
{
    public required string Id { get; init; }

    public required string Owner { get; init; }

    [Description("What the caller may do, of `view`, `run`, `takeOver` and `change`.")]
    public required IReadOnlyList<string> May { get; init; }

    [Description("Why it is paused. Null if it is not.")]
    public string? Paused { get; init; }

    public DateTimeOffset? NextRun { get; init; }

    [Description("Null for a caller who may only run it.")]
    public RunForecastBody? Forecast { get; init; }

    [Description("Newest first.")]
    public required IReadOnlyList<RunBody> LastRuns { get; init; }

    /// <summary>With what anybody may see who may run it.</summary>
    public static SavedJobViewBody From(SavedJobSummary summary)
    {
        var (saved, rights, runs, forecast) = summary;
        (string Name, bool IsGiven)[] may =
        [
            ("view", rights.Views),
            ("run", rights.Runs),
            ("takeOver", rights.TakesOver),
            ("change", rights.Controls),
        ];
        return new SavedJobViewBody
        {
            Id = saved.Id,
            Name = saved.Definition.Name,
            Description = saved.Definition.Description,
            Parameters = [.. saved.Definition.Parameters.Select(ParameterBody.From)],
            Schedule = rights.Views && saved.Definition.Schedule is { } schedule ? ScheduleBody.From(schedule) : null,
            After = rights.Views ? saved.Definition.After : null,
            Revision = saved.Revision,
            Owner = saved.OwnerName,
            May = [.. may.Where(right => right.IsGiven).Select(right => right.Name)],
            Paused = saved.PausedFor,
            NextRun = summary.NextRun,
            Forecast = forecast is null
                ? null
                : new RunForecastBody(forecast.Refusal, forecast.Route, forecast.Warnings),
            LastRuns = [.. runs.Select(RunBody.From)],
        };
    }

    /// <param name="texts">Those of its files that are text, by name.</param>
    public SavedJobViewBody WithDefinition(
        int revision,
        SavedJobDefinition definition,
        Dictionary<string, string> texts
    ) =>
        this with
        {
            Revision = revision,
            Name = definition.Name,
            Description = definition.Description,
            Request = JobRequestBody.From(definition.Request, default, []) with
            {
                Created = null,
                Updated = null,
                Links = null,
            },
            Workflow = definition.Workflow is { } workflow ? SavedWorkflowBody.From(workflow) : null,
            Files = definition.Files.ToDictionary(
                file => file.Name,
                file =>
                    ScalarText.ToJson(texts.GetValueOrDefault(file.Name))
                    ?? JsonSerializer.SerializeToElement(new { sha256 = file.Sha256, size = file.Size })
            ),
            Parameters = [.. definition.Parameters.Select(ParameterBody.From)],
            Schedule = definition.Schedule is { } schedule ? ScheduleBody.From(schedule) : null,
            After = definition.After,
            Alerts = [.. definition.Alerts.Select(AlertBody.From)],
            Share = [.. definition.Share.Select(SavedShareBody.From)],
        };
}

internal sealed record SavedJobsBody(IReadOnlyList<SavedJobViewBody> SavedJobs, int Total);

/// <param name="Change"><c>created</c>, <c>changed</c> or <c>unchanged</c>.</param>
internal sealed record SavedBody(string Id, int Revision, string Change, RunForecastBody? Forecast);

internal sealed record RevisionBody(int Revision, string Author, DateTimeOffset At, string? Note);

internal sealed record HandOverBody : StrictBody
{
    [Required]
    [Description("Such as `user:bob`.")]
    public string? To { get; init; }

    public string Read()
    {
        RejectUnknownFields();
        return To ?? "";
    }
}

/// <param name="IsTheirs">False if it is only offered to them, until they take it over.</param>
internal sealed record HandedOverBody(bool IsTheirs);
