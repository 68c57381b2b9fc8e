using Portal.Core.Workflows.Templates;

namespace Portal.Core.Workflows.Manifests;

internal enum StepKind
{
    Command,
    HadoopJar,
    Streaming,
    Pig,
    Spark,
    RMarkdown,
    Java,
    Docker,
    Nextflow,
    Template,
    Workflow,
    DotNet,
    JavaClass,
    Groovy,
    HtmlWidget,
}

/// <summary>One step. After expansion its texts hold <see cref="Marks"/> where the values stand.</summary>
internal sealed class StepDefinition(YamlMap map, int number)
{
    // The keys that determine a step's kind, in order of precedence.
    private static readonly (string Key, StepKind Kind)[] KindByKey =
    [
        ("pig", StepKind.Pig),
        ("spark", StepKind.Spark),
        ("rmd", StepKind.RMarkdown),
        ("rmd2", StepKind.RMarkdown),
        ("template", StepKind.Template),
        ("assembly", StepKind.DotNet),
        ("classname", StepKind.JavaClass),
        ("exec", StepKind.Command),
        ("cmd", StepKind.Command),
        ("jar", StepKind.HadoopJar),
        ("mapper", StepKind.Streaming),
        ("reducer", StepKind.Streaming),
        ("job", StepKind.Workflow),
    ];

    public YamlMap Map => map;

    /// <summary>Its place in its manifest, from 1.</summary>
    public int Number => number;

    public StepKind Kind { get; } = KindOf(map);

    public string Name { get; } = map.Text("name") is { } name ? Marks.Plain(name) : $"Step {number}";

    public string Type => TypeOf(map);

    public string Parameters => map.Text("params") ?? map.Text("param") ?? "";

    /// <summary>Null for a step that Portal can run.</summary>
    public string? WhyUnsupported =>
        Kind switch
        {
            StepKind.JavaClass =>
                $"The step `{Name}` is a Java class for Cloudgene's own interface, which Portal cannot load: "
                    + "make it a command, a `type: java` step or a .NET step.",
            StepKind.Groovy =>
                $"The step `{Name}` is a Groovy script for Cloudgene's own interface, which Portal cannot run: "
                    + "make it a command or a .NET step.",
            StepKind.HtmlWidget => $"The step `{Name}` is an HTML widget, which Portal cannot render: "
                + "have a command or a `template` step write the page.",
            _ => null,
        };

    public bool Flag(string key) => string.Equals(Plain(key), "true", StringComparison.OrdinalIgnoreCase);

    public string? Plain(string key) => map.Text(key) is { } text ? Marks.Plain(text) : null;

    /// <summary>The marked text of the first of these keys that the step has.</summary>
    public string Required(params string[] keys) =>
        keys.Select(map.Text).FirstOrDefault(text => !string.IsNullOrWhiteSpace(text))
        ?? throw new WorkflowException($"The step `{Name}` needs `{keys[0]}`: add it.", map.Line);

    /// <summary>Reads a setting that decides what runs, such as a jar or an image. Rejects submitted values.</summary>
    public string Code(params string[] keys) => Marks.Code(Required(keys)).Trim();

    private static string TypeOf(YamlMap map) => Names.OfType(Marks.Code(map.Text("type") ?? ""));

    private static StepKind KindOf(YamlMap map) =>
        TypeOf(map) switch
        {
            "command" => StepKind.Command,
            "java" => StepKind.Java,
            "docker" => StepKind.Docker,
            "nextflow" => StepKind.Nextflow,
            "rmd-docker" => StepKind.RMarkdown,
            "groovy" => StepKind.Groovy,
            "html-widget" => StepKind.HtmlWidget,
            _ => Array.Find(KindByKey, entry => map.Has(entry.Key)) switch
            {
                (null, _) => StepKind.Nextflow,
                ("jar", _) when map.Text("runtime") == "java" => StepKind.Java,
                var entry => entry.Kind,
            },
        };
}
