using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Portal.Core.Workflows.Manifests;
using Portal.Core.Workflows.Running.Steps;
using Portal.Core.Workflows.Templates;

namespace Portal.Core.Workflows.Running.Nextflow;

/// <summary>Gives Nextflow a step's <c>params</c>, and the workflow's inputs and outputs, each with its type.</summary>
/// <param name="mapPath">Applied to every text.</param>
internal sealed partial class NextflowParameters(StepContext context, Func<string, string> mapPath)
{
    private const string FlatPrefix = "params.";

    /// <param name="file">Where to write them, if the step takes them as a file.</param>
    public IEnumerable<string> ToArguments(string file)
    {
        // Older manifests use flat keys (params.name), and their scripts expect command-line options.
        var map = context.Step.Map;
        var flat = map.Entries.Where(entry => entry.Key.StartsWith(FlatPrefix, StringComparison.Ordinal)).ToList();
        if (flat.Count > 0)
        {
            var own = flat.Select(entry =>
                (Id: Marks.Code(entry.Key[FlatPrefix.Length..]), Value: (JsonNode?)ToJson(map.Text(entry.Key) ?? ""))
            );
            return own.Concat(Serialised())
                .SelectMany(value =>
                    value.Value is JsonObject dataset
                        ? dataset.SelectMany(property => AsOption(property.Key, property.Value))
                        : AsOption(value.Id, value.Value)
                );
        }

        var parameters = (JsonObject)ToJson(map.Map("params"))!;
        foreach (var (id, value) in Serialised())
            parameters[id] = value;

        File.WriteAllText(file, parameters.ToJsonString());
        return ["-params-file", file];
    }

    // Nextflow would take a separate word that starts with a hyphen for an option of its own.
    private static string[] AsOption(string id, JsonNode? value) =>
        (value is JsonValue ? value.ToString() : value?.ToJsonString()) switch
        {
            null => [],
            ("" or ['-', ..]) and var text => [$"--{id}={text}"],
            var text => [$"--{id}", text],
        };

    /// <summary>JSON has no <c>.5</c>, <c>+5</c>, <c>5.</c> or <c>007</c>.</summary>
    private static JsonNode? AsNumber(string text)
    {
        if (TypedNumber().Match(text) is not { Success: true, Groups: var parts })
            return text.Length == 0 ? null : text;

        var whole = parts["whole"].Value.TrimStart('0').PadLeft(1, '0');
        var fraction = parts["fraction"].Length > 0 ? $".{parts["fraction"].Value}" : "";
        return JsonNode.Parse($"{parts["minus"].Value}{whole}{fraction}{parts["exponent"].Value}");
    }

    [GeneratedRegex(
        @"^(?:\+|(?<minus>-))?(?=\.?[0-9])(?<whole>[0-9]*)\.?(?<fraction>[0-9]*)(?<exponent>[eE][+-]?[0-9]+)?\z"
    )]
    private static partial Regex TypedNumber();

    // Only what reads back as it was written: not the version 1.10, the commit 831877e8, or more digits than a double has.
    [GeneratedRegex(
        @"^(?:true|false|0|-?[1-9][0-9]{0,14}|(?=.{1,16}\z)-?(?:(?:0|[1-9][0-9]*)\.(?:0|[0-9]*[1-9])|[1-9](?:\.[0-9]*[1-9])?e-[1-9][0-9]?))\z"
    )]
    private static partial Regex JsonLiteral();

    private IEnumerable<(string Id, JsonNode? Value)> Serialised()
    {
        var app = context.App;
        foreach (var input in app.Manifest.Fields.Where(input => input.Serialize))
        {
            var value = app.Inputs[input.Id];
            var text = Marks.Plain(Evaluator.TextOf(value));
            yield return (
                input.Id,
                input switch
                {
                    { IsNull: true } when text.Length == 0 => null,
                    { Kind: InputKind.Number, WriteFile: null } => AsNumber(text),
                    _ => ToJson(value),
                }
            );
        }

        foreach (var output in app.Manifest.Outputs.Where(output => output.Serialize))
            yield return (output.Id, ToJson(app.Outputs[output.Id]));
    }

    private JsonNode? ToJson(object value) =>
        value switch
        {
            YamlMap map => new JsonObject(
                map.Entries.Select(entry => Property(Marks.Code(entry.Key), entry.Value))
                    .DistinctBy(property => property.Key)
            ),
            PropertySet set => new JsonObject(
                set.Properties.Select(property => Property(property.Key, property.Value))
            ),
            YamlList list => ToJson(list.Items),
            IEnumerable<object> items => new JsonArray([.. items.Select(ToJson)]),
            YamlText { IsBare: true, Value: "" } => null,
            YamlText text => ToJson(text.Value),
            _ => Marks.Plain(Evaluator.TextOf(value)) is var text && JsonLiteral().IsMatch(text)
                ? JsonNode.Parse(text)
                : JsonValue.Create(mapPath(text)),
        };

    private KeyValuePair<string, JsonNode?> Property(string name, object value) => new(name, ToJson(value));
}
