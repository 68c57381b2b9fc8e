using System.Text;
using System.Text.Json.Serialization;
using Portal.Core;
using Portal.Core.Jobs.Alerts;
using Portal.Core.SavedJobs;
using Portal.Core.SavedJobs.Parameters;

namespace Portal.Components.SavedJobs.Editor;

/// <summary>A row of two fields, such as a variable's name and value.</summary>
internal sealed class PairEdit
{
    public string Key { get; set; } = "";

    public string Value { get; set; } = "";

    public static List<PairEdit> ListOf(IReadOnlyDictionary<string, string>? pairs) =>
        [.. pairs?.Select(pair => new PairEdit { Key = pair.Key, Value = pair.Value }) ?? []];

    /// <summary>Leaves out the rows that are empty.</summary>
    public static Dictionary<string, string> Read(List<PairEdit> rows, string field, Problems problems)
    {
        var pairs = new Dictionary<string, string>();
        foreach (var row in rows.Where(row => row.Key.Length + row.Value.Length > 0))
        {
            if (!pairs.TryAdd(row.Key.Trim(), row.Value))
                problems.Add(field, $"{Wording.Quote(row.Key)} is there twice: keep one.");
        }

        return pairs;
    }
}

internal sealed class FileEdit
{
    public string Name { get; set; } = "";

    /// <summary>Null for a file that is no text, or too long to edit.</summary>
    public string? Text { get; set; }

    /// <summary>Set for a file that the saved job has already.</summary>
    public SavedFile? Stored { get; init; }

    /// <summary>Set for a file that was uploaded here.</summary>
    [JsonIgnore]
    public byte[]? Uploaded { get; init; }

    public long Size => Uploaded?.Length ?? Stored?.Size ?? 0;

    public SavedJobDraft AddTo(SavedJobDraft draft) =>
        (Text is null ? Uploaded : Encoding.UTF8.GetBytes(Text)) is { } bytes
            ? draft.WithFile(Name, bytes)
            : draft.WithStoredFile(Stored! with { Name = Name });
}

internal sealed class ParameterEdit(Parameter original)
{
    public string Name { get; set; } = original.Name;

    public string Type { get; set; } = original.Type;

    public string Label { get; set; } = original.Label ?? "";

    public string Help { get; set; } = original.Help ?? "";

    public string Default { get; set; } = original.Default ?? "";

    public bool Required { get; set; } = original.Required;

    public string Values { get; set; } = string.Join('\n', original.Values ?? []);

    public string Min { get; set; } = original.Min ?? "";

    public string Max { get; set; } = original.Max ?? "";

    public string Pattern { get; set; } = original.Pattern ?? "";

    public bool HasRange => Type is Parameter.Number or Parameter.Date;

    /// <summary>Without the rules that its type does not have, since their fields are hidden.</summary>
    public Parameter ToParameter() =>
        new()
        {
            Name = Name.Trim(),
            Type = Type,
            Label = EditTexts.Optional(Label),
            Help = EditTexts.Optional(Help),
            Default = EditTexts.Optional(Default),
            Required = Required,
            Values = Type == Parameter.Choice ? EditTexts.Lines(Values) : null,
            Min = HasRange ? EditTexts.Optional(Min) : null,
            Max = HasRange ? EditTexts.Optional(Max) : null,
            Pattern = Type == Parameter.Text ? EditTexts.Optional(Pattern) : null,
        };
}

internal sealed class AlertEdit(AlertRule original)
{
    public List<string> On { get; } = [.. original.On];

    public string To { get; set; } = original.To;

    public string SlowSeconds { get; set; } = $"{original.SlowSeconds}";

    public void Toggle(string name)
    {
        if (!On.Remove(name))
            On.Add(name);
    }

    public AlertRule ToRule(string field, Problems problems) =>
        new()
        {
            On = [.. On],
            To = To.Trim(),
            SlowSeconds = On.Contains(AlertRule.Slow)
                ? EditTexts.Number(SlowSeconds, $"{field}.slowSeconds", problems)
                : null,
        };
}
