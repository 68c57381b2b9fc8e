using Microsoft.AspNetCore.Components;
using Portal.Api.Workflows;
using Portal.Core.Workflows.Manifests;
using Portal.Core.Workflows.Runs;

namespace Portal.Components.Workflows;

/// <summary>
/// A file that an upload field can have without the user sending it: a sample, or an upload of an earlier run.
/// </summary>
public sealed record KnownFile(string Name, long Size);

/// <summary>
/// One entry of a form, ready to be drawn. It is public only because a component's parameter must be.
/// </summary>
public sealed class FormField
{
    private readonly WorkflowForm _form;
    private readonly EarlierRun? _earlier;

    internal FormField(WorkflowForm form, InputDefinition input, int number, EarlierRun? earlier)
    {
        _form = form;
        Input = input;
        DomId = $"input-{number}";
        _earlier = earlier;
    }

    internal InputDefinition Input { get; }

    /// <summary>Not the input's own id, which may hold anything.</summary>
    internal string DomId { get; }

    internal MarkupString Label => new(AuthorHtml.Sanitise(Input.Description));

    internal string Value =>
        _earlier?.Values.GetValueOrDefault(Input.Id)
        ?? (
            Input is { Kind: InputKind.App, Preset: not "" }
                ? IncludedWorkflows.AppPrefix + IncludedWorkflows.IdIn(Input.Preset)
                : Input.Preset
        );

    internal string Pattern => _earlier?.Values.GetValueOrDefault(Input.PatternField) ?? Input.Pattern ?? "";

    /// <summary>Terms are accepted anew for each run.</summary>
    internal bool Ticked => Input.Kind == InputKind.Checkbox && Value == Input.Ticked;

    internal IEnumerable<KnownFile> Samples =>
        _form.SamplesOf(Input).Select(file => new KnownFile(file.Name, file.Length));

    internal IEnumerable<KnownFile> Kept => _earlier?.Uploads[Input.Id] ?? [];

    internal IEnumerable<string> StoredAddresses => _earlier?.StoredAddresses[Input.Id] ?? [];

    /// <summary>For a bound list, the choices of every app that could be picked, each with that app.</summary>
    internal IEnumerable<(Choice Choice, string? App)> Choices =>
        Input.Binding is { } binding && _form.ChoicesByApp(binding).ToList() is [_, ..] byApp
            ? byApp.SelectMany(each => each.Choices.Select(choice => (choice, (string?)each.App)))
            : _form.FirstChoicesOf(Input).Select(choice => (choice, (string?)null));

    internal Dictionary<string, object?> Attributes =>
        new()
        {
            ["id"] = DomId,
            ["name"] = Input.Id,
            ["aria-describedby"] = $"{DomId}-error {DomId}-hint",
        };
}
