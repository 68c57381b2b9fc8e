using Portal.Core.Workflows.Manifests;
using Portal.Core.Workflows.Templates;

namespace Portal.Core.Workflows.Runs;

/// <summary>
/// Validates a form's entries, for both the page and the API. Each message is worded to appear under its field.
/// </summary>
internal sealed class FormRules
{
    private readonly Dictionary<string, string> _values = [];
    private readonly List<Problem> _problems = [];
    private readonly FormEntries _entries;

    public FormRules(FormEntries entries)
    {
        _entries = entries;

        // A bound list comes after the input that it depends on.
        foreach (var input in entries.Form.Manifest.Fields.OrderBy(input => input.Binding is not null))
        {
            if (
                (input.IsUpload ? CheckUploads(input) : Check(input)) is { } error
                && !entries.Undecided.Contains(input.Id)
            )
            {
                _problems.Add(new Problem(input.Id, error));
            }
        }
    }

    /// <summary>The values in the form that the steps receive.</summary>
    public IReadOnlyDictionary<string, string> Values => _values;

    public IReadOnlyList<Problem> Problems => _problems;

    private static bool? ParseBoolean(string text) =>
        text.Equals(InputDefinition.Accepted, StringComparison.OrdinalIgnoreCase)
            ? true
            : FieldRules.ParseBoolean(text);

    private string? Check(InputDefinition input)
    {
        var sent = input.Visible ? _entries.Values.GetValueOrDefault(input.Id) : null;
        var value = sent ?? input.Preset;
        _values[input.Id] = value;
        switch (input.Kind)
        {
            case InputKind.Checkbox:
                var ticked =
                    value == input.Ticked ? true
                    : sent is null || value == input.Unticked ? false
                    : ParseBoolean(value);
                _values[input.Id] = ticked == true ? input.Ticked : input.Unticked;
                return ticked is null ? FieldRules.NeedsBoolean : null;
            case InputKind.Terms:
                _values[input.Id] = InputDefinition.Accepted;
                return input.Visible && ParseBoolean(sent ?? "") != true ? "Tick this to go on." : null;
            case InputKind.App when value.Length > 0:
                value = IncludedWorkflows.AppPrefix + IncludedWorkflows.IdIn(value);
                _values[input.Id] = value;
                break;
        }

        if (!input.Visible)
            return null;

        var choices = input.Binding is { } binding
            ? _entries.Form.ChoicesOf(binding, _values.GetValueOrDefault(binding.Input, ""))
            : _entries.Form.ChoicesOf(input);
        var isChoice = input.Kind is InputKind.List or InputKind.Radio or InputKind.App;
        var maxLength = input.Kind == InputKind.TextArea ? FormEntries.MaxValueLength : Limits.Text;
        return value switch
        {
            _ when choices.Any(choice => choice.Key == value) => null,
            _ when input.Kind == InputKind.App && _entries.Form.AppsFor(input).Any(app => app.Answers(value)) => null,
            _ when string.IsNullOrWhiteSpace(value) && input.Required => isChoice
                ? FieldRules.NeedsChoice
                : FieldRules.NeedsValue,
            "" => null,
            _ when input.Kind == InputKind.App && value == input.Preset =>
                $"The workflow asks for `{value}`, which is not installed: ask an admin for it, or choose another.",
            _ when isChoice => choices.Count == 0
                ? "There is nothing to choose from: ask an admin to install what it needs."
                : FieldRules.NeedsOneOf(choices.Select(choice => choice.Key)),
            _ when FieldRules.MistakeInText(value, maxLength) is { } mistake => mistake,
            _ when input.Kind == InputKind.Number => FieldRules.MistakeInNumber(value),
            _ => null,
        };
    }

    private string? CheckUploads(InputDefinition input)
    {
        var names = _entries.Uploads.Where(upload => upload.Input == input.Id).Select(upload => upload.Name).ToList();
        var pattern = "";
        if (input.Pattern is not null)
        {
            var sent = input.Visible ? _entries.Values.GetValueOrDefault(input.PatternField) : null;
            pattern = sent ?? input.Pattern;
            _values[input.PatternField] = pattern;
        }

        return names switch
        {
            [] when input is { Required: true, Visible: true, Preset: "" } => input.Kind == InputKind.File
                ? FieldRules.NeedsFile
                : "This is required: choose one or more files.",
            [_, _, ..] when input.Kind == InputKind.File => FieldRules.NeedsOneFile,
            _ when !names.TrueForAll(Names.IsFileName) =>
                $"A file's name must have at most {Limits.FileNameBytes} bytes, and no `/`, "
                    + "`\\` or control character: rename the file.",
            _ when names.CountBy(name => name).FirstOrDefault(same => same.Value > 1).Key is { } repeated =>
                $"Two files are named `{repeated}`: rename one.",
            _ when pattern.Length > 0 && !Names.IsFileName(pattern) =>
                "The pattern must match names within the folder, as `*.csv` does.",
            [_, ..] when pattern.Length > 0 && UploadPatterns.Filter(names, pattern).Count == 0 =>
                $"No file matches `{pattern}`: change the pattern, or pick other files.",
            _ => null,
        };
    }
}
