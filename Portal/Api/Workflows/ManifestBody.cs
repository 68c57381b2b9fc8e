using System.Text.Json;
using System.Text.Json.Serialization;
using Portal.Core.Workflows.Manifests;
using Portal.Core.Workflows.Runs;

namespace Portal.Api.Workflows;

/// <summary>A manifest as <c>portal workflow check --json</c> prints it.</summary>
internal sealed record ManifestBody(
    string Name,
    string Version,
    IEnumerable<InputBody> Inputs,
    IEnumerable<OutputBody> Outputs,
    IEnumerable<StepBody> Steps,
    IEnumerable<string> Warnings
)
{
    public static ManifestBody Of(Manifest manifest) =>
        new(
            manifest.Name,
            manifest.Version,
            manifest.Inputs.Select(input => InputBody.Of(input, input.Choices)),
            manifest.Outputs.Select(OutputBody.Of),
            manifest.Steps.Main.Select(step => new StepBody(
                step.Name,
                JsonNamingPolicy.KebabCaseLower.ConvertName(step.Kind.ToString())
            )),
            manifest.Warnings
        );
}

/// <param name="Values">The label of each key that may be chosen.</param>
internal sealed record InputBody(
    string Id,
    string Type,
    string Description,
    string Value,
    bool Required,
    bool Visible,
    IReadOnlyDictionary<string, string> Values
)
{
    /// <summary>The input whose app decides this one's choices, if there is one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? BoundTo { get; init; }

    /// <summary>Its choices for each value of that input.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, Dictionary<string, string>>? ValuesByApp { get; init; }

    public static InputBody Of(InputDefinition input, WorkflowForm form) =>
        Of(input, form.FirstChoicesOf(input)) with
        {
            BoundTo = input.Binding?.Input,
            ValuesByApp = input.Binding is { } binding
                ? form.ChoicesByApp(binding).ToDictionary(each => each.App, each => LabelsOf(each.Choices))
                : null,
        };

    public static InputBody Of(InputDefinition input, IEnumerable<Choice> choices) =>
        new(
            input.Id,
            input.Type,
            input.Description,
            input.Preset,
            input.Required && !input.IsLayout,
            input.Visible,
            LabelsOf(choices)
        );

    private static Dictionary<string, string> LabelsOf(IEnumerable<Choice> choices) =>
        choices.DistinctBy(choice => choice.Key).ToDictionary(choice => choice.Key, choice => choice.Label);
}

internal sealed record OutputBody(string Id, string Type, string Description, bool Download)
{
    public static OutputBody Of(OutputDefinition output) =>
        new(output.Id, output.Type, output.Description, output.Download);
}

internal sealed record StepBody(string Name, string Kind);
