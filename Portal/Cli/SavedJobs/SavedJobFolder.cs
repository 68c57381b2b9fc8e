using System.Text.Json;
using System.Text.Json.Nodes;
using Portal.Api;
using Portal.Api.SavedJobs;
using Portal.Cli.Client;
using Portal.Cli.Registry;
using Portal.Core;
using Portal.Core.SavedJobs;
using Portal.Core.Workflows;
using Portal.Core.Workflows.Manifests;

namespace Portal.Cli.SavedJobs;

/// <summary>A saved job on disk: a folder with its YAML, and its files beside that.</summary>
internal sealed record SavedJobFolder(string Id, IReadOnlyList<string> After, JsonObject Body)
{
    public const string YamlName = "saved-job.yaml";

    /// <summary>The YAML files that a path stands for: itself, the one in it, or those of the folders in it.</summary>
    public static List<string> Find(string path)
    {
        if (!Directory.Exists(path))
            return [path];

        List<string> found =
        [
            .. Directory
                .EnumerateDirectories(path)
                .Order(StringComparer.Ordinal)
                .Prepend(path)
                .Select(folder => Path.Join(folder, YamlName))
                .Where(File.Exists),
        ];
        return found switch
        {
            [] => throw new CommandException($"There is no `{YamlName}` in `{path}`, or in a folder in it."),
            [var own, ..] when own == Path.Join(path, YamlName) => [own],
            _ => found,
        };
    }

    public static SavedJobFolder Read(string yamlPath)
    {
        try
        {
            using var yaml = Uploads.Open(yamlPath);
            if (RegistryText.Read(yaml) is not [YamlMap map])
                throw new WorkflowException("It must hold one saved job, as `portal saved export` writes it.");

            var body = map.AsTyped()!.AsObject();
            var written = map.AsWritten()!.AsObject();
            var folder = Path.GetDirectoryName(Path.GetFullPath(yamlPath))!;
            if (written["files"] is JsonArray names)
                body["files"] = ReadFiles(folder, names.Select(name => $"{name}"));

            List<string> after = written["after"] is JsonArray ids ? [.. ids.Select(id => $"{id}")] : [];
            return new SavedJobFolder(written["id"]?.ToString() ?? Path.GetFileName(folder), after, body);
        }
        catch (WorkflowException error)
        {
            throw new CommandException($"{yamlPath}: {error.Message}");
        }
    }

    /// <summary>The YAML of a saved job, with only what it says: no state, and no field that has its default.</summary>
    public static string ToYaml(SavedJobViewBody saved)
    {
        var body = JsonSerializer
            .SerializeToNode<SavedJobBody>(saved with { Files = null }, GenieJson.Options)!
            .AsObject();
        body.Insert(0, "id", saved.Id);
        body["files"] = new JsonArray([.. saved.Files!.Keys.Select(name => JsonValue.Create(name))]);

        // These repeat `cpu` and `memory`, and would bring back one that is deleted from the file.
        var request = body["request"]!.AsObject();
        var resources = request["runtime"]?["resources"]?.AsObject();
        resources?.Remove("cpu");
        resources?.Remove("memoryMb");
        foreach (var (name, _) in request.Where(IsDefault).ToList())
            request.Remove(name);

        RemoveEmpty(body);
        return YamlWriter.Write(JsonSerializer.SerializeToElement(body));

        static bool IsDefault(KeyValuePair<string, JsonNode?> field) =>
            (field.Key, $"{field.Value}")
                is
                    ("id" or "name" or "user", _)
                    or
                    ("version", "1")
                    or
                    ("disableLogArchival", "false");
    }

    /// <summary>Where one of its files lies. It refuses a name that leads out of the folder.</summary>
    public static string PathOf(string folder, string name) =>
        name != YamlName && name.Split('/').All(Names.IsFileName)
            ? Path.Join(folder, name)
            : throw new CommandException($"{Wording.Quote(name)} cannot be a file beside `{YamlName}`: rename it.");

    private static JsonObject ReadFiles(string folder, IEnumerable<string> names)
    {
        var files = new JsonObject();
        var size = 0L;
        foreach (var name in names)
        {
            using var file = Uploads.Open(PathOf(folder, name));
            size += file.Length;
            var bytes = size <= SavedJobDraft.MaxFileBytes ? new byte[file.Length] : throw SavedJobDraft.TooLarge();
            file.ReadExactly(bytes);
            files[name] = new JsonObject { ["base64"] = Convert.ToBase64String(bytes) };
        }

        return files;
    }

    /// <summary>Not in metadata, where an empty list can mean something.</summary>
    private static void RemoveEmpty(JsonNode? node)
    {
        if (node is JsonArray items)
            items.ToList().ForEach(RemoveEmpty);

        if (node is not JsonObject fields)
            return;

        foreach (var (name, value) in fields.Where(field => field.Key != "metadata" || field.Value is null).ToList())
        {
            RemoveEmpty(value);
            if (value is null or JsonArray { Count: 0 } or JsonObject { Count: 0 })
                fields.Remove(name);
        }
    }
}
