using System.Text.Json.Nodes;
using Portal.Cli.Client;
using Portal.Core.Workflows;
using Portal.Core.Workflows.Manifests;

namespace Portal.Cli.Registry;

/// <summary>
/// Merges any number of files, written by Portal or Genie, into the one document that the server accepts.
/// </summary>
internal sealed class RegistryDocument
{
    private const string Ranking = "ranking";
    private const string Teams = "teams";

    /// <summary>For each kind, the total count that Genie's pages report.</summary>
    private readonly Dictionary<EntryKind, int> _totals = [];

    public JsonObject Body { get; } = [];

    public bool IsOnePageOfMany => _totals.Any(total => GetOrAddList(total.Key.Collection).Count < total.Value);

    /// <param name="path">A dash is standard input.</param>
    public void AddFile(string path)
    {
        using var file = path == "-" ? Console.OpenStandardInput() : Uploads.Open(path);
        var folder = path == "-" ? Environment.CurrentDirectory : Path.GetDirectoryName(Path.GetFullPath(path))!;
        WorkflowException.In(path == "-" ? "Standard input" : path, () => Add(file, folder));
    }

    public RegistryDocument Add(Stream file, string folder)
    {
        var documents = RegistryText.Read(file).Where(document => !document.IsNull()).ToList();
        if (documents.Count == 0)
            throw new WorkflowException("It is empty. `portal export` shows what it should hold.");

        foreach (var document in documents)
            Add(document, folder);

        return this;
    }

    private void Add(YamlNode node, string folder)
    {
        switch (node)
        {
            case YamlList list:
                foreach (var item in list.Items)
                    Add(item, folder);
                break;
            case YamlMap map when map["name"] is not null || map["id"] is not null:
                AddResource(map, EntryKind.Of(map), folder);
                break;
            case YamlMap map when map["_embedded"] is not null || map["page"] is not null:
                AddPage(map, folder);
                break;
            case YamlMap map:
                foreach (var section in map.Fields())
                    AddSection(section, folder);
                break;
            default:
                throw new WorkflowException(
                    "This is not a cluster, a command or an application. "
                        + "`portal export` shows what the file should hold.",
                    node.Line
                );
        }
    }

    /// <summary>A page of one of Genie 3's searches.</summary>
    private void AddPage(YamlMap page, string folder)
    {
        foreach (var section in page.Map("_embedded").Fields())
        {
            AddSection(section, folder);
            if (
                EntryKind.Named(section.Key) is { } kind
                && int.TryParse(page.Map("page").Text("totalElements"), out var total)
            )
            {
                _totals[kind] = total;
            }
        }
    }

    private void AddSection(YamlEntry section, string folder)
    {
        if (section.Key == Ranking)
        {
            if (Body[Ranking] is not null)
                throw new WorkflowException($"`{Ranking}` is given twice: keep one.", section.Line);

            Body[Ranking] = ResourceReader.Ids(section);
            return;
        }

        if (section.Key == Teams)
        {
            var teams = GetOrAddList(Teams);
            foreach (var team in EntriesOf(section))
                teams.Add(TeamReader.Read(team));

            return;
        }

        var kind = EntryKind.Named(section.Key)
            ?? throw new WorkflowException(
                $"`{section.Key}` has no meaning here. "
                    + $"A file holds `applications`, `commands`, `clusters`, `{Ranking}` and `{Teams}`, "
                    + "or resources that have a `name`.",
                section.Line
            );
        GetOrAddList(kind.Collection);
        foreach (var resource in EntriesOf(section))
            AddResource(resource, kind, folder);
    }

    private static IEnumerable<YamlMap> EntriesOf(YamlEntry section)
    {
        if (section.Value.IsNull())
            yield break;

        if (section.Value is not YamlList list)
            throw new WorkflowException($"`{section.Key}` must be a list.", section.Line);

        foreach (var item in list.Items)
        {
            if (item is not YamlMap entry)
            {
                throw new WorkflowException(
                    $"Each entry of `{section.Key}` must have fields, such as `name`.",
                    item.Line
                );
            }

            yield return entry;
        }
    }

    private void AddResource(YamlMap map, EntryKind kind, string folder) =>
        GetOrAddList(kind.Collection).Add(ResourceReader.Read(map, kind, folder));

    private JsonArray GetOrAddList(string name)
    {
        Body[name] ??= new JsonArray();
        return Body[name]!.AsArray();
    }
}
