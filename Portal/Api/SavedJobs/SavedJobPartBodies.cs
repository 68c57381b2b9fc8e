using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using Portal.Core.Differences;
using Portal.Core.SavedJobs;
using Portal.Core.SavedJobs.Parameters;
using Portal.Core.SavedJobs.Schedules;

namespace Portal.Api.SavedJobs;

internal sealed record ParameterBody : StrictBody
{
    [Required]
    [Description("The variable that a run gets it as, or the workflow's input.")]
    public string? Name { get; init; }

    [Description("`text` (the default), `number`, `date`, `boolean`, `choice` or `file`.")]
    public string? Type { get; init; }

    public string? Label { get; init; }

    public string? Help { get; init; }

    [Description("A date may be `today`, `yesterday` or `today-7`, counted from the run's logical time.")]
    public JsonElement? Default { get; init; }

    [Description("True if left out.")]
    public bool? Required { get; init; }

    [Description("For a choice.")]
    public IReadOnlyList<JsonElement>? Values { get; init; }

    [Description("For a number or a date.")]
    public JsonElement? Min { get; init; }

    public JsonElement? Max { get; init; }

    [Description("For text: a regular expression that all of it must match.")]
    public string? Pattern { get; init; }

    public static ParameterBody From(Parameter parameter) =>
        new()
        {
            Name = parameter.Name,
            Type = parameter.Type,
            Label = parameter.Label,
            Help = parameter.Help,
            Default = ScalarText.ToJson(parameter.Default),
            Required = parameter.Required,
            Values = parameter.Values?.Select(value => ScalarText.ToJson(value)!.Value).ToList(),
            Min = ScalarText.ToJson(parameter.Min),
            Max = ScalarText.ToJson(parameter.Max),
            Pattern = parameter.Pattern,
        };

    public Parameter ToParameter()
    {
        RejectUnknownFields();
        return new Parameter
        {
            Name = Name ?? "",
            Type = Type ?? Parameter.Text,
            Label = Label,
            Help = Help,
            Default = ScalarText.Of("default", Default),
            Required = Required ?? true,
            Values = Values?.Select(value => ScalarText.Of("values", value) ?? "").ToList(),
            Min = ScalarText.Of("min", Min),
            Max = ScalarText.Of("max", Max),
            Pattern = Pattern,
        };
    }
}

internal sealed record ScheduleBody : StrictBody
{
    [Required]
    [Description("Five fields, or six that start with seconds.")]
    public string? Cron { get; init; }

    [Description("Such as `Europe/Vienna`. `UTC` if left out.")]
    public string? Zone { get; init; }

    [Description("`skip` (the default), `queue` or `allow`.")]
    public string? Overlap { get; init; }

    [Description("`latest` (the default), `all` or `none`.")]
    public string? Missed { get; init; }

    public static ScheduleBody From(Schedule schedule) =>
        new()
        {
            Cron = schedule.Cron,
            Zone = schedule.Zone,
            Overlap = schedule.Overlap,
            Missed = schedule.Missed,
        };

    public Schedule ToSchedule()
    {
        RejectUnknownFields();
        var defaults = new Schedule();
        return new Schedule
        {
            Cron = Cron ?? "",
            Zone = Zone ?? defaults.Zone,
            Overlap = Overlap ?? defaults.Overlap,
            Missed = Missed ?? defaults.Missed,
        };
    }
}

internal sealed record SavedShareBody : StrictBody
{
    [Required]
    [Description("Such as `team:sales` or `user:bob`.")]
    public string? With { get; init; }

    [Required]
    [Description("`view`, `run` or `edit`.")]
    public string? May { get; init; }

    public static SavedShareBody From(SavedShare share) => new() { With = share.With, May = share.May };

    public SavedShare ToShare()
    {
        RejectUnknownFields();
        return new SavedShare(With ?? "", May ?? "");
    }
}

internal sealed record SavedWorkflowBody : StrictBody
{
    [Required]
    public string? Id { get; init; }

    [Description("If left out, each run takes the newest.")]
    public JsonElement? Version { get; init; }

    [Description("The inputs that are no parameters. Uploads are among the `files`, as `INPUT/NAME`.")]
    public IReadOnlyDictionary<string, JsonElement>? Inputs { get; init; }

    public static SavedWorkflowBody From(SavedWorkflow workflow) =>
        new()
        {
            Id = workflow.Id,
            Version = ScalarText.ToJson(workflow.Version),
            Inputs = workflow.Inputs.ToDictionary(input => input.Key, input => ScalarText.ToJson(input.Value)!.Value),
        };

    public SavedWorkflow ToWorkflow()
    {
        RejectUnknownFields();
        return new SavedWorkflow(Id ?? "", ScalarText.Of("version", Version), ScalarText.OfEach(Inputs));
    }
}
