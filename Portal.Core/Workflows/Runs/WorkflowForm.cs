using Portal.Core.Workflows.Catalogue;
using Portal.Core.Workflows.Manifests;

namespace Portal.Core.Workflows.Runs;

/// <summary>An installed workflow, with what its form can offer today.</summary>
/// <param name="Folder">This node's copy of its files.</param>
/// <param name="Versions">Those that are enabled, the newest first.</param>
/// <param name="Apps">
/// The enabled workflows and datasets, the newest version first, where the form has an <c>app_list</c>.
/// </param>
internal sealed record WorkflowForm(
    InstalledWorkflow Workflow,
    Manifest Manifest,
    string Folder,
    IReadOnlyList<string> Versions,
    IReadOnlyList<InstalledWorkflow> Apps
)
{
    public InstalledWorkflow? AppOf(string value) => Apps.FirstOrDefault(app => app.Answers(value));

    /// <summary>The choices of a list that is not bound to another input.</summary>
    public IReadOnlyList<Choice> ChoicesOf(InputDefinition input) =>
        input.Kind != InputKind.App
            ? input.Choices
            :
            [
                .. from app in AppsFor(input)
                let isPreset = IncludedWorkflows.Split(input.Preset) == (app.Id, app.Version)
                where isPreset || AppOf(app.Id) == app
                select new Choice(
                    $"{IncludedWorkflows.AppPrefix}{app.Id}{(isPreset ? $"@{app.Version}" : "")}",
                    $"{app.Name} {app.Version}".TrimEnd()
                ),
            ];

    /// <summary>All versions, since a request may pin one that the form does not offer.</summary>
    public IEnumerable<InstalledWorkflow> AppsFor(InputDefinition input) =>
        Apps.Where(app => input.Category is null || app.Category == input.Category);

    /// <summary>The choices of a bound list for each app that could be picked.</summary>
    public IEnumerable<(string App, IReadOnlyList<Choice> Choices)> ChoicesByApp(ChoiceBinding binding) =>
        Manifest.Fields.FirstOrDefault(input => input.Id == binding.Input) is { Visible: true } source
            ? ChoicesOf(source).Select(app => (app.Key, ChoicesOf(binding, app.Key)))
            : [];

    /// <summary>What a list offers as the form opens.</summary>
    public IReadOnlyList<Choice> FirstChoicesOf(InputDefinition input) =>
        input.Binding is { } binding
            ? ChoicesOf(binding, Manifest.Fields.FirstOrDefault(source => source.Id == binding.Input)?.Preset ?? "")
            : ChoicesOf(input);

    /// <summary>The choices of a bound list, once an app is picked.</summary>
    public IReadOnlyList<Choice> ChoicesOf(ChoiceBinding binding, string picked) =>
        AppOf(picked) is { } app
            ? InputDefinition.ChoicesIn(ManifestReader.Read(app.Manifest, app.Label).Properties[binding.Property])
            : [];

    /// <summary>The workflow's own files that an upload field offers as a sample.</summary>
    public IReadOnlyList<FileInfo> SamplesOf(InputDefinition input) =>
        (input.IsUpload && input.Sample is { } sample ? Names.Inside(Folder, sample) : null) switch
        {
            { } path when File.Exists(path) => [new FileInfo(path)],
            { } path when Directory.Exists(path) && input.Kind == InputKind.Folder =>
            [
                .. new DirectoryInfo(path).GetFiles().OrderBy(file => file.Name, StringComparer.Ordinal),
            ],
            _ => [],
        };
}
