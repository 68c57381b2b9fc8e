using System.ComponentModel;
using System.Text;
using System.Text.Json.Serialization;

namespace Portal.Core.Jobs.Batches;

/// <summary>What makes a request a batch: one job for each row.</summary>
internal sealed record BatchRequest
{
    public const string Field = "batch";
    public const int MaxRows = 100_000;

    /// <summary>For all that is sent with the rows, or for the table that they are read from.</summary>
    public const int MaxBytes = 32 << 20;

    private const int MaxMistakesNamed = 5;

    [Description("Each becomes a job, with these variables.")]
    public IReadOnlyList<IReadOnlyDictionary<string, string>> Rows { get; init; } = [];

    [Description("How many rows may be queued or run at once. No limit if left out.")]
    public int? Parallel { get; init; }

    [Description("A column that names an attachment. Each such file is staged only for the rows that name it.")]
    public string? FileColumn { get; init; }

    /// <summary>The columns that fill a workflow's inputs, and so are not variables. Only Portal sets it.</summary>
    [JsonIgnore]
    public IReadOnlyList<string> InputColumns { get; init; } = [];

    public static string BadRow(int index, string mistake) => $"Row {index + 1:N0}: {mistake}";

    public static string? MistakeInCount(long rows) =>
        rows switch
        {
            0 => "The batch has no rows: give it at least one.",
            > MaxRows => $"The batch has {rows:N0} rows, and may have {MaxRows:N0}: split it.",
            _ => null,
        };

    public static void CheckParallel(int? parallel, Problems problems) => problems.Positive("parallel", parallel);

    /// <summary>In the order in which they first appear.</summary>
    public List<string> FindColumns() => [.. Rows.SelectMany(row => row.Keys).Distinct()];

    /// <param name="env">The request's own variables, which a cell of the same name replaces.</param>
    public void Check(IReadOnlyDictionary<string, string>? env, Problems problems)
    {
        CheckParallel(Parallel, problems);
        if (MistakeInCount(Rows.Count) is { } mistake)
        {
            problems.Add(Field, mistake);
            return;
        }

        var names = new HashSet<string>(InputColumns);
        var maxColumns = VariableRules.MaxCount - (env?.Count ?? 0);
        var maxBytes = VariableRules.MaxTotalBytes - (env is null ? 0 : BytesOf(env));
        var mistakes = Rows.Select((row, index) => MistakeIn(row) is { } found ? BadRow(index, found) : null);
        foreach (var found in mistakes.OfType<string>().Take(MaxMistakesNamed))
            problems.Add(Field, found);

        string? MistakeIn(IReadOnlyDictionary<string, string> row)
        {
            foreach (var (name, value) in row)
            {
                // A bad name is reported once, at the first row that has it.
                if (names.Add(name) && (VariableRules.MistakeInName(name) ?? MistakeInWidth()) is { } badName)
                    return badName;
                if (VariableRules.MistakeInValue(name, value) is { } badValue)
                    return badValue;
            }

            if (FileColumn is not null && !row.ContainsKey(FileColumn))
                return $"It has no {Wording.Quote(FileColumn)}, which `fileColumn` names.";

            return BytesOf(row) > maxBytes
                ? $"Its variables come to more than {Wording.Size(VariableRules.MaxTotalBytes)}: shorten them."
                : null;
        }

        string? MistakeInWidth() =>
            names.Count > maxColumns ? $"A batch may have {VariableRules.MaxCount} columns and variables." : null;
    }

    private static int BytesOf(IReadOnlyDictionary<string, string> variables) =>
        variables.Sum(variable => variable.Key.Length + Encoding.UTF8.GetByteCount(variable.Value));
}
