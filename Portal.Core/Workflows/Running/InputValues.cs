using System.Text;
using Portal.Core.Files.Local;
using Portal.Core.Tables;
using Portal.Core.Workflows.Manifests;
using Portal.Core.Workflows.Templates;

namespace Portal.Core.Workflows.Running;

/// <summary>Turns what was submitted into the template's values, and puts the uploads in their places.</summary>
internal static class InputValues
{
    public static Dictionary<string, object> Prepare(RunContext run, Manifest manifest) =>
        manifest.Fields.ToDictionary(input => input.Id, input => Submitted(run, input));

    /// <summary>The default value for an included workflow's input that the including step does not bind.</summary>
    public static object Preset(RunContext run, InputDefinition input)
    {
        HideInLog(run, input);
        if (input.Kind != InputKind.Checkbox)
            return Of(run, input, input.Preset);

        return Of(run, input, input.Preset == input.Ticked ? input.Ticked : input.Unticked);
    }

    private static void HideInLog(RunContext run, InputDefinition input)
    {
        if (input is { Visible: false, Kind: not (InputKind.Checkbox or InputKind.Terms) })
            run.Log.Hide(input.Preset);
    }

    private static object Submitted(RunContext run, InputDefinition input)
    {
        HideInLog(run, input);
        if (input.IsUpload)
            return Uploaded(run, input);
        if (run.Plan.Run.Values.TryGetValue(input.Id, out var value))
            return Of(run, input, value);

        // A hidden input's value is not stored with the job.
        return input.Kind == InputKind.Terms ? Of(run, input, InputDefinition.Accepted) : Preset(run, input);
    }

    private static object Of(RunContext run, InputDefinition input, string value)
    {
        if (input.Kind == InputKind.App && value.Length > 0)
            return Dataset(run, IncludedWorkflows.IdIn(value));

        var typed = input.Kind is InputKind.Text or InputKind.Number or InputKind.TextArea && value != input.Preset;
        if (input.WriteFile is not { } ending)
            return Marks.Mark(new MarkedValue(value, typed));

        var file = Path.Combine(
            Directory.CreateDirectory(run.Layout.InputFolder(input.Id)).FullName,
            $"{input.Id}-{Path.GetFileName(ending)}"
        );
        File.WriteAllText(file, value);
        return Marks.Mark(new MarkedValue(file, typed));
    }

    private static string Uploaded(RunContext run, InputDefinition input)
    {
        var uploads = run.Plan.Run.Uploads.Where(upload => upload.Input == input.Id).ToList();
        if (uploads.Count == 0 && (input.Kind == InputKind.File || input.Preset.Length > 0))
            return Marks.Trusted(input.Preset);

        var folder = Directory.CreateDirectory(run.Layout.InputFolder(input.Id)).FullName;
        foreach (var upload in uploads)
            Place(run, input, run.Layout.PathOf(upload.Attachment), Path.Combine(folder, upload.Name));

        if (input.OnHdfs)
            folder = run.Hdfs.PutInput(folder);

        var within =
            input.Kind == InputKind.File
                ? uploads[0].Name
                : run.Plan.Run.Values.GetValueOrDefault(input.PatternField, input.Pattern ?? "");
        if (input.Kind == InputKind.Folder && within.Length > 0)
        {
            run.Patterns[Path.Join(folder, within)] = UploadPatterns.Filter(
                uploads.Select(upload => upload.Name),
                within
            );
        }

        return Marks.Submitted(Path.Join(folder, within));
    }

    private static void Place(RunContext run, InputDefinition input, string staged, string target)
    {
        if (new FileInfo(staged).LinkTarget is { } stored)
            run.UsedInPlace.Add(stored);

        if (!input.WantsUtf8 || FindOtherEncoding(staged) is not { } text)
        {
            File.Move(staged, target);
            return;
        }

        using (var converted = new StreamWriter(target))
            text.CopyTo(converted);

        File.Delete(staged);
        run.Log.Say(
            $"`{Path.GetFileName(target)}` was read as {text.Encoding.WebName}, and the steps get it as plain UTF-8."
        );
    }

    /// <summary>Null for plain UTF-8, and for what is not text.</summary>
    private static TextFile? FindOtherEncoding(string path)
    {
        try
        {
            var text = TextFile.Open(path);
            using var file = File.OpenRead(path);
            var hasMark = file.ReadByte() == 0xef && file.ReadByte() == 0xbb;
            return text.Encoding is UTF8Encoding && !hasMark ? null : text;
        }
        catch (PortalException)
        {
            return null;
        }
    }

    private static PropertySet Dataset(RunContext run, string id)
    {
        var (manifest, folder) = RunningApp.FindInstalled(run, id);
        if (
            new DirectoryInfo(Path.Combine(run.Layout.PathOf(RunLayout.OtherApps), id)).ResolveLinkTarget(
                returnFinalTarget: true
            ) is
            { } shared
        )
        {
            // By its real path, which is the same in every job, and in a container.
            folder = LocalAccess.Resolve(folder);
            run.UsedInPlace.Add(LocalAccess.Resolve(shared.FullName));
        }

        var builtIns = BuiltInValues.Of(run, manifest, folder);
        Imports.Run(run, manifest, folder, builtIns);

        object Convert(YamlNode node) =>
            node switch
            {
                YamlMap map => Properties(map, ""),
                YamlList list => list.Items.Select(Convert).ToList(),
                _ => Marks.Trusted(BuiltInValues.Replace(((YamlText)node).Value, builtIns)),
            };
        PropertySet Properties(YamlMap map, string text) =>
            new(Marks.Trusted(text), map.Entries.ToDictionary(entry => entry.Key, entry => Convert(entry.Value)));
        return Properties(manifest.Properties, IncludedWorkflows.AppPrefix + id);
    }
}
