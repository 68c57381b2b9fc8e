using Portal.Core.Workflows.Manifests;
using Portal.Core.Workflows.Running.Steps;
using Portal.Core.Workflows.Templates;

namespace Portal.Core.Workflows.Running;

/// <summary>A manifest with its values: the job's own workflow, or one that it includes.</summary>
internal sealed class RunningApp
{
    private readonly RunContext _run;
    private readonly HashSet<string> _shipped;

    public RunningApp(
        RunContext run,
        Manifest manifest,
        string folder,
        IReadOnlyDictionary<string, object> inputs,
        IReadOnlyDictionary<string, object> outputs
    )
    {
        _run = run;
        Manifest = manifest;
        Folder = folder;
        Inputs = inputs;
        Outputs = outputs;
        _shipped = [.. Directory.GetFiles(folder).Select(file => Path.GetFileName(file))];
        Assemblies = new AppAssemblies(folder);

        var builtIns = BuiltInValues.Of(run, manifest, folder);
        Imports.Run(run, manifest, folder, builtIns);
        Environment = run
            .Programs.Environment.Concat(
                builtIns.Where(value => value.Key.StartsWith(BuiltIns.EnvironmentPrefix, StringComparison.Ordinal))
            )
            .GroupBy(variable => variable.Key)
            .ToDictionary(same => same.Key, same => same.Last().Value);

        Scope = new Scope(inputs.Keys.Concat(outputs.Keys), manifest.IsMapred);
        foreach (var (name, value) in builtIns)
            Scope[name] = BuiltInValues.ForTemplate(name, value);

        var assemblyFunctions = Assemblies.Functions(manifest.StepValues["assembly"]);
        foreach (var (name, functions) in FileFacts.Functions(LocalPath).Concat(assemblyFunctions))
            Scope[name] = functions;

        foreach (var (name, value) in inputs.Concat(outputs))
            Scope[name] = value;
    }

    public Manifest Manifest { get; }

    /// <summary>The job's own copy, and the steps' working folder.</summary>
    public string Folder { get; }

    public IReadOnlyDictionary<string, object> Inputs { get; }

    public IReadOnlyDictionary<string, object> Outputs { get; }

    public IReadOnlyDictionary<string, string> Environment { get; }

    public AppAssemblies Assemblies { get; }

    public Scope Scope { get; }

    public static (Manifest Manifest, string Folder) FindInstalled(RunContext run, string id) =>
        run.Plan.Run.Others.Any(app => app.Id == id)
            ? ManifestFinder.Find(Path.Combine(run.Layout.PathOf(RunLayout.OtherApps), id))
            : throw new WorkflowException(
                $"`{id}` is neither a manifest in the workflow's folder nor a workflow that was installed when the "
                    + "job was submitted."
            );

    /// <summary>The second pass over the manifest, with the job's values and the files that exist now.</summary>
    public StepList ReadSteps() => WorkflowException.In(Manifest.FileName, () =>
        {
            var expansion = Expand(Manifest.Template, Scope);
            return StepList.Of(YamlReader.Read(expansion.Text, expansion.SourceLine));
        });

    public Expansion Expand(Template template, Scope scope) =>
        new(template, scope, new PathMembers(List, _run.Hdfs.Holds, _run.Patterns));

    /// <summary>
    /// Whether a file came with the workflow. One that a step unpacked from an upload must never be taken for a
    /// program.
    /// </summary>
    public bool Ships(string name) => _shipped.Contains(name);

    /// <summary>The full path of a program that a step names.</summary>
    public string ProgramPath(string name) =>
        name.Contains('/') || Ships(name) ? FilePath(name) : _run.Programs.Require(name);

    /// <summary>The full path of a file that a step needs.</summary>
    public string FilePath(string name) =>
        Path.GetFullPath(name, Folder) is var path && Path.Exists(path)
            ? path
            : throw new WorkflowException($"`{name}` is not there: ask the workflow's author to add it.");

    private string LocalPath(string path) =>
        _run.Hdfs.Holds(path) ? _run.Hdfs.Fetch(path) ?? ""
        : path.Length == 0 ? ""
        : Path.GetFullPath(path, Folder);

    private IEnumerable<string>? List(string folder) =>
        _run.Hdfs.Holds(folder) ? _run.Hdfs.List(folder) : Hadoop.Hdfs.FileNamesIn(LocalPath(folder));
}
