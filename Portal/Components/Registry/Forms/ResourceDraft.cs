using System.Globalization;
using System.Numerics;
using Portal.Core;
using Portal.Core.Jobs;
using Portal.Core.Registry;
using Portal.Core.Registry.Executors;

namespace Portal.Components.Registry.Forms;

/// <summary>
/// A resource while it is in a form: the text of each field, under the API's name for it. A field that nobody touched
/// keeps its stored value exactly, even one that a text box cannot hold.
/// </summary>
public sealed class ResourceDraft
{
    /// <summary>What one box takes, so that its text fits into one message from the browser.</summary>
    internal const int MaxBoxLength = 300_000;

    private readonly Dictionary<string, string> _initial;
    private readonly Dictionary<string, string> _texts;
    private readonly SplitMetadata _metadata;

    internal ResourceDraft(Resource source, ExecutorCatalog executors)
    {
        Source = source;
        Executors = executors;
        _metadata = SplitMetadata.Of(source, executors);
        _initial = Texts().ToDictionary(field => field.Name, field => $"{field.Value}");
        _texts = new(_initial);
        Criteria = [.. InitialCriteria];
        Images = [.. InitialImages];
    }

    internal Resource Source { get; }

    internal ExecutorCatalog Executors { get; }

    internal List<CriterionDraft> Criteria { get; private set; }

    internal List<ImageDraft> Images { get; private set; }

    /// <summary>What the last <see cref="ToResource"/> found wrong.</summary>
    internal IReadOnlyList<Problem> Problems { get; set; } = [];

    internal bool IsChanged => _texts.Keys.Any(Touched) || CriteriaTouched || ImagesTouched;

    internal DraftChanges Changes =>
        new(
            Source.Updated,
            _texts.Keys.Where(Touched).ToDictionary(name => name, name => new TextChange(_initial[name], this[name])),
            CriteriaTouched ? Criteria : null,
            ImagesTouched ? Images : null
        );

    private IEnumerable<CriterionDraft> InitialCriteria =>
        (Source as Command)?.ClusterCriteria.Select(CriterionDraft.From) ?? [];

    private IEnumerable<ImageDraft> InitialImages => (Source as Command)?.Runtime.Images.Select(ImageDraft.From) ?? [];

    private bool CriteriaTouched => !Criteria.SequenceEqual(InitialCriteria);

    private bool ImagesTouched => !Images.SequenceEqual(InitialImages);

    internal string this[string field]
    {
        get => _texts[field];
        set => _texts[field] = value;
    }

    internal static string[] Lines(string text) =>
        text.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    /// <summary>What a field held when the form was opened.</summary>
    internal string InitialText(string field) => _initial[field];

    /// <summary>
    /// The mistakes in a field, or in a part of it, with the form's label in place of the API's name.
    /// </summary>
    internal string ErrorIn(string field, string label)
    {
        var isListItem = field.EndsWith(']');
        return string.Join(' ', Problems.Where(IsInField).Select(WithLabel));

        bool IsInField(Problem problem) =>
            problem.Field == field || (isListItem && problem.Field.StartsWith(field, StringComparison.Ordinal));

        string WithLabel(Problem problem)
        {
            var part = problem.Field[field.Length..].Replace(".", ": ", StringComparison.Ordinal);
            return problem.Message.Replace($"`{problem.Field}`", $"“{label}{part}”", StringComparison.Ordinal);
        }
    }

    /// <summary>A draft of a newer version of the resource, with the fields that were changed in this one.</summary>
    internal ResourceDraft RebaseOnto(Resource newer)
    {
        var moved = new ResourceDraft(newer, Executors);
        moved.Apply(Changes);
        return moved;
    }

    internal void Apply(DraftChanges changes)
    {
        foreach (var (field, change) in changes.Texts.Where(text => _texts.ContainsKey(text.Key)))
        {
            var isList = field is "tags" or "configs" or "dependencies";
            this[field] = isList ? change.MergeInto(this[field]) : change.After;
        }

        Criteria = changes.Criteria ?? Criteria;
        Images = changes.Images ?? Images;
    }

    /// <summary>Checks it by the API's rules. Null when there are <see cref="Problems"/>.</summary>
    internal Resource? ToResource()
    {
        var problems = new Problems();
        foreach (var field in _texts.Keys.Where(field => Touched(field) && this[field].Length >= MaxBoxLength))
        {
            problems.Add(field, $"`{field}` is too long for this form: shorten it, or send it through the API.");
        }

        var metadata = new SplitMetadata(
            _metadata.Settings.Keys.ToDictionary(name => name, name => this[PortalMetadata.FieldOf(name)]),
            this["metadata"]
        );
        var resource = Source.WithStatus((Enum)Enum.Parse(Source.AnyStatus.GetType(), this["status"])) with
        {
            Id = Text("id", Source.Id) ?? "",
            Name = Text("name", Source.Name) ?? "",
            Version = Text("version", Source.Version) ?? "",
            User = Text("user", Source.User) ?? "",
            Description = Text("description", Source.Description),
            Tags = List("tags", Source.Tags),
            SetupFile = Text("setupFile", Source.SetupFile),
            Configs = List("configs", Source.Configs),
            Dependencies = List("dependencies", Source.Dependencies),
            Metadata = _texts.Keys.Any(field =>
                field.StartsWith("metadata", StringComparison.Ordinal) && Touched(field)
            )
                ? metadata.Join(Executors, problems)
                : Source.Metadata,
        };
        if (resource is Application application)
            resource = application with { Type = Text("type", application.Type) };
        if (resource is Command command)
            resource = Fill(command, problems);

        resource = ResourceRules.Check(resource, Executors, problems);
        JobFileRules.CheckAddresses(resource, problems);
        Problems = problems.Found;
        return Problems.Count == 0 ? resource : null;
    }

    private Command Fill(Command command, Problems problems) =>
        command with
        {
            Executable = Text("executable", command.Executable) ?? "",
            MemoryMb = Number<int>("memory", problems),
            CheckDelay = Number<long>("checkDelay", problems) ?? Command.DefaultCheckDelay,
            ClusterCriteria = CriteriaTouched
                ? [.. Criteria.Select(criterion => criterion.ToCriterion())]
                : command.ClusterCriteria,
            Runtime = new CommandRuntime
            {
                Cpu = Number<int>("runtime.resources.cpu", problems),
                Gpu = Number<int>("runtime.resources.gpu", problems),
                DiskMb = Number<long>("runtime.resources.diskMb", problems),
                NetworkMbps = Number<long>("runtime.resources.networkMbps", problems),
                Images = ImagesTouched ? [.. Images.Select(image => image.ToImage())] : command.Runtime.Images,
            },
        };

    private IEnumerable<(string Name, object? Value)> Texts()
    {
        var command = Source as Command;
        return
        [
            ("id", Source.Id),
            ("name", Source.Name),
            ("version", Source.Version),
            ("user", Source.User),
            ("status", Source.AnyStatus),
            ("description", Source.Description),
            ("tags", string.Join('\n', Source.OwnTags)),
            ("type", (Source as Application)?.Type),
            ("setupFile", Source.SetupFile),
            ("configs", string.Join('\n', Source.Configs)),
            ("dependencies", string.Join('\n', Source.Dependencies)),
            ("executable", command?.Executable),
            ("memory", command?.MemoryMb),
            ("checkDelay", command?.CheckDelay),
            ("runtime.resources.cpu", command?.Runtime.Cpu),
            ("runtime.resources.gpu", command?.Runtime.Gpu),
            ("runtime.resources.diskMb", command?.Runtime.DiskMb),
            ("runtime.resources.networkMbps", command?.Runtime.NetworkMbps),
            ("metadata", _metadata.Rest),
            .. _metadata.Settings.Select(setting => (PortalMetadata.FieldOf(setting.Key), (object?)setting.Value)),
        ];
    }

    private bool Touched(string field) => _texts[field] != _initial[field];

    private string? Text(string field, string? stored) =>
        Touched(field) ? DefinitionRules.NullIfBlank(this[field].Trim()) : stored;

    private IReadOnlyList<string> List(string field, IReadOnlyList<string> stored) =>
        Touched(field) ? Lines(this[field]) : stored;

    private T? Number<T>(string field, Problems problems)
        where T : struct, IBinaryInteger<T>, IMinMaxValue<T>
    {
        if (string.IsNullOrWhiteSpace(this[field]))
            return null;
        if (T.TryParse(this[field], NumberStyles.Integer, CultureInfo.InvariantCulture, out var number))
            return number;

        problems.Add(field, $"`{field}` is not a whole number up to {T.MaxValue:N0}: give digits only.");
        return null;
    }
}
