using Portal.Core.Workflows.Templates;

namespace Portal.Core.Workflows.Manifests;

/// <summary>
/// Refuses a manifest that would install and then not do what it says. Only an install asks, so that what is installed
/// already stays readable.
/// </summary>
internal static class InstallRules
{
    private const double NearMiss = 0.34;

    private static readonly string[] BlockNames = ["workflow", "mapred"];
    private static readonly string[] ListNames = ["steps", "setups", "inputs", "outputs"];
    private static readonly string[] Methods = ["getFiles", "listFiles", "getName", "get"];

    /// <returns>Warnings of what may be meant.</returns>
    /// <exception cref="WorkflowException">It cannot be meant.</exception>
    public static List<string> Check(Manifest manifest) => WorkflowException.In(manifest.FileName, () =>
        {
            var root = YamlReader.Read(manifest.Template.WithoutDirectives);
            if (StepList.BlockOf(root) is not { } entry)
            {
                CheckDataset(root);
                return [];
            }

            var block = root.Map(entry.Key);
            CheckBlock(manifest, block, entry.Line);
            if (
                manifest
                    .Template.DirectiveReferences.Select(used => UnknownMethod(manifest, used))
                    .FirstOrDefault(found => found is not null)
                is var (line, mistake)
            )
            {
                throw new WorkflowException(mistake, line);
            }

            var inText = manifest
                .Template.References.Select(used => UnknownMethod(manifest, used))
                .OfType<(int Line, string Text)>();
            var repeats = ListNames.SelectMany(list =>
                block.Maps(list).SelectMany(item => RepeatedKeys(manifest, list, item))
            );
            return repeats
                .Concat(inText)
                .Select(found => WorkflowException.Locate(found.Item2, found.Item1, manifest.FileName))
                .ToList();
        });

    private static string? Nearest(string key, string[] names) =>
        Array.Find(names, name => Spelling.Distance(key, name) <= NearMiss);

    private static void CheckDataset(YamlMap root)
    {
        foreach (var entry in root.Entries)
        {
            if (BlockNames.Contains(entry.Key))
            {
                throw new WorkflowException(
                    $"Nothing stands below `{entry.Key}:`: indent the steps below it.",
                    entry.Line
                );
            }

            if (Nearest(entry.Key, BlockNames) is { } meant)
            {
                throw new WorkflowException(
                    $"Write `{meant}:` for `{entry.Key}:`, or this would be a dataset that cannot be run.",
                    entry.Line
                );
            }

            if (ListNames.Contains(entry.Key))
            {
                throw new WorkflowException(
                    $"`{entry.Key}` belongs below a line `workflow:`. Without that, this would be a dataset that cannot be run.",
                    entry.Line
                );
            }
        }
    }

    private static void CheckBlock(Manifest manifest, YamlMap block, int line)
    {
        foreach (var entry in block.Entries)
        {
            if (entry.Key is "cmd" or "exec" or "script" or "id")
            {
                throw new WorkflowException(
                    $"`{entry.Key}` stands outside any step or input: start each of those with `- `.",
                    entry.Line
                );
            }

            if (
                entry is { Value: YamlList, Key: not "setup" }
                && !ListNames.Contains(entry.Key)
                && Nearest(entry.Key, ListNames) is { } meant
            )
            {
                throw new WorkflowException(
                    $"Write `{meant}:` for `{entry.Key}:`, or all below it would be ignored.",
                    entry.Line
                );
            }
        }

        var lists = block
            .Written.Where(entry => !entry.IsMerged && ListNames.Contains(entry.Key))
            .GroupBy(entry => entry.Key);
        foreach (var (first, second) in lists.SelectMany(same => same.Zip(same.Skip(1))))
        {
            if (!HasDirectiveBetween(manifest, first.Line, second.Line))
            {
                throw new WorkflowException(
                    $"`{second.Key}:` is given twice, so the first would be lost: make one list of them.",
                    second.Line
                );
            }
        }

        if (manifest.Steps is { Setups: [], Main: [] } && manifest.StepValues.Count == 0)
        {
            throw new WorkflowException(
                "The workflow has no step: list them below `steps:`, each starting with `- `.",
                line
            );
        }
    }

    /// <summary>Without its dash an entry merges with the one before. The branches of an <c>#if</c> may repeat a key.</summary>
    private static List<(int Line, string Text)> RepeatedKeys(Manifest manifest, string list, YamlMap item)
    {
        var repeats = item
            .Written.Where(entry => !entry.IsMerged)
            .GroupBy(entry => entry.Key)
            .SelectMany(same => same.Zip(same.Skip(1)))
            .Where(pair => !HasDirectiveBetween(manifest, pair.First.Line, pair.Second.Line))
            .Select(pair => pair.Second)
            .OrderBy(entry => entry.Line)
            .ToList();
        if (
            repeats.DistinctBy(entry => entry.Key).Count() > 1
            || repeats.Exists(entry => entry.Key is "id" or "cmd" or "exec")
        )
        {
            throw new WorkflowException(
                $"One entry of `{list}` has `{repeats[0].Key}` twice, so the first would be lost: if a new entry starts here, put `- ` before it.",
                repeats[0].Line
            );
        }

        return repeats.ConvertAll(entry =>
            (
                entry.Line,
                $"`{entry.Key}` is given twice, and the last counts. If a new entry starts here, put `- ` before it."
            )
        );
    }

    private static bool HasDirectiveBetween(Manifest manifest, int first, int second) =>
        first < second
        && manifest.Text.Split('\n')[first..(second - 1)].Any(line => line.TrimStart() is ['#', not (' ' or '#'), ..]);

    private static (int Line, string Text)? UnknownMethod(Manifest manifest, (Reference Reference, int Line) used)
    {
        var name = used.Reference.Name;
        var isValue =
            manifest.Fields.Any(input => input.Id == name)
            || manifest.Outputs.Any(output => output.Id == name)
            || manifest.Template.AssignedNames.Contains(name);
        return
            isValue
            && used.Reference.Members.FirstOrDefault(member =>
                member.Arguments is not null && !Methods.Contains(member.Name)
            )
                is { } unknown
            ? (
                used.Line,
                $"`${name}` has no method `{unknown.Name}()`. The nearest is `{Spelling.Nearest(unknown.Name, Methods).First()}()`."
            )
            : null;
    }
}
