namespace Portal.Core.Workflows.Manifests;

internal enum InputKind
{
    Text,
    Number,
    TextArea,
    List,
    Radio,
    Checkbox,
    Terms,
    File,
    Folder,
    App,
    Label,
    Info,
    Separator,
    Group,
}

/// <param name="Key">The value that the step receives.</param>
internal sealed record Choice(string Key, string Label);

/// <summary>
/// The choices of a list are the property <paramref name="Property"/> of the app picked in the input
/// <paramref name="Input"/>.
/// </summary>
internal sealed record ChoiceBinding(string Input, string Property);

/// <summary>One entry of a workflow's form.</summary>
internal sealed class InputDefinition
{
    /// <summary>The value of terms that were agreed to.</summary>
    public const string Accepted = "accepted";

    public static readonly string[] Keys =
    [
        "id",
        "type",
        "description",
        "value",
        "values",
        "required",
        "visible",
        "details",
        "help",
        "accept",
        "pattern",
        "emptySelection",
        "writeFile",
        "serialize",
        "category",
        "sample",
        "encoding",
        "adminOnly",
        "makeAbsolute",
        "format",
        "readOnly",
    ];

    public InputDefinition(YamlMap map)
    {
        Line = map.Line;
        Type = Names.OfType(
            map.Text("type")
                ?? throw new WorkflowException(
                    "This input has no `type`: give it one, such as `text` or `local-file`.",
                    map.Line
                )
        );
        Kind = KindOf(Type)
            ?? throw new WorkflowException(
                $"There is no input type `{map.Text("type")}`: use text, number, textarea, list, radio, checkbox, "
                    + "terms_checkbox, local-file, local-folder, hdfs-file, hdfs-folder, app_list, label, info, "
                    + "separator or group.",
                map["type"]!.Line
            );
        Id = IsLayout ? map.Text("id") ?? "" : Names.IdOf(map, "input");
        Description = map.Text("description") ?? (IsLayout ? "" : Id);
        Preset = map.Text("value") ?? "";
        Required = map.Flag("required", true);
        Visible = map.Flag("visible", true);
        Serialize = map.Flag("serialize", true) && Kind != InputKind.Terms;
        Details = map.Text("details");
        Help = map.Text("help");
        Accept = map.Text("accept");
        Sample = map.Text("sample");
        IsNull = !Visible && map["value"] is YamlText { IsBare: true, Value: "" };
        WantsUtf8 =
            IsUpload && map["encoding"] is YamlText encoding && encoding.Value.ToLowerInvariant() is "utf-8" or "utf8";
        EmptySelection = map.Text("emptySelection");
        WriteFile = map.Text("writeFile");
        Category = map.Text("category");
        Pattern = Kind == InputKind.Folder ? map.Text("pattern") : null;

        var values = Kind == InputKind.Checkbox || map["values"] is YamlMap ? map.Map("values") : YamlMap.Empty;
        Ticked = Kind == InputKind.Checkbox ? ValueOf("true") : "true";
        Unticked = Kind == InputKind.Checkbox ? ValueOf("false") : "false";
        if (values.Has("bind") && values.Has("property"))
            Binding = new ChoiceBinding(values.Text("bind")!, values.Text("property")!);
        else if (Kind is InputKind.List or InputKind.Radio)
            Choices = ChoicesIn(map["values"]);

        string ValueOf(string state) => values[state] is null ? state : values.Text(state) ?? "";
    }

    public int Line { get; }

    public string Id { get; }

    /// <summary>As the manifest names it, in lower case and with hyphens.</summary>
    public string Type { get; }

    public InputKind Kind { get; }

    public string Description { get; }

    public string Preset { get; }

    public bool Required { get; }

    public bool Visible { get; }

    public bool Serialize { get; }

    public string? Details { get; }

    public string? Help { get; }

    public string? Accept { get; }

    /// <summary>A file or folder of the app that the form offers in place of an upload.</summary>
    public string? Sample { get; }

    /// <summary>Whether it is hidden and its <c>value:</c> is bare, which Nextflow gets as null.</summary>
    public bool IsNull { get; }

    /// <summary>Whether its uploads that are text are converted to plain UTF-8 for the steps.</summary>
    public bool WantsUtf8 { get; }

    public string? Pattern { get; }

    public string? EmptySelection { get; }

    public string? WriteFile { get; }

    public string? Category { get; }

    public string Ticked { get; }

    public string Unticked { get; }

    public IReadOnlyList<Choice> Choices { get; } = [];

    public ChoiceBinding? Binding { get; }

    public bool IsLayout => Kind is InputKind.Label or InputKind.Info or InputKind.Separator or InputKind.Group;

    public bool IsUpload => Kind is InputKind.File or InputKind.Folder;

    public bool OnHdfs => Type.StartsWith("hdfs-", StringComparison.Ordinal);

    /// <summary>The name under which a form sends the glob of a folder.</summary>
    public string PatternField => $"{Id}-pattern";

    /// <summary>Reads a map of keys to labels, or a list of texts or of <c>{id, name}</c>.</summary>
    public static IReadOnlyList<Choice> ChoicesIn(YamlNode? values) =>
        values switch
        {
            YamlMap map =>
            [
                .. map.Entries.Select(entry => new Choice(
                    entry.Key,
                    entry.Value is YamlText { Value: not "" } label ? label.Value : entry.Key
                )),
            ],
            YamlList list => [.. list.Items.Select(ChoiceOf).OfType<Choice>()],
            _ => [],
        };

    private static Choice? ChoiceOf(YamlNode item) =>
        item switch
        {
            YamlText text => new Choice(text.Value, text.Value),
            YamlMap map when map["id"] is YamlText id => new Choice(id.Value, (map["name"] as YamlText ?? id).Value),
            _ => null,
        };

    public static InputKind? KindOf(string type) =>
        type switch
        {
            "text" or "string" => InputKind.Text,
            "number" => InputKind.Number,
            "textarea" => InputKind.TextArea,
            "list" => InputKind.List,
            "radio" => InputKind.Radio,
            "checkbox" => InputKind.Checkbox,
            "terms-checkbox" or "agbcheckbox" => InputKind.Terms,
            "local-file" or "hdfs-file" or "file" => InputKind.File,
            "local-folder" or "hdfs-folder" or "folder" => InputKind.Folder,
            "app-list" or "dataset" => InputKind.App,
            "label" => InputKind.Label,
            "info" => InputKind.Info,
            "separator" => InputKind.Separator,
            "group" => InputKind.Group,
            _ => null,
        };
}
